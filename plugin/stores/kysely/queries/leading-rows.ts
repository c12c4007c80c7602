import type { JoinedQuery } from '../../joins/criterion.js'
import { listOf, raw, type Sql, sql } from '../sql/fragment.js'
import { referenceTo, type Table } from '../tables/table.js'
import { filterSql, reachedBy } from './filter-sql.js'
import { joinedSortKey, sortSql } from './sort-sql.js'

/** So many rows are soon sorted. If a filter has picked them from far more, the join could take long to meet them. */
const fewRows = 10_000

/**
 * A sort through an association looks a value up for every row. A join can follow the other table's index instead, and stop
 * at the end of the page, but it misses the rows without a value. Those come last, so a page that it fills is right.
 *
 * Gives the condition for the rows up to that end, and the number that fill the page. Undefined for any other query.
 */
export function leadingRows(
  table: Table,
  { where, sorts = [], limit, offset = 0 }: JoinedQuery,
): { condition: Sql; needed: number } | undefined {
  const first = sorts[0]
  const total = first?.total ?? 0
  if (!first?.via || first.isCount || total <= fewRows || limit === undefined || offset >= total)
    return undefined
  const { primaryKey } = table.relation
  if (table.isWatched || primaryKey.length === 0) return undefined

  const reached = reachedBy(table, first.via)
  const value = joinedSortKey(reached.last, first.field)
  const key = listOf(primaryKey.map((sqlName) => referenceTo(table, { sqlName })))
  const order = [
    sql`${value} ${raw(first.direction === 'desc' ? 'desc' : 'asc')}`,
    ...sorts.slice(1).map((sort) => sortSql(table, sort)),
  ]
  // On PostgreSQL, `is not null` would leave out a composite value of which only a part is null.
  const condition = sql`(${key}) in (select ${key} from ${raw(table.quoted)}, ${reached.from}
    where ${reached.where} and ${filterSql(table, where)} and ${value} is distinct from null
    order by ${listOf(order)} limit ${offset + limit})`
  return { condition, needed: Math.min(limit, total - offset) }
}
