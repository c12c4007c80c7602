import type { DatabaseConnection, Kysely } from 'kysely'
import type { ForeignKey } from '../../joins/criterion.js'
import type { RefusalReason } from '../../refused-write.js'
import type { Row } from '../../store.js'
import type { Column, ColumnDefinition } from '../values/column.js'
import type { Sql } from './fragment.js'

/** A Kysely instance whose tables are not known to the compiler. */
export type Database = Kysely<Record<string, Row>>

/** To the compiler, what an app in CommonJS imports is another class. */
export type AnyKysely<DB> =
  Kysely<DB> | import('kysely', { with: { 'resolution-mode': 'require' }}).Kysely<DB>

type TextPredicate = 'cont' | 'start' | 'end'

/** As the database spells it. */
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
  readonly canLock: boolean
}

/** A foreign key, with names as the database spells them. */
export interface DeclaredKey extends Omit<ForeignKey, 'store'> {
  readonly from: Required<TableName>
  readonly to: Required<TableName>
}

/** What the database's catalog says of how tables are named and related. */
export interface Keys {
  /** The table that a name stands for. Undefined where there is none. */
  resolve(db: Database, table: TableName): Promise<Required<TableName> | undefined>
  /** The foreign keys that lead from a table, or to it. */
  foreignKeys(db: Database, end: 'from' | 'to', table: Required<TableName>): Promise<DeclaredKey[]>
}

export interface BrokenRule {
  readonly reason: RefusalReason
  /** What a trigger raised. */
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

/** How a column compares with the app's values. A value that the column cannot hold raises no error. */
export interface Comparisons {
  /** Takes any number of values, each as it is read or as the text of a key. An index on a key can serve it. */
  isOneOf(reference: Sql, column: Column, values: readonly unknown[]): Sql
  /** Undefined where the value is no bound for the column. */
  compares(reference: Sql, column: Column, operator: Sql, value: unknown): Sql | undefined
  sortKey(reference: Sql, column: Column): Sql
  lowerCase(reference: Sql, column: Column): Sql
}

/** What is needed to find and make the indexes that a table lacks. */
export interface Indexing {
  /** Whether the database would have to sort the rows of a query, for want of an index in their order. */
  sortsInMemory(db: Database, query: string): Promise<boolean>
  /** Whether something beside the table has this name, so that no index can. */
  isTaken(db: Database, table: TableName, name: string): Promise<boolean>
  /** Takes the index's quoted name. */
  createIndex(name: string, table: TableName, terms: string): string
}

/** Several columns in fewer cells. SQLite compiles a guard for each, and its driver hands over each cell, slowly. */
export interface Packing {
  readonly columns: readonly Column[]
  /** What to select, each under the name of one of those columns. */
  readonly cells: readonly (readonly [Column, sql: string])[]
  /** Their values in each row, by `sqlName`. Undefined where a row holds what this form cannot. */
  unpack(results: readonly Row[]): Row[] | undefined
}

/** Everything in which SQLite and PostgreSQL differ. */
export interface Dialect extends Comparisons, Indexing, Keys {
  /** Whether a column can hold values of other types than its own. */
  readonly isLooselyTyped: boolean
  /** Whether all queries share one connection, which a transaction holds until it ends. */
  readonly hasOneConnection: boolean
  /** Whether a delete from a view tells how many rows its trigger was run for. */
  readonly countsViewWrites: boolean
  /** Undefined where there is no such table. */
  relation(db: Database, table: TableName): Promise<Relation | undefined>
  /** The column in a form that the driver hands over whole, and that `read` undoes. */
  selected(reference: Sql, column: Column): Sql
  read(value: unknown): unknown
  /** Each packs as many of the columns as it suits. Only the quick one can fail. */
  readonly packings?: Readonly<Record<'exact' | 'quick', (columns: readonly Column[]) => Packing | undefined>>
  /** What stands for a parameter in a query's text. They count from 1. */
  placeholder(place: number): string
  /** An encoded value, as the driver takes it. */
  parameter(value: unknown, column: Column): unknown
  /** A parameter, as it stands in an insert or update. */
  written(parameter: unknown, column: Column): Sql
  /** The first text that is not blank, of those that a column holds by language. Anything else in it is the text. */
  translated(reference: Sql, column: Column, tags: readonly Sql[]): Sql
  asText(reference: Sql, column: Column): Sql
  matches(text: Sql, predicate: TextPredicate, value: string): Sql
  /** Undefined for an error that is not about a constraint. */
  refusalOf(error: Error): BrokenRule | undefined
  /** Text in which the columns at fault stand as words. */
  culprits(error: Error, write: FailedWrite): Promise<string>
  /** Runs first in every transaction. */
  prepareToWrite?(connection: DatabaseConnection): Promise<void>
  /** Makes the connection fit for the next write, after one that failed. */
  recover?(error: unknown): Promise<void>
}
