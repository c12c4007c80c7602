import { sql } from 'kysely'
import type { Measure } from '../../../../views-runtime/search/aggregates.js'
import type { Aggregate, AggregateQuery } from '../../store.js'
import type { Select } from '../sql/dialect.js'
import type { Sql } from '../sql/expressions.js'
import { columnOf, referenceTo, type Table } from '../tables/table.js'
import { holdsDecimals, isTranslated, typeOfColumn } from '../values/column.js'
import { averageOf, padded } from '../values/decimals.js'
import { decoderOf } from '../values/decode.js'
import { comparedAs } from './filters.js'
import { filtered } from './read-rows.js'
import { connectionFor } from './rows.js'

/** One expression of the select list, and the way from its result to a value. */
interface Cell {
  readonly selected: Sql
  read(cell: unknown): unknown
}

function measureCell(table: Table, measure: Measure): Cell {
  if (measure.kind === 'count') return { selected: sql`count(*)`, read: Number }
  const { dialect } = table
  const column = columnOf(table, measure.column)
  const reference = referenceTo(table, column)
  const decode = decoderOf(column)
  if (measure.kind === 'minimum' || measure.kind === 'maximum') {
    const extreme = dialect.extreme(reference, column, measure.kind === 'minimum' ? sql`min` : sql`max`)
    return { selected: extreme, read: (cell) => decode(dialect.read(cell)) }
  }
  const type = typeOfColumn(column)
  return {
    selected: dialect.sum(reference, column),
    read(cell) {
      const { sum, count } = dialect.readSum(String(cell))
      const total = holdsDecimals(column) ? padded(sum, column.scale) : sum
      if (measure.kind === 'sum') return type === 'number' ? Number(total) : decode(total)
      if (count === 0) return null
      const average = averageOf(total, count)
      return type === 'number' || type === 'integer' ? Number(average) : average
    },
  }
}

const firstCell = sql`1`

/** An expression with parameters cannot be repeated in `group by`, so it is named there by its position. */
function groupCell(table: Table, by: NonNullable<AggregateQuery['by']>): Cell & { readonly key: Sql } {
  const { dialect } = table
  const stored = columnOf(table, by.column)
  const [reference, column] = comparedAs(table, stored)
  if (by.bounds) {
    const read = (cell: unknown): unknown => (cell === null ? null : Number(cell))
    return { selected: dialect.intervalOf(reference, column, by.bounds), key: firstCell, read }
  }
  // A boolean may be stored in several spellings.
  const isBoolean = typeOfColumn(column) === 'boolean'
  const decode = decoderOf(column)
  return {
    selected: dialect.selected(isBoolean ? dialect.sortKey(reference, column) : reference, column),
    key: isBoolean || isTranslated(stored) ? firstCell : dialect.groupKey(reference, column),
    read: (cell) => decode(dialect.read(cell)),
  }
}

export async function aggregateRows(
  table: Table,
  { where, measures, by }: AggregateQuery,
): Promise<Aggregate[]> {
  const group = by && groupCell(table, by)
  const cells = [...(group ? [group] : []), ...measures.map((measure) => measureCell(table, measure))]
  const select: Select = connectionFor(table)
    .selectFrom(table.name)
    .select(cells.map(({ selected }, index) => selected.as(sql.raw(`cell${index}`))))
  const rows = await filtered(group ? select.groupBy(group.key) : select, table, { where }).execute()
  return rows.map((row) => {
    const values = cells.map(({ read }, index) => read(row[`cell${index}`]))
    return { group: group ? values.shift() : null, values }
  })
}
