/** The kind of value that a schema holds. How it is read and shown is up to its `FieldType`. */
export type ValueType =
  | 'string'
  | 'integer'
  | 'number'
  | 'bigint'
  | 'boolean'
  /** A date, held as the string `2025-03-09`. */
  | 'date'
  /** A time of day, held as the string `14:30`. */
  | 'time'
  /** A timestamp: a `Date`, or an ISO string where `format` is `date-time`. */
  | 'datetime'
  | 'file'
  | 'array'
  | 'object'
  | 'unknown'

export type Choice = string | number | boolean

/** What a schema says about one value. Forms, input parsing, searches, stores and default views all read this. */
export interface Field {
  readonly type: ValueType
  /**
   * JSON Schema's `format`: `email`, `uri`, `password`, `date-time`, ... A string of the format `decimal` holds a
   * number with all its digits, and an unknown value of the format `json` may be any JSON. A store is told of a
   * column with a text for each language by the format `translated`.
   */
  readonly format?: string
  /** What the schema's metadata says beyond JSON Schema's own keywords, such as `currency`. */
  readonly meta?: Readonly<Record<string, unknown>>
  /** Whether the schema accepts a missing value. */
  readonly optional: boolean
  /** Whether the schema accepts `null`. */
  readonly nullable: boolean
  /** The default. If the schema computes it, each read computes it again. */
  readonly default?: unknown
  readonly choices?: readonly Choice[]
  /** Inclusive bounds of a number. */
  readonly min?: number
  readonly max?: number
  readonly step?: number
  /** Bounds of a string's or an array's length. */
  readonly minLength?: number
  readonly maxLength?: number
  /** The digits that a time must have after its seconds, or -1 where it must have no seconds. */
  readonly precision?: number
  /** Whether its timestamps stand for calendar dates. Undefined where no column says so, and its name is the only clue. */
  readonly isDate?: boolean
  /** The most bytes that a file may have. */
  readonly maxSize?: number
  /** The media types that a file may have. */
  readonly accept?: readonly string[]
  /** Whether a string must match a pattern. An empty one is then assumed to fail. */
  readonly patterned?: boolean
  /** An array's items, or the values of an object that has no fixed `fields`. */
  readonly items?: Field
  /**
   * For JSON that must be an array or an object: the field as that type, for a form that gives its parts their own
   * controls.
   */
  readonly structure?: Field
  /** An object's fields, in the schema's order. Those of a recursive schema lead back to themselves. */
  readonly fields?: ReadonlyMap<string, Field>
}

/** The field that is assumed where a schema says nothing. */
export const unknownField: Field = { type: 'unknown', optional: true, nullable: false }

/** Whether the field is a list of objects: nested rows. */
export function holdsRows(field: Field): boolean {
  return field.type === 'array' && field.items?.type === 'object'
}

/** Whether the field is a number that is held as a string, with all its digits. */
export function isDecimal({ type, format }: Field): boolean {
  return type === 'string' && format === 'decimal'
}

/** Whether the field's shape is free, so that it is written as JSON. */
export function isJson({ type, format }: Field): boolean {
  return type === 'unknown' && format === 'json'
}

const foreignKeyEnding = /(_id|_?Id|_ID|(?<=[\p{Ll}\d])ID)$/u

/** `author_id`, `authorId`, `AuthorID` or `AUTHOR_ID`. */
export function isForeignKeyName(name: string): boolean {
  return foreignKeyEnding.test(name)
}

/** `author`, for `author_id`. */
export function foreignKeyStem(name: string): string | undefined {
  return isForeignKeyName(name) ? name.replace(foreignKeyEnding, '') : undefined
}
