import { isDeepStrictEqual } from 'node:util'
import { allows } from '../../../views-runtime/core/ability.js'
import { isPassword } from '../../../views-runtime/fields/secrets.js'
import { associationThrough, readFieldPath } from '../../../views-runtime/records/model.js'
import { isOpen } from '../../../views-runtime/records/open-fields.js'
import type { ByPeriod } from '../../../views-runtime/search/aggregates.js'
import type { Figure, FigureQuery } from '../../../views-runtime/search/figure.js'
import { didYouMean } from '../../../views-runtime/words/did-you-mean.js'
import { allowedRows } from '../../access/allowed-rows.js'
import type { ControllerRequest } from '../../app/define-controller.js'
import type { Definition } from '../../models/definition.js'
import { InvalidQuery } from '../../models/errors.js'
import { groupingOf, inPeriods, measure } from '../../models/reading/aggregate.js'
import { criteriaOf } from '../../models/reading/criteria.js'
import { periodOf, todayIn } from '../../models/reading/periods.js'
import { isValue } from '../../models/where.js'
import type { RequestVisit } from '../../requests/request-visit.js'
import type { Row } from '../../stores/store.js'
import { settingOf } from '../exchange.js'
import { checkShownMeasures } from '../lists/totals.js'
import { servedAt } from '../served.js'
import { groupsByPeriod, groupsByValue } from './groups.js'
import { listLink, type OnePeriod } from './list-links.js'

/** The field paths that a `where` tests. */
function pathsIn(definition: Definition, where: unknown): string[] {
  if (typeof where !== 'object' || where === null || isValue(where)) return []
  if (Array.isArray(where)) return where.flatMap((each) => pathsIn(definition, each))
  return Object.entries(where).flatMap(([key, test]) => {
    if (key.startsWith('$')) return pathsIn(definition, test)
    const { via, end } = readFieldPath(definition, key)
    const target = end === 'association' && via.at(-1)?.target
    return [key, ...(target ? pathsIn(target, test).map((path) => `${key}.${path}`) : [])]
  })
}

async function currentPeriod(
  visit: RequestVisit,
  definition: Definition,
  during: ByPeriod,
): Promise<OnePeriod> {
  const grouping = await groupingOf(definition, during, visit.timeZone)
  if (grouping.kind !== 'period')
    throw new InvalidQuery(definition.name, `during names a period, as in { month: '${during}' }.`)
  return [grouping, periodOf(grouping.period, todayIn(visit.timeZone))]
}

/**
 * Works out a figure from the rows that the resource's index would list for this user. Undefined where they may not see
 * that index, or a field that the figure would tell of.
 */
export async function loadFigure(visit: RequestVisit, query: FigureQuery): Promise<Figure | undefined> {
  const { access, site, openFields } = visit
  const { resource, where = {}, tab } = query
  const definition = site.models.get(resource) as Definition | undefined
  if (!definition)
    throw new InvalidQuery(
      resource,
      `a figure needs a model, and the app has none of that name.${didYouMean(resource, site.models.keys())}`,
    )
  const place =
    access.rulesOf(definition)?.place ?? site.place(resource, visit.route?.context ?? site.defaultContext)
  const question = access.question(definition)
  if (question && !allows(question.ability, 'index', place.resource, place)) return undefined

  const by =
    typeof query.by === 'string' ? (associationThrough(definition, query.by)?.name ?? query.by) : query.by
  const grouping = by === undefined ? undefined : await groupingOf(definition, by, visit.timeZone)
  const periods = query.during ? [await currentPeriod(visit, definition, query.during)] : []
  const columns = [grouping, periods[0]?.[0]].flatMap((each) => each?.column ?? [])
  const told = [...columns, query.measure.column ?? [], pathsIn(definition, where)].flat()
  if (told.some((path) => !isOpen(openFields, definition, path) || isPassword(path))) return undefined

  const request = visit.request as unknown as ControllerRequest<Row>
  const tabs = (await settingOf({ options: servedAt(place)?.options ?? {}, request }, 'tabs')) ?? {}
  if (tab !== undefined && !Object.hasOwn(tabs, tab)) {
    // A step may give other users other tabs.
    if (typeof servedAt(place)?.options.tabs === 'function') return undefined
    throw new InvalidQuery(
      resource,
      `its controller has no tab "${tab}".${didYouMean(tab, Object.keys(tabs))}`,
    )
  }
  const matching = [
    ...(await criteriaOf(access, definition, { $all: [where, tab === undefined ? {} : tabs[tab]] })),
    ...periods.flatMap(([each, start]) => inPeriods(each, start, start)),
  ]
  const inScope = [...(await access.scopeCriteria(definition, access.rulesOf(definition))), ...matching]
  const rows = access
    .visibleAmong(definition, matching)
    .where(await allowedRows(question, ['index'], inScope))
  await checkShownMeasures(rows, [query.measure])
  const link = await listLink(visit, definition, place, { ...query, tab: tab ?? tabOfAll(tabs) }, columns)

  const { context } = place
  if (!grouping) {
    const [value] = await measure(rows, [query.measure])
    const [during, group] = periods[0] ?? []
    return { context, period: during?.period, groups: [{ group, value, href: link([], periods) }] }
  }
  const { column } = grouping
  if (grouping.kind !== 'period') {
    const groups = await groupsByValue(rows, query, grouping)
    return {
      context,
      column,
      groups: groups.map(({ conditions, ...each }) => ({ ...each, href: link(conditions, periods) })),
    }
  }
  const groups = await groupsByPeriod(rows, query, grouping, todayIn(visit.timeZone))
  return {
    context,
    column,
    period: grouping.period,
    groups: groups.map((each) => ({ ...each, href: link([], [...periods, [grouping, each.group]]) })),
  }
}

/** An index opens with its first tab, so a link to all rows names a tab that has them all, or else none. */
function tabOfAll(tabs: Readonly<Record<string, object>>): string | undefined {
  const names = Object.keys(tabs)
  const all = names.find((name) => isDeepStrictEqual(tabs[name], {}))
  return all === names[0] ? undefined : (all ?? '')
}
