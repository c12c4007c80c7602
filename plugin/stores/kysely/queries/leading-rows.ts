import { sql } from 'kysely'
import type { Join, JoinedQuery, Ordering } from '../../joins/criterion.js'
import type { Sql } from '../sql/expressions.js'
import { referenceTo, type Table } from '../tables/table.js'
import { filterSql, reachedBy } from './filters.js'
import { groupsOf } from './grouped-counts.js'
import { directionSql, joinedSortKey, sortKeys, sortSql } from './sorts.js'

/** A list up to this size is sorted directly. If a filter picked it from a large table, walking an index could take longer. */
const fewRows = 10_000

/** Extra groups are read, since some may refer to rows that do not exist. */
const spareGroups = 100

/** A query for some rows that a list is sure to start with. */
interface Start {
  readonly query: JoinedQuery
  readonly condition: Sql
}

/** A list's sorts, and the end of the page that is asked for. */
interface Sorting {
  readonly first: Ordering
  readonly via: readonly Join[]
  readonly ties: readonly Ordering[]
  readonly end: number
}

/** The first rows that have a value to sort by, found along the other table's index. */
function withValues(table: Table, query: JoinedQuery, { first, via, ties, end }: Sorting): Start {
  const reached = reachedBy(table, via)
  const value = joinedSortKey(reached.last, first.field)
  const key = sql.join(table.relation.primaryKey.map((sqlName) => referenceTo(table, { sqlName })))
  const order = [sql`${value} ${directionSql(first)}`, ...ties.map((sort) => sortSql(table, sort))]
  // On PostgreSQL, `is not null` would leave out a composite value of which only a part is null.
  const condition = sql`(${key}) in (select ${key} from ${sql.raw(table.quoted)}, ${reached.from}
    where ${reached.where} and ${filterSql(table, query.where)} and ${value} is distinct from null
    order by ${sql.join(order)} limit ${end})`
  return { query, condition }
}

/** The rows whose count is 0. */
function withNone(table: Table, query: JoinedQuery, { via, ties }: Sorting): Start {
  const { from, where } = reachedBy(table, via)
  return {
    query: { ...query, sorts: ties },
    condition: sql`not exists (select 1 from ${from} where ${where})`,
  }
}

/** The rows with the highest counts. Groups hold only the key, so this takes no filter and no second sort but by the key. */
function withMost(table: Table, query: JoinedQuery, { via, ties: [tie], end }: Sorting): Start | undefined {
  const groups = query.where.length === 0 ? groupsOf(table, via) : undefined
  if (!groups || tie?.field !== groups.own.name || tie.via) return undefined
  const keys = sortKeys(table, groups.owner, groups.own).map((key) => sql`${key} ${directionSql(tie)}`)
  const largest = sql`${groups.owners} order by ${groups.count} desc, ${sql.join(keys)} limit ${end + spareGroups}`
  return { query, condition: sql`${referenceTo(table, groups.own)} in (${largest})` }
}

/**
 * A sort through an association looks up a value or a count for every row. The first rows of such a list can be found
 * more quickly, and where they fill the page, no other row can belong on it.
 *
 * Gives the query for them, and the number that fill the page. Undefined for any other list.
 */
export function leadingRows(table: Table, query: JoinedQuery): (Start & { needed: number }) | undefined {
  const { sorts = [], limit, offset = 0, total = 0 } = query
  const first = sorts[0]
  if (!first?.via || total <= fewRows || limit === undefined || offset >= total) return undefined
  if (!table.dialect.supportsLimitInLists) return undefined
  if (query.lock || table.hasCustomPlugins || table.relation.primaryKey.length === 0) return undefined
  const startOf = !first.isCount ? withValues : first.direction === 'desc' ? withMost : withNone
  const start = startOf(table, query, { first, via: first.via, ties: sorts.slice(1), end: offset + limit })
  return start && { ...start, needed: Math.min(limit, total - offset) }
}
