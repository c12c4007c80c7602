import { inspect } from 'node:util'
import { type Field, isDecimal } from '../../../views-runtime/fields/field.js'
import { startOfDay, zoneFor } from '../../../views-runtime/fields/values/dates.js'
import { keyText } from '../../../views-runtime/records/key.js'
import { type Measure, type Period, periods } from '../../../views-runtime/search/aggregates.js'
import type { Condition } from '../../../views-runtime/search/search.js'
import { didYouMean } from '../../../views-runtime/words/did-you-mean.js'
import { isAmong } from '../../stores/joins/criterion.js'
import type { Aggregate } from '../../stores/store.js'
import type { Association, Definition } from '../definition.js'
import { InvalidQuery } from '../errors.js'
import { tableFacts } from '../table-facts.js'
import { dayOf, periodOf, todayIn } from './periods.js'
import { type RowSet, read } from './read.js'
import { searchField } from './search.js'

// Figures of some rows, as a whole and in groups. The store works them out, and no row is loaded.

export interface PeriodGrouping {
  readonly kind: 'period'
  readonly column: string
  readonly period: Period
  readonly field: Field
  /** That of the column's days: `UTC` where it holds dates. */
  readonly timeZone: string
}

/** What rows are grouped by. */
export type Grouping =
  | { readonly kind: 'value'; readonly column: string }
  | { readonly kind: 'record'; readonly column: string; readonly association: Association }
  | PeriodGrouping

async function columnField(definition: Definition, column: string): Promise<Field> {
  const { columns } = await tableFacts(definition)
  if (columns.has(column)) return searchField(definition, column)
  const advice = didYouMean(String(column), columns.keys())
  throw new InvalidQuery(
    definition.name,
    `figures come from its own columns, and "${column}" is none.${advice}`,
  )
}

const holdsDays = ({ type }: Field): boolean => type === 'date' || type === 'datetime'

/** Checks what an app has written as `by`. */
export async function groupingOf(definition: Definition, by: unknown, timeZone: string): Promise<Grouping> {
  const refuse = (fault: string): Error => new InvalidQuery(definition.name, fault)
  if (typeof by === 'string') {
    const association = definition.associations.get(by)
    if (association?.kind === 'belongsTo')
      return { kind: 'record', column: association.foreignKey, association }
    if (association) throw refuse(`it cannot be grouped by "${by}", which is no belongsTo.`)
    const { type } = await columnField(definition, by)
    if (type === 'datetime')
      throw refuse(`"${by}" holds timestamps. Group them by a period, as in { day: '${by}' }.`)
    if (['array', 'object', 'file'].includes(type))
      throw refuse(`it cannot be grouped by "${by}", which holds JSON.`)
    return { kind: 'value', column: by }
  }
  const [[name, column] = [], ...others] = Object.entries(by ?? {})
  const period = periods.find((each) => each === name)
  if (!period || others.length > 0)
    throw refuse(
      `by is ${inspect(by)}. Give a column, a belongsTo, or a day, week or month, as in { month: 'created_at' }.`,
    )
  const field = await columnField(definition, column)
  if (!holdsDays(field))
    throw refuse(`"${column}" has no ${period}s, because it holds neither dates nor timestamps.`)
  return {
    kind: 'period',
    column,
    period,
    field,
    timeZone: field.type === 'date' ? 'UTC' : zoneFor(column, field, timeZone),
  }
}

export async function checkMeasures(definition: Definition, measures: readonly Measure[]): Promise<void> {
  for (const { kind, column } of measures) {
    if (kind === 'count') continue
    const field = await columnField(definition, column)
    const isNumeric = isDecimal(field) || ['integer', 'number', 'bigint'].includes(field.type)
    if (!isNumeric && !(holdsDays(field) && (kind === 'minimum' || kind === 'maximum')))
      throw new InvalidQuery(
        definition.name,
        `"${column}" has no ${kind}, because it holds no numbers. Where it does, say so in the schema.`,
      )
  }
}

/** The value of each measure, for all the rows together. */
export async function measure(rows: RowSet, measures: readonly Measure[]): Promise<readonly unknown[]> {
  const [{ values }] = (await rows.aggregate({ measures })) as [Aggregate]
  return values
}

const maxPeriods = 5000

/** The periods from that of one day to that of another. */
export function periodsBetween(
  { name }: Definition,
  { period, column }: PeriodGrouping,
  first: string,
  last: string,
): string[] {
  const all: string[] = []
  for (let start = periodOf(period, first); start <= last; start = periodOf(period, start, 1))
    if (all.push(start) > maxPeriods)
      throw new InvalidQuery(
        name,
        `"${column}" spans more than ${maxPeriods} ${period}s, from ${first} to ${last}. Narrow it with where.`,
      )
  return all
}

/** Groups by some consecutive periods. The rows that lie in none of them are in the group null. */
export async function measureInPeriods(
  rows: RowSet,
  measures: readonly Measure[],
  { column, period, field, timeZone }: PeriodGrouping,
  starts: readonly string[],
): Promise<Aggregate[]> {
  // The database only compares with these bounds, so it need not know the time zone.
  const bounds = [...starts, periodOf(period, starts.at(-1) as string, 1)].map((day) =>
    startOfDay(day, field, timeZone),
  )
  const groups = await rows.aggregate({ measures, by: { column, bounds } })
  return groups.map(({ group, values }) => ({
    group: group === null ? null : starts[group as number],
    values,
  }))
}

/** What a row fulfils that lies in the period of one day, in that of another, or between them. */
export function inPeriods(
  { column, period, field, timeZone }: PeriodGrouping,
  first: string,
  last: string,
): Condition[] {
  return [
    { fields: [column], predicate: 'gteq', value: startOfDay(periodOf(period, first), field, timeZone) },
    { fields: [column], predicate: 'lt', value: startOfDay(periodOf(period, last, 1), field, timeZone) },
  ]
}

/** The first and the last day of some rows. `infinity`, and the years 1 and 9999 that stand for it, do not count. */
export async function daysSpanned(rows: RowSet, grouping: PeriodGrouping): Promise<(string | undefined)[]> {
  const { column, timeZone } = grouping
  const dated = rows.where(inPeriods({ ...grouping, timeZone: 'UTC' }, '0002-01-01', '9998-12-31'))
  const ends = await measure(dated, [
    { kind: 'minimum', column },
    { kind: 'maximum', column },
  ])
  return ends.map((end) => dayOf(end, timeZone))
}

async function measureByPeriod(
  rows: RowSet,
  measures: readonly Measure[],
  grouping: PeriodGrouping,
): Promise<Aggregate[]> {
  const [first = todayIn('UTC'), last = first] = await daysSpanned(rows, grouping)
  return measureInPeriods(rows, measures, grouping, periodsBetween(rows.definition, grouping, first, last))
}

/** Puts records in the place of foreign keys. A key that leads to no visible record becomes null. */
export async function withRecords(
  { viewer }: RowSet,
  association: Association,
  groups: readonly Aggregate[],
): Promise<Aggregate[]> {
  const { target, references } = association
  const keys = groups.flatMap(({ group }) => group ?? [])
  const records = await read(viewer, target, association)
    .where([isAmong(references, keys)])
    .records()
  const byKey = new Map(records.map((record) => [keyText(record[references]), record]))
  return groups.map((each) => ({
    ...each,
    group: each.group === null ? null : (byKey.get(keyText(each.group)) ?? null),
  }))
}

function ascending({ group: a }: Aggregate, { group: b }: Aggregate): number {
  if (a === null || b === null) return Number(a === null) - Number(b === null)
  return Number((a as string) > (b as string)) - Number((a as string) < (b as string))
}

/** The groups that have rows, in ascending order, with null last. That of a record is named by its foreign key. */
export async function measureGroups(
  rows: RowSet,
  measures: readonly Measure[],
  grouping: Grouping,
): Promise<Aggregate[]> {
  const groups = await (grouping.kind === 'period'
    ? measureByPeriod(rows, measures, grouping)
    : rows.aggregate({ measures, by: { column: grouping.column } }))
  return groups.sort(ascending)
}
