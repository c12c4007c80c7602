import type { Condition, Sort } from '../../../views-runtime/search/search.js'
import type { Store, StoreQuery } from '../store.js'

/** One step from a row to those of a store whose column `other` equals its column `own`. */
export interface Join {
  readonly store: Store
  readonly own: string
  readonly other: string
  /** Whether it leads to one row at most. */
  readonly isToOne: boolean
  readonly where: readonly Criterion[]
}

/** A filter that may also be turned round, and reach into other stores. Unlike SQL, it always holds or does not. */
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

/** With `via`, the field is one of the rows at its end, and of several the first in this direction counts. */
export interface Ordering extends Sort {
  readonly via?: readonly Join[]
  /** Sorts by the number of those rows. */
  readonly isCount?: boolean
}

export interface JoinedQuery extends Omit<StoreQuery, 'where' | 'sorts'> {
  readonly where: readonly Criterion[]
  readonly sorts?: readonly Ordering[]
  /** The number of rows on all its pages, where they have been counted. Only a store with a `Joiner` is told. */
  readonly total?: number
  /** With `lock`, also keeps new rows from coming to refer to the locked ones. */
  readonly forDelete?: boolean
}

/** A column that lists are filtered by, and perhaps sorted by. */
export interface IndexNeed {
  readonly column: string
  readonly isSorted: boolean
}

/** What becomes of the referring rows. `set null` stands for "set default" too, and `restrict` for "no action". */
export type ReferentialAction = 'cascade' | 'set null' | 'restrict'

/** A foreign key, seen from one of its two tables. Columns have the names that their table's store gives them in rows. */
export interface ForeignKey {
  /** A store on the table at the other end, with the same database and plugins. It reads nothing until it is used. */
  readonly store: Store
  /** In the referring table. */
  readonly columns: readonly string[]
  /** In the referred table, in the same order. */
  readonly references: readonly string[]
  /** What the database really does: `restrict` for every key where SQLite does not enforce foreign keys. */
  readonly onDelete: ReferentialAction
  /** The same for a change of the referred columns. */
  readonly onUpdate: ReferentialAction
}

/** A store that has one takes a `JoinedQuery` over the stores of its database, once each has been asked for its columns. */
export interface Joiner {
  readonly database: object
  /** As the store was given it. */
  readonly tableName: string
  /** Whether the running code is inside a transaction of its database. */
  isInTransaction(): boolean
  /** Equal for all stores on one table of one database, however it was spelt. The table need not exist. */
  tableId(): Promise<string>
  /** This table's keys to others. */
  foreignKeys(): Promise<readonly ForeignKey[]>
  /** The keys of other tables, and its own, to this one. */
  referrers(): Promise<readonly ForeignKey[]>
  /** The statements for the indexes that filters and sorts by some columns lack. */
  missingIndexes(needs: readonly IndexNeed[]): Promise<string[]>
  /** The number of rows at the end of joins that start with this store, by the text of the first one's `other`. */
  tally(joins: readonly Join[]): Promise<Map<string, number>>
}

/** By identity, so that no query goes round a store of the app's that wraps one of these. */
export const joiners = new WeakMap<Store, Joiner>()

export const noRow: Criterion = { anyOf: [] }

/** Holds where the joins lead to a row that fits. */
export function some([first, ...rest]: readonly Join[], where: readonly Criterion[] = []): Criterion[] {
  return first ? [{ some: { ...first, where: [...first.where, ...some(rest, where)] } }] : [...where]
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
