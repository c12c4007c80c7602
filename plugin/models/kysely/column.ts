import { type Field, type FieldType, isJson } from '../../../views-runtime/schema/field.js'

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
  /** The width of an integer or a float. */
  readonly bits?: number
  readonly maxLength?: number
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
}

const storedTypes: Readonly<Record<Storage, FieldType>> = {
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
const refinements: Readonly<Partial<Record<Storage, readonly FieldType[]>>> = {
  integer: ['boolean', 'bigint'],
  number: ['string', 'bigint'],
  text: ['datetime', 'date', 'time', 'array', 'object'],
  date: ['datetime'],
  json: ['array', 'object'],
}

/** The type in which the app gets a column's values. */
export function typeOfColumn({ storage, field }: Column): FieldType {
  return field && refinements[storage]?.includes(field.type) ? field.type : storedTypes[storage]
}

export function holdsJson(column: Column): boolean {
  if (column.storage === 'text' && column.field && isJson(column.field)) return true
  return column.storage === 'json' || ['array', 'object'].includes(typeOfColumn(column))
}
