import type { RawBuilder } from 'kysely'
import type { Database, DeclaredKey, TableName } from '../../stores/kysely/sql/dialect.js'
import type { Column } from '../../stores/kysely/values/column.js'

export interface CatalogColumn extends Column {
  /** Its default as a string, where that is a constant. */
  readonly constant?: string
  /** The only values that its enum or a check lets it hold. */
  readonly choices?: readonly string[]
  /** The SQL type of a foreign key to it, where that must match its own exactly. */
  readonly referringType?: string
  /** Whether it is declared as an array of arrays. */
  readonly isNested?: boolean
  /** Some of the values in its first rows, as they are stored. */
  readonly samples: readonly unknown[]
  /** Whether it is a string that must not be null, and some row holds an empty one. */
  readonly holdsBlanks?: boolean
}

export interface ForeignKey {
  readonly columns: readonly string[]
  readonly table: string
  readonly references: readonly string[]
  readonly onDelete?: DeclaredKey['onDelete']
  /** Whether no constraint declares it. */
  readonly isGuessed?: boolean
}

/** A table or a view. Its own columns go by the names that the app has for them. */
export interface CatalogTable {
  /** As `kyselyStore` takes it: with its schema where that is not on the search path. */
  readonly name: string
  readonly sqlName: TableName
  readonly isView: boolean
  /** Whether any column may hold a value of any type, so that only its rows tell how a timestamp is written. */
  readonly hasLooseTypes: boolean
  /** What is wrong with it or its rows, as sentences. */
  readonly faults: readonly string[]
  /** Whether a store refuses to write to it. */
  readonly isReadOnly: boolean
  readonly columns: readonly CatalogColumn[]
  /** Its unique keys, the primary key first. */
  readonly keys: readonly (readonly string[])[]
  readonly foreignKeys: readonly ForeignKey[]
}

/** What the generator guessed, left out or narrowed, for its report. */
export interface Omission {
  readonly subject: string
  readonly reason: string
}

export interface ListedTable extends TableName {
  /** Why no resource can be generated for it. */
  readonly skipReason?: string
}

/** What the generator needs of a table beyond what the store reads. Columns go by their `sqlName`. */
export interface TableDetails {
  readonly columns: ReadonlyMap<string, Partial<CatalogColumn>>
  readonly uniqueKeys: readonly (readonly string[])[]
  readonly faults?: readonly string[]
}

/** The queries in which databases differ. */
export interface CatalogReader {
  /** Makes the database refuse every write of the current transaction. */
  readonly forbidWrites: RawBuilder<unknown>
  list(db: Database): Promise<ListedTable[]>
  details(db: Database, table: TableName, columns: readonly Column[]): Promise<TableDetails>
}

export function fullName({ schema, name }: TableName): string {
  return schema ? `${schema}.${name}` : name
}
