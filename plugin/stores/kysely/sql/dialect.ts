import type { DatabaseConnection, IsolationLevel, Kysely, SelectQueryBuilder } from 'kysely'
import type { RefusalReason } from '../../refused-write.js'
import type { Row } from '../../store.js'
import type { ForeignKey } from '../../table-catalog.js'
import type { Column, ColumnDefinition } from '../values/column.js'
import type { Sql } from './expressions.js'
import type { LoosePattern } from './loose-pattern.js'

/** A Kysely instance whose tables are not known to the compiler. */
export type Database = Kysely<Record<string, Row>>

/** Also takes the class that an app in CommonJS imports, which to the compiler is another one. */
export type AnyKysely<DB> =
  Kysely<DB> | import('kysely', { with: { 'resolution-mode': 'require' }}).Kysely<DB>

export type Select = SelectQueryBuilder<Record<string, Row>, string, Row>

type TextPredicate = 'cont' | 'start' | 'end'

/** A table's name as the database spells it. */
export interface TableName {
  readonly schema?: string
  readonly name: string
}

/** What the database says of a table or view. */
export interface Relation {
  readonly columns: readonly ColumnDefinition[]
  /** By `sqlName`. */
  readonly primaryKey: readonly string[]
  readonly isView: boolean
  readonly isReadOnly: boolean
  /** Whether a select on it may lock rows. */
  readonly canLock: boolean
}

/** A foreign key, with names as the database spells them. `references` lacks the columns that do not exist. */
export interface DeclaredKey extends Omit<ForeignKey, 'store'> {
  readonly from: Required<TableName>
  readonly to: Required<TableName>
}

/** Why the database refused a write. */
export interface BrokenRule {
  readonly reason: RefusalReason
  /** The message that a trigger raised. */
  readonly explanation?: string
}

/** A write that the database refused. */
export interface FailedWrite {
  readonly db: Database
  readonly table: TableName
  readonly columns: readonly ColumnDefinition[]
  /** The parameters written, by the columns' `sqlName`. */
  readonly values: ReadonlyMap<string, unknown>
}

/** What a database can do, where that decides which query is written. */
export interface Capabilities {
  /** Whether a boolean column holds only booleans. Otherwise its rows show whether it holds `1` or `t`. */
  readonly supportsBooleans: boolean
  /** Whether a timestamp column holds only timestamps. Otherwise its rows show whether it holds strings or numbers. */
  readonly supportsTimestamps: boolean
  /** Whether a query can run on another connection while a transaction is open. */
  readonly supportsMultipleConnections: boolean
  /** Whether an insert or an update can give its rows. Otherwise they are selected afterwards. */
  readonly supportsReturning: boolean
  /** Whether the subquery of an `in` may have a limit. */
  readonly supportsLimitInLists: boolean
  /** Whether `=` takes columns of different types. Otherwise a join casts them to strings. */
  readonly comparesAcrossTypes: boolean
  /** Whether `exists` and `not exists` are planned as joins. Otherwise they run once for each row, and `in` is quicker. */
  readonly plansExistsAsJoin: boolean
  /** Whether an index can hold an expression, and put nulls last. Otherwise it holds only plain columns. */
  readonly indexesExpressions: boolean
  /** Whether one index serves `nulls last` in both directions. Otherwise a descending sort needs its own. */
  readonly indexesNullsBothWays: boolean
  /** Whether a delete from a view reports how many rows its trigger ran for. */
  readonly countsViewWrites: boolean
  /** Whether rows that tie in a sort come in one order, whatever the limit and the offset. Otherwise all columns break ties. */
  readonly keepsOrderOfTies: boolean
  /** Whether Kysely's `stream()` works without a further package. Otherwise a long result is fetched from a cursor. */
  readonly streamsRows: boolean
}

/** Reads the database's description of its tables. */
export interface Catalog {
  /** Undefined where there is no such table or view. */
  relation(db: Database, table: TableName): Promise<Relation | undefined>
  /** The schema and the exact name of the table that a name stands for. Undefined where there is none. */
  resolve(db: Database, table: TableName): Promise<Required<TableName> | undefined>
  /** The foreign keys that lead from a table, or to it. */
  foreignKeys(db: Database, end: 'from' | 'to', table: Required<TableName>): Promise<DeclaredKey[]>
}

/** How values travel between the database and its driver. */
export interface Values {
  /** The expression that selects a column in a form which the driver does not round, cut or convert. It binds no parameter. */
  selected(reference: Sql, column: Column): Sql
  /** Turns a cell of `selected` back into the stored value. */
  read(cell: unknown): unknown
  /** Turns an encoded value into one that the driver can bind, or into `unfit`. */
  parameter(value: unknown, column: Column): unknown
  /** The expression that writes a parameter in an insert or update. */
  written(parameter: unknown, column: Column): Sql
}

/** How a column is compared and sorted. A value that the column cannot hold raises no error. */
export interface Comparisons {
  /** Takes any number of values, each as the app reads it or as the string of a key. An index on a key can serve it. */
  isOneOf(reference: Sql, column: Column, values: readonly unknown[]): Sql
  /** A comparison such as `<`. Undefined where the value cannot be compared with the column. */
  compares(reference: Sql, column: Column, operator: Sql, value: unknown): Sql | undefined
  /** Whether the column, as a string, contains, starts with or ends with a value, in any case. */
  matches(reference: Sql, column: Column, predicate: TextPredicate, value: string): Sql
  /** The same for what `foldText` would make of the column. */
  matchesLoosely(reference: Sql, column: Column, predicate: TextPredicate, pattern: LoosePattern): Sql
  /** The expression by which the column's values stand in their order. */
  sortKey(reference: Sql, column: Column): Sql
  lowerCase(reference: Sql, column: Column): Sql
  /** A sort key that gives the same order inside a subquery and outside it. */
  subquerySortKey(key: Sql): Sql
  /** The terms of `group by` under which only the values that `isOneOf` takes for equal share a group. */
  groupKey(reference: Sql, column: Column): Sql
  /** Any value as a string that `=` can compare with any other such string. */
  asText(value: Sql): Sql
  /** The terms of `order by` for a key that may be null. */
  nullsLast(key: Sql, direction: 'asc' | 'desc'): Sql
  nullsFirst(key: Sql, direction: 'asc' | 'desc'): Sql
  /** The first translation that is not blank, in the order of `tags`. A value that holds no translations is itself. */
  translated(reference: Sql, column: Column, tags: readonly Sql[]): Sql
}

/** How figures are worked out. A value that does not fit its column counts as null. */
export interface Aggregates {
  /** An aggregate that gives a string for `readSum`. It rounds nothing, and cannot overflow. */
  sum(reference: Sql, column: Column): Sql
  /** The sum as a decimal, with as many digits after the point as its longest value, and the number of values. */
  readSum(cell: string): { readonly sum: string; readonly count: number }
  /** The least or greatest value in the order of `sortKey`, as `selected` gives it. `pick` is `min` or `max`. */
  extreme(reference: Sql, column: Column, pick: Sql): Sql
  /** The `i` for which `bounds[i] <= value < bounds[i + 1]`, or else null. */
  intervalOf(reference: Sql, column: Column, bounds: readonly unknown[]): Sql
}

/** What is needed to find and make the indexes that a table lacks. */
export interface Indexing {
  /** Whether the database would have to sort the rows of a query, for want of an index in their order. */
  sortsInMemory(db: Database, query: string): Promise<boolean>
  /** Whether the table's schema already has something of this name. */
  isNameTaken(db: Database, table: TableName, name: string): Promise<boolean>
  /** The statement that creates an index. */
  createIndex(name: string, table: TableName, terms: string): string
}

/** `id` and `bigId` are primary keys that count up. A `string` can be indexed, and a `text` can be long. */
export type ColumnType = 'id' | 'bigId' | 'string' | 'text' | 'decimal' | 'datetime' | 'json'

/** Everything in which databases differ. Code outside a dialect's folder never asks which database it runs on. */
export interface Dialect extends Capabilities, Catalog, Values, Comparisons, Aggregates, Indexing {
  /** Released migrations read these, so they never change. */
  readonly columnTypes: Readonly<Record<ColumnType, string>>
  /** Quotes the name of a table or column. */
  quote(name: string): string
  /** Has a select lock its rows. Left out where a transaction locks the whole database. */
  lockRows?(query: Select, forDelete: boolean): Select
  /** Undefined for an error that is not about a constraint or a policy. */
  refusalOf(error: Error): BrokenRule | undefined
  /** Whether a query has failed because it names a column that is not there. */
  lacksColumn(error: Error & { code?: unknown }): boolean
  /** Those of some tables beside `table` that lack row-level security, as they stand in SQL. None where no other has it. */
  unsecuredTables?(db: Database, table: TableName, names: readonly string[]): Promise<string[]>
  /** A string in which the names of the columns at fault stand as words. */
  columnsAtFault(error: Error, write: FailedWrite): Promise<string>
  /** The level at which each query of a transaction sees all that is committed. Left out where that is the default. */
  readonly isolationLevel?: IsolationLevel
  /** Whether the database may have undone the whole transaction over an error, and would run later queries outside it. */
  endsTransaction?(error: Error): boolean
  /** Adds the settings that a write needs to its SQL, where `supportsReturning` is false. */
  writeStatement?(statement: string): string
  /** The statement after which a transaction waits no longer for a row's lock. Left out where it locks the whole database. */
  limitLockWaits?(milliseconds: number): string
  /** Runs first in every transaction. */
  prepareToWrite?(connection: DatabaseConnection): Promise<void>
  /** Makes the connection fit for the next write, after one that failed. */
  recover?(error: unknown): Promise<void>
}
