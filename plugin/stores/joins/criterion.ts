import type { Condition, Sort } from '../../../views-runtime/search/search.js'
import type { AggregateQuery, Row, Store, StoreQuery } from '../store.js'

/** The part of a `ModelStore` that is needed to follow a join into it. */
export interface JoinedStore extends Pick<Store, 'columns'> {
  /** The store that the app gave. */
  readonly inner: Store
  readonly joiner: Joiner | undefined
  /** Whether a column of the type `unknown` holds JSON or bytes. Otherwise it may hold anything. */
  readonly knowsColumnTypes: boolean
}

/** One step from a row to those of a store whose column `other` equals its column `own`. */
export interface Join {
  readonly store: JoinedStore
  readonly own: string
  readonly other: string
  /** Whether it leads to one row at most. */
  readonly isToOne: boolean
  /** Whether it only guards the rows that other criteria choose. A rule may hold for most of a table. */
  readonly isRule?: boolean
  readonly where: readonly Criterion[]
}

/** A filter that may also be negated, and reach into other stores. Unlike a condition in SQL, it is never null. */
export type Criterion =
  | Condition
  | { readonly anyOf: readonly (readonly Criterion[])[] }
  | { readonly not: readonly Criterion[] }
  | { readonly some: Join }
  | CountTest

/** Tests of the number of rows at the end of some joins. */
export interface CountTest {
  readonly countOf: readonly Join[]
  readonly tests: readonly Condition[]
}

/** With `via`, the field belongs to the rows at the end of those joins. Of several, the first in this direction counts. */
export interface Ordering extends Sort {
  readonly via?: readonly Join[]
  /** Sorts by the number of those rows. */
  readonly isCount?: boolean
  /** Gives the exact opposite of the order, so with nulls first. */
  readonly isReversed?: boolean
}

export interface JoinedQuery extends Omit<StoreQuery, 'where' | 'sorts'> {
  readonly where: readonly Criterion[]
  readonly sorts?: readonly Ordering[]
  /** The number of rows on all its pages, where they have been counted. It helps to choose a query. */
  readonly total?: number
  /** With `lock`, also keeps new rows from coming to refer to the locked ones. */
  readonly forDelete?: boolean
  /** Set where no key ends the sorts. Rows that tie must still keep one order from page to page. */
  readonly mayTie?: boolean
}

export interface JoinedAggregateQuery extends Omit<AggregateQuery, 'where'> {
  readonly where: readonly Criterion[]
}

/** Gets some of a query's rows. It must not run a query itself, since the connection may be busy. */
export type RowsListener = (rows: readonly Row[]) => Promise<void>

/** What a store has that takes a `JoinedQuery` over the stores of its database, once each has been asked for its columns. */
export interface Joiner {
  readonly database: object
  /** The number of rows at the end of joins that start with this store, by the `keyText` of the first one's `other`. */
  tally(joins: readonly Join[]): Promise<Map<string, number>>
  /** Stops counting at `limit`. */
  countUpTo(where: readonly Criterion[], limit: number): Promise<number>
  /** Hands on the rows of one query in batches. */
  scan(query: JoinedQuery, onRows: RowsListener): Promise<void>
}

/** By identity, so that no join goes round a store of the app's that wraps or spreads one of these. */
export const joiners = new WeakMap<Store, Joiner>()

export const noRow: Criterion = { anyOf: [] }

/** Holds where the joins lead to a row that fits. */
export function some([first, ...rest]: readonly Join[], where: readonly Criterion[] = []): Criterion[] {
  return first ? [{ some: { ...first, where: [...first.where, ...some(rest, where)] } }] : [...where]
}

/** The same criteria, with their joins marked as those of a rule. */
export function asRule(criteria: readonly Criterion[]): Criterion[] {
  return criteria.map((each) => {
    if ('anyOf' in each) return { anyOf: each.anyOf.map(asRule) }
    if ('not' in each) return { not: asRule(each.not) }
    return 'some' in each ? { some: { ...each.some, isRule: true, where: asRule(each.some.where) } } : each
  })
}

export function isAmong(column: string, values: readonly unknown[]): Condition {
  return { fields: [column], predicate: 'in', value: values } as Condition
}

export function passesCount(count: number, { tests }: CountTest): boolean {
  return tests.every(({ predicate, value }) => {
    const bound = Number(value)
    if (predicate === 'in') return value.map(Number).includes(count)
    const outcomes: Partial<Record<Condition['predicate'], boolean>> = {
      eq: count === bound,
      not_eq: count !== bound,
      lt: count < bound,
      lteq: count <= bound,
      gt: count > bound,
      gteq: count >= bound,
      null: value === false,
    }
    return outcomes[predicate] ?? false
  })
}
