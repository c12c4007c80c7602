export type FieldType =
  | 'string'
  | 'integer'
  | 'number'
  | 'bigint'
  | 'boolean'
  /** A day, held as the string `2025-03-09`. */
  | 'date'
  /** A time of day, held as the string `14:30`. */
  | 'time'
  /** A moment: a `Date`, or an ISO string where `format` is `date-time`. */
  | 'datetime'
  | 'file'
  | 'array'
  | 'object'
  | 'unknown'

export type Choice = string | number | boolean

/** What a schema says about one value. Forms, input parsing, searches, stores and default views all read this. */
export interface Field {
  readonly type: FieldType
  /**
   * JSON Schema's `format`: `email`, `uri`, `password`, `date-time`, ... A string of the format `decimal` holds a
   * number with all its digits, and an unknown value of the format `json` may be any JSON. A store is told of a
   * column with a text for each language by the format `translated`.
   */
  readonly format?: string
  /** The schema takes its absence. */
  readonly optional: boolean
  /** The schema takes `null`. */
  readonly nullable: boolean
  /** Computed anew at each reading, where the schema computes it. */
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
  /** The media types that a file may have. */
  readonly accept?: readonly string[]
  /** A string must match a pattern, so an empty one will hardly do. */
  readonly patterned?: boolean
  /** An array's items, or the values of an object that has no fixed `fields`. */
  readonly items?: Field
  /** Of JSON that must be a list or an object: the same as that, for a form that gives its parts controls of their own. */
  readonly structure?: Field
  /** An object's fields, in the schema's order. Those of a recursive schema lead back to themselves. */
  readonly fields?: ReadonlyMap<string, Field>
}

/** Stands in where a schema says nothing. */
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
