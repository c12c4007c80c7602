import { allows } from '../../../views-runtime/core/ability.js'
import type { Place } from '../../../views-runtime/core/place.js'
import { otherScope } from '../../../views-runtime/core/scope.js'
import type { RelatedList } from '../../../views-runtime/lists/list-locals.js'
import { returnParams } from '../../../views-runtime/paths/current-path.js'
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

async function listOf(
  exchange: Exchange,
  association: Association,
  isAsked: boolean,
): Promise<RelatedList | undefined> {
  const { definition, request, visit, place: own } = exchange
  const { name, target, foreignKey, inverse } = association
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
  const records = await rows.records({ sorts, only, ...pageOf(paging) })
  const isLinked = association.kind === 'through'
  const isPlainName = name === place.resource && optionalText(visit, own, `label_${name}`) === undefined
  return {
    name,
    label: isPlainName ? resourceNames(visit, place).plural : fieldLabel(visit, own, name),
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

async function relatedLists(exchange: Exchange): Promise<RelatedList[]> {
  const { associations, name: model } = exchange.definition
  const asked = await settingOf(exchange, 'related')
  const lists: RelatedList[] = []
  for (const name of asked ?? associations.keys()) {
    const association = associations.get(name)
    if (asked && association?.kind !== 'hasMany')
      throw new InvalidResourceController(
        model,
        `related names "${name}", which is no hasMany without a through.`,
      )
    const list =
      association &&
      (asked || isListed(exchange, association)) &&
      (await listOf(exchange, association, asked !== undefined))
    if (list) lists.push(list)
  }
  return lists
}

/** A page of the app's own pays for the related lists only if it reads them. */
export async function show(exchange: Exchange): Promise<unknown> {
  const { request, visit, place } = exchange
  if (wantsJson(exchange)) return serialize(exchange, request.r.resource)
  const isLazy = hasOwnView(visit.site.views, place, 'show') && visit.server.app.options.autoPreload !== false
  const timeline = await timelineOf(exchange)
  if (!isLazy) return renderPage(exchange, 'show', { timeline, related: await relatedLists(exchange) })
  const lists = whenLoaded(() => relatedLists(exchange))
  return renderPage(exchange, 'show', {
    timeline,
    related: Object.create({ [Symbol.iterator]: () => lists().values() }),
  })
}
