import { type Field, isDecimal, isJson, type ValueType } from '../../../../views-runtime/fields/field.js'
import type { TimestampFormat } from './timestamp-formats.js'

/** The kinds of SQL type that need a treatment of their own. */
export type Storage =
  | 'integer'
  | 'number'
  | 'boolean'
  | 'text'
  | 'uuid'
  | 'date'
  | 'time'
  | 'timestamp'
  | 'json'
  | 'array'
  | 'binary'
  | 'other'

/** What the database says of a column. */
export interface ColumnDefinition {
  /** As the database spells it. */
  readonly sqlName: string
  readonly storage: Storage
  /** In lower case. On PostgreSQL, without domains and arrays. */
  readonly sqlType: string
  readonly nullable: boolean
  readonly generated: boolean
  readonly defaulted: boolean
  readonly sortable: boolean
  /** Whether it may identify a row: it is in a unique index or a foreign key, or is a timestamp in a table without a key. */
  readonly isKey: boolean
  /** It has no type of its own, as a sum in a view of SQLite. */
  readonly isUntyped?: boolean
  /** Its type is for amounts of money. It gets no index, since comparing it may need a cast that no index takes. */
  readonly isCurrency?: boolean
  /** An enum's name, as it stands in SQL, and its values. */
  readonly enumType?: string
  readonly labels?: readonly string[]
  /** The width of an integer or a float. */
  readonly bits?: number
  readonly isUnsigned?: boolean
  /** Whether a column of floats keeps 64-bit integers exact, as SQLite's `numeric` does. */
  readonly holdsInt64?: boolean
  readonly maxLength?: number
  readonly isTooLongToIndex?: boolean
  /** What compares its strings, where columns with different ones cannot be compared. */
  readonly collation?: string
  readonly isForeignKey?: boolean
  /** What fills it where an insert gives no value. They are given where an insert cannot return its row. */
  readonly isAutoIncrement?: boolean
  readonly defaultSql?: string
  /** The digits that it keeps of a fraction of a second. */
  readonly secondDigits?: number
  /** The digits that a decimal has after its point. */
  readonly scale?: number
  /** The names of the domains that its type is made of, and of the table's checks that read it. */
  readonly domains?: readonly string[]
  readonly checks?: readonly string[]
  /** What an array holds. */
  readonly element?: ColumnDefinition
}

export interface Column extends ColumnDefinition {
  /** As the app spells it. Kysely's `CamelCasePlugin` makes that differ from `sqlName`. */
  readonly name: string
  /** The schema's field of the same name. */
  readonly field?: Field
  /** One of its stored values, where its type leaves open how booleans or times of day are written. */
  readonly sample?: unknown
  /** Undefined where its type decides, or where nothing does. */
  readonly timestampFormat?: TimestampFormat
}

const storedTypes: Readonly<Record<Storage, ValueType>> = {
  integer: 'integer',
  number: 'number',
  boolean: 'boolean',
  text: 'string',
  uuid: 'string',
  date: 'date',
  time: 'time',
  timestamp: 'datetime',
  json: 'unknown',
  array: 'array',
  binary: 'unknown',
  other: 'string',
}

/** The types that a schema can ask of a column in place of the column's own. */
const refinements: Readonly<Partial<Record<Storage, readonly ValueType[]>>> = {
  integer: ['boolean', 'bigint', 'datetime'],
  number: ['string', 'bigint', 'datetime'],
  text: ['boolean', 'datetime', 'date', 'time', 'array', 'object'],
  date: ['datetime'],
  json: ['array', 'object'],
}

/** What a column without a type is taken for, by the type of its field. */
const untypedStorages: Readonly<Partial<Record<ValueType, Storage>>> = {
  integer: 'integer',
  bigint: 'integer',
  number: 'number',
  boolean: 'boolean',
}

/** A column with its field, which decides what the database leaves open. */
export function columnFor(definition: ColumnDefinition, name: string, field: Field | undefined): Column {
  const column = { ...definition, name, field }
  const asked = field && (isDecimal(field) ? 'number' : untypedStorages[field.type])
  if (asked && definition.isUntyped) return { ...column, storage: asked, bits: 64 }
  // A boolean with a width is a small integer, such as `tinyint(1)`.
  if (definition.storage === 'boolean' && definition.bits && asked && asked !== 'boolean')
    return { ...column, storage: 'integer' }
  return definition.isCurrency && definition.storage === 'other' && asked === 'number'
    ? { ...column, storage: 'number' }
    : column
}

/** What a column of SQL arrays holds. */
export function elementOf({ element, name, field }: Column): Column | undefined {
  return element && columnFor(element, name, field?.items)
}

export function holdsNumbers({ storage }: Column): boolean {
  return storage === 'integer' || storage === 'number'
}

export function holdsDecimals({ field }: Column): boolean {
  return field !== undefined && isDecimal(field)
}

/** Whether it holds decimals as strings, which do not compare as numbers. Only so does SQLite keep more than 15 digits. */
export function holdsDecimalTexts(column: Column): boolean {
  return column.storage === 'text' && holdsDecimals(column)
}

/** The type in which the app gets a column's values. */
export function typeOfColumn(column: Column): ValueType {
  const { storage, field } = column
  // A `created_at` that no schema mentions stays the number that it is.
  if (!field || (field.format === 'timestamp' && holdsNumbers(column))) return storedTypes[storage]
  if (holdsNumbers(column) && isDecimal(field)) return 'string'
  if (storage === 'text' && isJson(field)) return 'unknown'
  return refinements[storage]?.includes(field.type) ? field.type : storedTypes[storage]
}

export function holdsJson(column: Column): boolean {
  const type = typeOfColumn(column)
  return type === 'array' || type === 'object' || (type === 'unknown' && column.storage !== 'binary')
}

export function isTranslated({ field }: Column): boolean {
  return field?.format === 'translated'
}
