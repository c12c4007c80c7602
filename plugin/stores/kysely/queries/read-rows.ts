import { sql } from 'kysely'
import { keyText } from '../../../../views-runtime/records/key.js'
import type { Criterion, Join, JoinedQuery } from '../../joins/criterion.js'
import type { Row } from '../../store.js'
import type { Select } from '../sql/dialect.js'
import { asCondition, type Sql } from '../sql/expressions.js'
import { columnOf, referenceTo, type Table } from '../tables/table.js'
import type { Column } from '../values/column.js'
import { decoderOf } from '../values/decode.js'
import { filterSql, reachedBy } from './filters.js'
import { groupedFilterSql } from './grouped-counts.js'
import { leadingRows } from './leading-rows.js'
import { connectionFor, decodeRows, selectList } from './rows.js'
import { sortSql, tieBreakerSql } from './sorts.js'

export function filtered(select: Select, table: Table, query: JoinedQuery): Select {
  // With any condition, even `1 = 1`, SQLite would count row by row.
  if (query.where.length === 0) return select
  return select.where(asCondition(groupedFilterSql(table, query) ?? filterSql(table, query.where)))
}

/** `condition` must hold beside the query's criteria. */
export function selectQuery(
  table: Table,
  columns: readonly Column[],
  query: JoinedQuery,
  condition?: Sql,
): Select {
  const { sorts = [], limit, offset, lock, forDelete = false } = query
  let select: Select = connectionFor(table, columns).selectFrom(table.name).select(selectList(table, columns))
  select = filtered(select, table, query)
  if (condition) select = select.where(asCondition(condition))
  for (const sort of sorts) select = select.orderBy(sortSql(table, sort))
  if (query.mayTie && limit !== undefined && !table.dialect.keepsOrderOfTies)
    select = select.orderBy(tieBreakerSql(table))
  // Not every database takes an offset without a limit.
  if (limit !== undefined || offset) select = select.limit(limit ?? Number.MAX_SAFE_INTEGER)
  if (offset) select = select.offset(Math.min(offset, Number.MAX_SAFE_INTEGER))
  if (lock && table.relation.canLock) select = table.dialect.lockRows?.(select, forDelete) ?? select
  return select
}

/** The rows of a query with their values as they are stored. */
export function selectStored(
  table: Table,
  columns: readonly Column[],
  query: JoinedQuery,
  condition?: Sql,
): Promise<Row[]> {
  return selectQuery(table, columns, query, condition).execute()
}

export function columnsFor(table: Table, { only }: JoinedQuery): Column[] {
  return [...table.columns.values()].filter(({ name }) => only?.includes(name) ?? true)
}

/** A page that lies further in than this, and in its list's second half, is read from the end. */
const deepOffset = 10_000

/** The query for the same page in reverse, which skips fewer rows. Undefined where the page is near enough. */
function fromTheEnd(query: JoinedQuery): JoinedQuery | undefined {
  const { sorts = [], limit, offset = 0, total = 0, mayTie } = query
  if (limit === undefined || mayTie || offset < Math.max(deepOffset, total / 2) || offset >= total)
    return undefined
  return {
    ...query,
    sorts: sorts.map((sort) => ({ ...sort, isReversed: true })),
    limit: Math.min(limit, total - offset),
    offset: Math.max(0, total - offset - limit),
  }
}

export async function selectRows(table: Table, query: JoinedQuery): Promise<Row[]> {
  const columns = columnsFor(table, query)
  const reversed = fromTheEnd(query)
  if (reversed) return decodeRows(await selectStored(table, columns, reversed), columns).reverse()
  const leading = leadingRows(table, query)
  if (leading) {
    const rows = await selectStored(table, columns, leading.query, leading.condition)
    if (rows.length >= leading.needed) return decodeRows(rows, columns)
  }
  return decodeRows(await selectStored(table, columns, query), columns)
}

export async function countRows(table: Table, where: readonly Criterion[]): Promise<number> {
  const select = connectionFor(table).selectFrom(table.name).select(sql`count(*)`.as('count'))
  const [row] = await filtered(select, table, { where }).execute()
  return Number(row?.count)
}

export async function countRowsUpTo(
  table: Table,
  where: readonly Criterion[],
  limit: number,
): Promise<number> {
  // The rows pass through the app's plugins. What is around them names no table.
  const rows = selectQuery(table, [], { where, limit, total: limit })
  const counted = await sql<Row>`select count(*) as total from ${rows} as counted`.execute(
    connectionFor(table).withoutPlugins(),
  )
  return Number(counted.rows[0]?.total)
}

/** One grouped query for the number of rows at the end of some joins, by the string of the first one's `other`. */
export async function tally(table: Table, joins: readonly Join[]): Promise<Map<string, number>> {
  const { from, where, count, first } = reachedBy(undefined, joins)
  const column = columnOf(first, (joins[0] as Join).other)
  const owner = referenceTo(first, column)
  const { rows } = await sql<Row>`select ${first.dialect.selected(owner, column)} as owner,
    ${count()} as total from ${from} where ${where} group by ${first.dialect.groupKey(owner, column)}`.execute(
    connectionFor(table, [{ sqlName: 'owner' }]),
  )
  const decode = decoderOf(column)
  return new Map(rows.map((row) => [keyText(decode(row.owner)), Number(row.total)]))
}
