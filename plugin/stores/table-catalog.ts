import type { Store } from './store.js'

/** A column that lists are filtered by, and perhaps sorted by. */
export interface IndexNeed {
  readonly column: string
  readonly isSorted: boolean
  /** A column that a rule gives one value in those lists, such as a tenant's. */
  readonly within?: string
}

/** What becomes of the referring rows. `set null` stands for "set default" too, and `restrict` for "no action". */
export type ReferentialAction = 'cascade' | 'set null' | 'restrict'

/** A foreign key, seen from one of its two tables. Columns have the names that their table's store gives them in rows. */
export interface ForeignKey<S = Store> {
  /** A store on the table at the other end, with the same database and plugins. It reads nothing until it is used. */
  readonly store: S
  /** In the referring table. */
  readonly columns: readonly string[]
  /** In the referred table, in the same order. */
  readonly references: readonly string[]
  /**
   * What the database really does: `restrict` for every key where SQLite does not enforce foreign keys. `trigger` is
   * `restrict` where the referred table has a delete trigger, which may clear the way.
   */
  readonly onDelete: ReferentialAction | 'trigger'
  /** The same for a change of the referred columns. */
  readonly onUpdate: ReferentialAction
}

/** What a database says of a store's table, beyond the `Store` interface. It gives no rows. */
export interface TableCatalog<S = Store> {
  /** The same object for all stores that share their transactions. */
  readonly database: object
  /** As the store was given it. */
  readonly tableName: string
  /** Whether the running code is inside a transaction of its database. */
  isInTransaction(): boolean
  /** Equal for all stores on one table of one database, however it was spelt. The table need not exist. */
  tableId(): Promise<string>
  /** A store on another table of its database. Undefined where that is unknown. */
  otherTable(name: string): Store | undefined
  /** This table's keys to others. */
  foreignKeys(): Promise<readonly ForeignKey<S>[]>
  /** The keys of other tables, and its own, to this one. */
  referrers(): Promise<readonly ForeignKey<S>[]>
  /** The statements for the indexes that filters and sorts by some columns lack. */
  missingIndexes(needs: readonly IndexNeed[]): Promise<string[]>
}

/** The property that holds a store's catalog. A store that spreads it keeps the catalog, so its cascades are checked. */
export const catalog: unique symbol = Symbol('catalog')

export interface CatalogedStore extends Store {
  readonly [catalog]?: TableCatalog
}
