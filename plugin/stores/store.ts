import type { Field, ValueType } from '../../views-runtime/fields/field.js'
import type { Measure } from '../../views-runtime/search/aggregates.js'
import type { Condition, SearchValue, Sort } from '../../views-runtime/search/search.js'

/** Values by column name. */
export type Row = Record<string, unknown>

/** A condition, or a choice: it holds when all the filters of any one alternative hold. */
export type Filter = Condition | { readonly anyOf: readonly (readonly Filter[])[] }

export interface StoreQuery {
  /** All of them must hold. */
  readonly where: readonly Filter[]
  /** Strings sort without regard to case, and nulls come last in both directions. */
  readonly sorts?: readonly Sort[]
  readonly limit?: number
  readonly offset?: number
  /** The only columns that are needed. A store may give the others too. */
  readonly only?: readonly string[]
  /** Inside a transaction, keeps others from changing the rows until it ends. */
  readonly lock?: boolean
}

export interface AggregateQuery {
  readonly where: readonly Filter[]
  readonly measures: readonly Measure[]
  /** Without it, all rows are one group, even where there are none. */
  readonly by?: {
    readonly column: string
    /**
     * Ascending dates or timestamps. A row's group is then `i` where `bounds[i] <= value < bounds[i + 1]`, and null
     * where there is no such `i`.
     */
    readonly bounds?: readonly SearchValue[]
  }
}

/** The figures of one group of rows. */
export interface Aggregate {
  /** The value that its rows have in common. */
  readonly group: unknown
  /** One for each measure. Nulls are skipped. Without any value a sum is zero, and the other statistics are null. */
  readonly values: readonly unknown[]
}

/** What a database knows of a table, beyond the types of its columns. */
export interface TableDescription {
  /** The columns of its primary key, in order. Empty where it has none. */
  readonly primaryKey: readonly string[]
  /** Whether it takes no writes, as most views do. */
  readonly isReadOnly: boolean
  /** The columns that the database works out, and that cannot be written. */
  readonly generated: readonly string[]
  /** The columns that get a value where an insert gives none: by a default, a sequence or the row id. */
  readonly defaulted: readonly string[]
  /** The columns of bytes that are no keys. A list leaves them out unless it shows them. */
  readonly bulky?: readonly string[]
  /** The columns that hold a date without a time, whatever type their fields have. */
  readonly dates?: readonly string[]
}

/**
 * Where a model keeps its rows: one table or view.
 * `storeContract` from `magic-resource/testing` checks an implementation.
 */
export interface Store<R extends object = Row> {
  /** The type of each column's values. */
  columns(): Promise<ReadonlyMap<string, ValueType>>
  /** A value that its column cannot hold, such as the id `abc`, matches no row. */
  select(query: StoreQuery): Promise<R[]>
  count(where: readonly Filter[]): Promise<number>
  /** The groups that have rows, in any order. Totals, charts and `Model.aggregate` need it. */
  aggregate?(query: AggregateQuery): Promise<Aggregate[]>
  /** Gives the row as it was stored. Like `update` and `delete`, it throws a `refusedWrite` for a broken constraint. */
  insert(values: Row): Promise<R>
  /** Gives the rows that matched, as they are now. */
  update(where: readonly Filter[], values: Row): Promise<R[]>
  /** Gives the number of rows deleted. */
  delete(where: readonly Filter[]): Promise<number>
  /** Undoes what `work` wrote, through any store of the same database, when it throws. Transactions nest. */
  transaction<T>(work: () => Promise<T>): Promise<T>
  /** Awaits `listener` once the outermost transaction around the running code has ended. Without it, a model works that out. */
  afterTransaction?(listener: (isCommitted: boolean) => Promise<void>): void
  /** Without it, a model takes every column for writable. */
  describe?(): Promise<TableDescription>
  /** A store that gives values in the types of a schema's fields. For databases with fewer types than JavaScript. */
  withFields?(fields: ReadonlyMap<string, Field>): Store<R>
}
