import { type Channel, channel } from 'node:diagnostics_channel'
import type { Aggregate, Filter, Row, StoreQuery } from '../store.js'
import type {
  Criterion,
  Join,
  JoinedAggregateQuery,
  JoinedQuery,
  JoinedStore,
  Ordering,
  RowsListener,
} from './criterion.js'
import { followJoins, groupOf, type Select, startingAt, valuesIn } from './follow-joins.js'
import { canJoin, isNative, plainFilters } from './plain-filters.js'

// Queries across stores. Within one database a store answers each by itself. Otherwise it falls back to several plain ones.

/** Publishes the store of each query that a model reads with. */
export const queryChannel: Channel = channel('magic-resource:query')

const select: Select = (store, where) => selectJoined(store, { where })

function plainJoins(joins: readonly Join[]): Promise<Join[]> {
  return Promise.all(
    joins.map(async (join) => ({ ...join, where: await plainFilters(join.store, join.where, select) })),
  )
}

function plainSorts(sorts: readonly Ordering[]): Promise<Ordering[]> {
  return Promise.all(
    sorts.map(async (sort) => (sort.via ? { ...sort, via: await plainJoins(sort.via) } : sort)),
  )
}

export function selectJoined(store: JoinedStore, asked: JoinedQuery): Promise<Row[]> {
  queryChannel.publish(store)
  const { total: _total, ...withoutTotal } = asked
  const query = store.joiner ? asked : withoutTotal
  const isPlain = isNative(store, query.where) && !query.sorts?.some(({ via }) => via)
  return isPlain ? store.inner.select(query as StoreQuery) : selectAcross(store, query)
}

async function selectAcross(store: JoinedStore, query: JoinedQuery): Promise<Row[]> {
  const { sorts = [], lock, forDelete } = query
  const locking = lock && { lock, forDelete }
  const where = await plainFilters(store, query.where, select)
  if (sorts.some(({ via }) => via && !canJoin(store, via)))
    return sortedHere(await store.inner.select({ ...locking, where }), query)
  return store.inner.select({ ...query, where, sorts: await plainSorts(sorts) })
}

/** Hands on the rows of one query: in batches where the store can, and otherwise all at once. */
export async function scanJoined(
  store: JoinedStore,
  query: JoinedQuery,
  onRows: RowsListener,
): Promise<void> {
  const { sorts = [] } = query
  if (!store.joiner || sorts.some(({ via }) => via && !canJoin(store, via)))
    return onRows(await selectJoined(store, query))
  queryChannel.publish(store)
  const where = await plainFilters(store, query.where, select)
  return store.joiner.scan({ ...query, where, sorts: await plainSorts(sorts) }, onRows)
}

export async function countJoined(
  store: JoinedStore,
  where: readonly Criterion[],
  limit?: number,
): Promise<number> {
  queryChannel.publish(store)
  const filters = isNative(store, where) ? (where as Filter[]) : await plainFilters(store, where, select)
  return limit !== undefined && store.joiner
    ? store.joiner.countUpTo(filters, limit)
    : store.inner.count(filters)
}

/** Undefined where the store has no `aggregate`. */
export async function aggregateJoined(
  store: JoinedStore,
  query: JoinedAggregateQuery,
): Promise<Aggregate[] | undefined> {
  queryChannel.publish(store)
  return store.inner.aggregate?.({ ...query, where: await plainFilters(store, query.where, select) })
}

/** For each of some rows, the number of those at the end of the joins, by the `keyText` of its own column. */
export async function tallyJoined(
  rows: readonly Row[],
  [first, ...rest]: readonly Join[],
): Promise<Map<string, number>> {
  const joins = [startingAt(first as Join, valuesIn(rows, (first as Join).own)), ...rest]
  const { store } = first as Join
  queryChannel.publish(store)
  const joiner = canJoin(store, rest) && store.joiner
  if (joiner) return joiner.tally(await plainJoins(joins))
  return new Map([...(await followJoins(joins, select))].map(([key, group]) => [key, group.length]))
}

/** As a store sorts: strings without regard to case, and nulls last. */
function compare(direction: Ordering['direction'], ...values: unknown[]): number {
  const [a = null, b = null] = values.map((value) =>
    typeof value === 'string' ? value.toLowerCase() : value,
  ) as (number | null)[]
  if (a === null || b === null) return Number(a === null) - Number(b === null)
  return (Number(a > b) - Number(a < b)) * (direction === 'desc' ? -1 : 1)
}

async function sortKeys(
  rows: readonly Row[],
  { field, direction, via, isCount }: Ordering,
): Promise<Map<Row, unknown>> {
  const [first, ...rest] = via ?? []
  if (!first) return new Map(rows.map((row) => [row, row[field]]))
  const groups = await followJoins([startingAt(first, valuesIn(rows, first.own)), ...rest], select)
  const keyIn = (ends: Row[]): unknown =>
    isCount ? ends.length : ends.map((end) => end[field]).sort((a, b) => compare(direction, a, b))[0]
  return new Map(rows.map((row) => [row, keyIn(groupOf(groups, row[first.own]))]))
}

async function sortedHere(
  rows: Row[],
  { sorts = [], offset = 0, limit = rows.length }: JoinedQuery,
): Promise<Row[]> {
  for (const sort of sorts.toReversed()) {
    const keys = await sortKeys(rows, sort)
    rows.sort((a, b) => compare(sort.direction, keys.get(a), keys.get(b)))
  }
  return rows.slice(offset, offset + limit)
}
