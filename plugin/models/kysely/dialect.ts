import type { Expression, Kysely, RawBuilder } from 'kysely'
import type { RefusalReason } from '../refused-write.js'
import type { Row } from '../store.js'
import type { Column, ColumnDefinition } from './column.js'

/** A Kysely instance whose tables are not known to the compiler. */
export type Database = Kysely<Record<string, Row>>

export type Sql = RawBuilder<unknown>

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

export interface Refusal {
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

/** Everything in which SQLite and PostgreSQL differ. */
export interface Dialect {
  /** Whether a `numeric` column holds more digits than a double. */
  readonly hasExactNumeric: boolean
  /** Undefined where there is no such table. */
  relation(db: Database, table: TableName): Promise<Relation | undefined>
  /** An encoded value, as the driver takes it. */
  parameter(value: unknown, column: Column): unknown
  asText(reference: Sql, column: Column): Sql
  /** The column in the form that compares rightly with parameters. */
  comparable(reference: Sql, column: Column): Sql
  matches(text: Expression<unknown>, predicate: TextPredicate, value: string): Sql
  /** Takes any number of parameters. */
  isAmong(expression: Sql, parameters: readonly unknown[]): Sql
  /** Undefined for an error that is not about a constraint. */
  refusalOf(error: Error): Refusal | undefined
  /** Text in which the columns at fault stand as words. */
  culprits(error: Error, write: FailedWrite): Promise<string>
  /** Runs first in every transaction. */
  prepareToWrite?(transaction: Database): Promise<void>
  /** Makes the connection fit for the next write, after one that failed. */
  recover?(error: unknown): Promise<void>
}
