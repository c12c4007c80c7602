import { allows } from '../../../views-runtime/core/ability.js'
import type { Place } from '../../../views-runtime/core/place.js'
import { otherScope } from '../../../views-runtime/core/scope.js'
import type { RelatedList } from '../../../views-runtime/lists/list-locals.js'
import { currentPathWith, returnParams } from '../../../views-runtime/paths/current-path.js'
import { openPath } from '../../../views-runtime/paths/open-path.js'
import { keyText } from '../../../views-runtime/records/key.js'
import { isOpen } from '../../../views-runtime/records/open-fields.js'
import { hasOwnView, hasOwnViews } from '../../../views-runtime/rendering/find-view.js'
import { parseSearch } from '../../../views-runtime/search/parse-search.js'
import { fieldLabel, resourceNames } from '../../../views-runtime/texts/labels.js'
import { optionalText, text } from '../../../views-runtime/texts/translate.js'
import type { Association } from '../../models/definition.js'
import { whenLoaded } from '../../models/preloading/preloaded.js'
import { pageOf, withinTotal } from '../../models/reading/search.js'
import { ownedBy } from '../../models/records.js'
import { columnsToRead } from '../../models/table-facts.js'
import { serialize, wantsJson } from '../actions/json.js'
import { renderPage } from '../actions/pages.js'
import { isPaged } from '../choices/link-pages.js'
import { InvalidResourceController } from '../errors.js'
import { type Exchange, readsWholeRecords, settingOf } from '../exchange.js'
import { pageParam, perPage, relatedRows } from '../related-rows.js'
import { isStandard, type Served, servedAt } from '../served.js'
import { columnsOf } from './listing.js'
import { timelineOf } from './timeline.js'

/** Whether a list may appear without being asked for. Hooks and views may guard or hide what no rule speaks of. */
function appearsUnasked({ visit, place: own }: Exchange, place: Place, { options }: Served): boolean {
  const hasOwnList = ['index', '_list_item'].some((file) => hasOwnView(visit.site.views, place, file))
  if (
    place.context !== own.context ||
    options.before?.length ||
    !isStandard(visit, place, 'index') ||
    hasOwnList
  )
    return false
  return [...place.targets.values()].some(({ action, routes }) =>
    routes.some(({ route }) => action === 'index' || route.parents.at(-1)?.resource === own.resource),
  )
}

function addLink(
  { scope, visit, request, place: own }: Exchange,
  place: Place,
  { foreignKey, references }: Association,
): RelatedList['add'] {
  const { route } =
    place.targets.get('new')?.routes.find((each) => each.route.parents.at(-1)?.resource === own.resource) ??
    {}
  const { resource } = request.r
  const parentParams = route
    ? { [route.parents.at(-1)?.param as string]: resource }
    : { [visit.site.inflector.singular(place.resource)]: { [foreignKey]: keyText(resource[references]) } }
  const href = openPath(otherScope(scope, place.resource), place, 'new', {
    ...parentParams,
    ...returnParams(visit),
  })
  return href === undefined
    ? undefined
    : { href, label: text(visit, place, 'title_new', resourceNames(visit, place)) }
}

/** One of a record's lists that the user may see, before any of its rows are read. */
interface Listed {
  readonly association: Association
  readonly place: Place
  readonly label: string
}

function listedAs(exchange: Exchange, association: Association, isAsked: boolean): Listed | undefined {
  const { definition, visit, place: own } = exchange
  const { name, target } = association
  const { access } = visit
  const place = access.rulesOf(target)?.place ?? visit.site.place(target.name, own.context)
  const served = servedAt(place)
  if (
    !isOpen(visit.openFields, definition, name) ||
    !(isAsked || (served && appearsUnasked(exchange, place, served)))
  )
    return undefined
  const question = access.question(target)
  if (question && !allows(question.ability, 'index', place.resource, place)) return undefined
  const isPlainName = name === place.resource && optionalText(visit, own, `label_${name}`) === undefined
  return {
    association,
    place,
    label: isPlainName ? resourceNames(visit, place).plural : fieldLabel(visit, own, name),
  }
}

async function listOf(exchange: Exchange, { association, place, label }: Listed): Promise<RelatedList> {
  const { request, visit } = exchange
  const { name, target, foreignKey, inverse } = association
  const served = servedAt(place)
  const owner = request.r.resource
  const { rows, sorts } = await relatedRows(visit, association, owner)
  const param = pageParam(association)
  const asked = parseSearch({ page: visit.query[param] }, { searchable: [], perPage })
  const total = asked.page > 1 ? await rows.count() : undefined
  const paging = total === undefined ? asked : withinTotal(asked, total)
  const columns = await columnsOf({ definition: target, options: served?.options ?? {}, request, visit }, [
    foreignKey,
  ])
  const isBrief = !readsWholeRecords(exchange) && !hasOwnViews(visit.site.views, place)
  const only = isBrief ? await columnsToRead(target, columns) : undefined
  const records = await rows.records({ sorts, only, total, ...pageOf(paging) })
  const isLinked = association.kind === 'through'
  return {
    name,
    label,
    context: place.context,
    records: records.map((record) => ownedBy(association, owner, record)),
    columns: columns.filter((column, index) => index === 0 || (column !== foreignKey && column !== inverse)),
    total: total ?? (records.length < perPage ? records.length : await rows.count()),
    paging,
    param,
    isLinked,
    add: isLinked ? undefined : addLink(exchange, place, association),
  }
}

/** Nested rows are among the record's fields, and so is a many-to-many until it is too long for that. */
function isListed({ definition, request }: Exchange, association: Association): boolean {
  if (association.kind === 'hasMany') return !association.isPart
  return definition.fields.has(association.foreignKey) && isPaged(request.r.resource, association)
}

interface RelatedLocals {
  readonly related: readonly RelatedList[]
  readonly moreLists: readonly { readonly label: string; readonly href: string }[]
}

/** A record that most tables refer to, such as a user, would otherwise get a list and a query for each. */
const maxUnasked = 6

/** Of the lists that nobody has asked for, those past `max` are links that open them. */
async function relatedLists(exchange: Exchange, max: number): Promise<RelatedLocals> {
  const { visit } = exchange
  const { associations, name: model } = exchange.definition
  const asked = await settingOf(exchange, 'related')
  const related: RelatedList[] = []
  const moreLists: { label: string; href: string }[] = []
  let unasked = 0
  for (const name of asked ?? associations.keys()) {
    const association = associations.get(name)
    if (asked && association?.kind !== 'hasMany')
      throw new InvalidResourceController(
        model,
        `related names "${name}", which is no hasMany without a through.`,
      )
    const listed =
      association &&
      (asked || isListed(exchange, association)) &&
      listedAs(exchange, association, asked !== undefined)
    if (!listed) continue
    const param = pageParam(association)
    const isSpare = !asked && association.kind === 'hasMany' && ++unasked > max
    if (!isSpare || visit.query[param] !== undefined) related.push(await listOf(exchange, listed))
    else
      moreLists.push({
        label: listed.label,
        href: `${currentPathWith(visit, { [param]: 1 })}#${encodeURIComponent(param)}`,
      })
  }
  return { related, moreLists }
}

/** A page of the app's own pays for the related lists only if it reads them. */
export async function show(exchange: Exchange): Promise<unknown> {
  const { request, visit, place } = exchange
  if (wantsJson(exchange)) return serialize(exchange, request.r.resource)
  const isOwn = hasOwnView(visit.site.views, place, 'show')
  const max = isOwn ? Number.POSITIVE_INFINITY : maxUnasked
  const isLazy = isOwn && visit.server.app.options.autoPreload !== false
  const timeline = await timelineOf(exchange)
  if (!isLazy) return renderPage(exchange, 'show', { timeline, ...(await relatedLists(exchange, max)) })
  const lists = whenLoaded(() => relatedLists(exchange, max))
  return renderPage(exchange, 'show', {
    timeline,
    related: Object.create({ [Symbol.iterator]: () => lists().related.values() }),
  })
}
