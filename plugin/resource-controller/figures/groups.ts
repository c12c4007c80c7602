import { type FigureGroup, type FigureQuery, otherGroups } from '../../../views-runtime/search/figure.js'
import type { Condition } from '../../../views-runtime/search/search.js'
import { InvalidQuery } from '../../models/errors.js'
import {
  daysSpanned,
  type Grouping,
  inPeriods,
  measure,
  measureGroups,
  measureInPeriods,
  type PeriodGrouping,
  periodsBetween,
  withRecords,
} from '../../models/reading/aggregate.js'
import { joinsOf } from '../../models/reading/criteria.js'
import { periodOf } from '../../models/reading/periods.js'
import type { RowSet } from '../../models/reading/read.js'
import { searchField } from '../../models/reading/search.js'
import { conditionOf } from '../../models/where.js'
import { some } from '../../stores/joins/criterion.js'
import type { Aggregate } from '../../stores/store.js'

// Which groups a chart shows, and in which order.

type Group = Omit<FigureGroup, 'href'>

const defaultPeriods = 60
const defaultLimit = 10
const maxGroups = 400

function checkedSize({ definition }: RowSet, name: string, size: number): number {
  if (Number.isInteger(size) && size >= 1 && size <= maxGroups) return size
  throw new InvalidQuery(
    definition.name,
    `a chart's ${name} is ${size}. Give a whole number from 1 to ${maxGroups}.`,
  )
}

/** Consecutive periods, with or without rows: the `last` few up to today, or else those that the rows span. */
export async function groupsByPeriod(
  rows: RowSet,
  query: FigureQuery,
  grouping: PeriodGrouping,
  today: string,
): Promise<(Group & { readonly group: string })[]> {
  const [earliest, end] = query.last === undefined ? await daysSpanned(rows, grouping) : ['', today]
  if (earliest === undefined || end === undefined) return []
  const start = periodOf(grouping.period, end, 1 - checkedSize(rows, 'last', query.last ?? defaultPeriods))
  const first = [earliest, start].sort()[1] as string
  const starts = periodsBetween(rows.definition, grouping, first, end)
  const found = await measureInPeriods(
    rows.where(inPeriods(grouping, first, end)),
    [query.measure],
    grouping,
    starts,
  )
  const values = new Map(found.map(({ group, values }) => [group, values[0]]))
  const ofNoRows = query.measure.kind === 'count' || query.measure.kind === 'sum' ? 0 : null
  return starts.map((group) => ({ group, value: values.get(group) ?? ofNoRows }))
}

const sizeOf = ({ values: [value] }: Aggregate): number =>
  value === null ? -Number.MAX_VALUE : Number(value)

/** Choices keep the order of their schema, and numbers and dates their own. Names are ranked by their figures. */
function inReadingOrder(
  { definition }: RowSet,
  grouping: Grouping,
  ascending: Aggregate[],
  ranked: Aggregate[],
): Aggregate[] {
  const { choices, type } = searchField(definition, grouping.column)
  if (grouping.kind === 'record' || (type === 'string' && !choices)) return ranked
  const place = ({ group }: Aggregate): number => {
    const index = choices?.indexOf(group as string) ?? -1
    return index < 0 ? Number.MAX_VALUE : index
  }
  return ascending.filter((each) => ranked.includes(each)).sort((a, b) => place(a) - place(b))
}

/** The largest groups, each with the conditions that its rows fulfil. All other rows, and those of hidden records, make one more. */
export async function groupsByValue(
  rows: RowSet,
  query: FigureQuery,
  grouping: Grouping,
): Promise<(Group & { readonly conditions: readonly Condition[] })[]> {
  const test = (predicate: string, value: unknown): Condition =>
    conditionOf(rows.definition.name, grouping.column, predicate, value)
  const association = grouping.kind === 'record' ? grouping.association : undefined
  const nameable = association
    ? rows.where([{ anyOf: [[test('eq', null)], some(await joinsOf(rows.viewer, [association]))] }])
    : rows
  const all = await measureGroups(nameable, [query.measure], grouping)
  const ranked = all
    .toSorted((a, b) => sizeOf(b) - sizeOf(a))
    .slice(0, checkedSize(rows, 'limit', query.limit ?? defaultLimit))
  const shown = inReadingOrder(rows, grouping, all, ranked)
  const named = association ? await withRecords(rows, association, shown) : shown
  const groups = named.map(({ group, values }, index) => ({
    group,
    value: values[0],
    conditions: [test('eq', shown[index]?.group)],
  }))
  if (!association && shown.length === all.length) return groups
  const conditions = shown.map(({ group }) => test('not_eq', group))
  const [count, value] = await measure(rows.where(conditions), [{ kind: 'count' }, query.measure])
  return count === 0 ? groups : [...groups, { group: otherGroups, value, conditions }]
}
