import createError from '@fastify/error'
import type { Place } from '../../../views-runtime/core/place.js'
import { enterScope, otherScope } from '../../../views-runtime/core/scope.js'
import { type Field, unknownField } from '../../../views-runtime/fields/field.js'
import { fieldTypeOf } from '../../../views-runtime/fields/types/registry.js'
import { readTimestamp } from '../../../views-runtime/fields/values/dates.js'
import { decimalMark, decimalText, withMark } from '../../../views-runtime/fields/values/numbers.js'
import { pathOf, slotValue } from '../../../views-runtime/paths/path-to.js'
import { keyText } from '../../../views-runtime/records/key.js'
import { searchName } from '../../../views-runtime/records/model.js'
import type { FigureQuery } from '../../../views-runtime/search/figure.js'
import { parseSearch } from '../../../views-runtime/search/parse-search.js'
import type { Condition } from '../../../views-runtime/search/search.js'
import type { Definition } from '../../models/definition.js'
import type { PeriodGrouping } from '../../models/reading/aggregate.js'
import { dayOf, lastDayOf } from '../../models/reading/periods.js'
import { learnSearchFields } from '../../models/reading/search.js'
import { filtersOf } from '../../models/where.js'
import type { RequestVisit } from '../../requests/request-visit.js'
import type { Row } from '../../stores/store.js'
import { isStandard } from '../served.js'

// From the conditions of a figure to the URL of the index that lists exactly its rows: the inverse of `parseSearch`.

const UnlinkableFigure = createError<[model: string, fault: string]>(
  'FST_MAGIC_UNLINKABLE_FIGURE',
  'A figure of "%s" cannot link to the list of its rows: %s Or pass link={false}.',
)

/** The filters of a query's `q`. A text is undefined where none would be read back as its value. */
type Filters = Record<string, (string | undefined)[]>

function filterText(value: unknown, field: Field, locale: string): string | undefined {
  // A filter would take a date alone for the whole day.
  if (field.type === 'datetime') return readTimestamp(keyText(value))?.toISOString()
  if (field.type === 'date') return dayOf(value, 'UTC')
  const decimal = fieldTypeOf(field).isNumeric && decimalText(String(value))
  if (decimal) return withMark(decimal, decimalMark(locale))
  const text = keyText(value)
  return text !== '' && text === text.trim() && !text.includes('\r\n') ? text : undefined
}

/** A group's condition implies the figure's own of the same name, and replaces it. Only those of `not_eq` add up. */
function filtersFor(
  conditions: readonly Condition[],
  fields: ReadonlyMap<string, Field>,
  locale: string,
): Filters {
  const filters: Filters = {}
  for (const { fields: paths, predicate, value } of conditions) {
    const field = searchName(paths[0] as string)
    const name = `${field}_${predicate}`
    const texts = [value]
      .flat()
      .map((each) =>
        predicate === 'null' ? String(each) : filterText(each, fields.get(field) as Field, locale),
      )
    filters[name] = predicate === 'not_eq' ? [...(filters[name] ?? []), ...texts] : texts
  }
  return filters
}

/** The first and the last day of a period, unless the figure has a bound inside it. */
function periodFilters(filters: Filters, [{ column, period, timeZone }, first]: OnePeriod): Filters {
  const [from, to, last] = [`${column}_gteq`, `${column}_lteq`, lastDayOf(period, first)]
  const [givenFirst, givenLast] = [from, to].map((name) => dayOf(filters[name]?.[0], timeZone))
  return {
    ...(!(givenFirst && givenFirst >= first) && { [from]: [first] }),
    ...(!(givenLast && givenLast <= last) && { [to]: [last] }),
  }
}

export type OnePeriod = readonly [grouping: PeriodGrouping, start: string]

/** Gives the path for the figure's rows that also fulfil some conditions, and lie in some periods. */
export type ListLink = (conditions: readonly Condition[], periods: readonly OnePeriod[]) => string | undefined

function requireFilters({ name, searchable }: Definition, where: object, columns: readonly string[]): void {
  const names = Object.keys(where)
  const isNested =
    Array.isArray(where) ||
    Object.getOwnPropertySymbols(where).length > 0 ||
    names.some((key) => key.startsWith('$'))
  if (isNested)
    throw new UnlinkableFigure(
      name,
      'filters cannot say what its where does. Make that one of the tabs of the controller, and name it as tab.',
    )
  const lacking = [...names, ...columns].find((path) => searchable.get(searchName(path)) !== path)
  if (lacking !== undefined)
    throw new UnlinkableFigure(
      name,
      `"${lacking}" is no filter. Test and group by columns or field paths that the model lists in searchable.`,
    )
}

/**
 * `columns` are those that the figure's groups and periods go by. There are no links where the resource has no index of all
 * its rows, or one of the app's own, which may read its query in any way.
 */
export async function listLink(
  visit: RequestVisit,
  definition: Definition,
  place: Place,
  { where = {}, tab, link }: FigureQuery,
  columns: readonly string[],
): Promise<ListLink> {
  const scope = enterScope(otherScope(visit.scope, place.resource), place)
  const route = place.targets
    .get('index')
    ?.routes.find(
      ({ route, slots }) =>
        route.parents.length === 0 && route.fits(slots.map((slot) => slotValue(scope, slot))),
    )
  if (link === false || !route || !isStandard(visit, place, 'index')) return () => undefined
  requireFilters(definition, where, columns)
  const own = filtersOf(definition.name, where as Row)
  const fields = await learnSearchFields(definition, visit.openFields)
  const locale = visit.language.tag
  const options = {
    searchable: [...fields.keys()],
    schema: { ...unknownField, fields },
    locale,
    timeZone: visit.timeZone,
  }
  return (conditions, periods) => {
    const filters = filtersFor([...own, ...conditions], fields, locale)
    for (const period of periods) Object.assign(filters, periodFilters(filters, period))
    if (Object.values(filters).some((texts) => texts.length === 0 || texts.includes(undefined)))
      return undefined
    const q = Object.fromEntries(
      Object.entries(filters).map(([name, texts]) => [name, texts.length > 1 ? texts : texts[0]]),
    )
    // A stored value may be none of its field's choices, which the filter would refuse.
    if (Object.keys(parseSearch({ q }, options).errors).length > 0) return undefined
    return pathOf(scope, route, { q, tab })
  }
}
