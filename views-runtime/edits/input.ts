import type { Field } from '../fields/field.js'
import type { FieldError } from '../fields/form-errors.js'
import type { DecimalMark } from '../fields/values/numbers.js'
import type { Submitted } from '../fields/values/submitted.js'
import type { RowRules } from './match-rows.js'

/** One submitted value, converted for the schema, with what is needed to interpret the schema's result. */
export interface Input {
  readonly field: Field
  /** The path that its errors are reported under. Row indexes include removed rows, which the schema never sees. */
  readonly path: string
  value: unknown
  /** The record's stored value at this path. */
  readonly stored?: unknown
  /** An object's values by name, or a list's by their place in `value`. */
  readonly children?: ReadonlyMap<string, Input>
  /** Set if the value is the stored one, because the field was not submitted, or was submitted unchanged. */
  kept?: 'unsent' | 'untouched'
  /** Whether the schema's errors about this value are ignored. */
  readonly isExcused?: boolean
  /** The decimal mark that its form has named. */
  readonly mark?: DecimalMark
  /** What was sent for an object. */
  readonly sent?: Submitted
  /** The stored object that it edits. */
  readonly saved?: Submitted
  /** Whether the value comes from a form that sent `_shown`. */
  readonly isTracked?: boolean
  /** For a translated field, the values in the other languages. `value` is that of the default language. */
  readonly translations?: ReadonlyMap<string, Input>
  /** The `id` of a nested row. */
  readonly id?: unknown
  /** For the ids of a many-to-many that came as changes: the ids that the value takes the place of. Other links stay. */
  readonly replaces?: readonly unknown[]
  /** The saved rows that are taken out of a list. */
  readonly removed?: readonly RemovedRow[]
}

export interface RemovedRow extends Pick<Input, 'path' | 'sent' | 'saved' | 'id'> {
  /** The number of sent rows before it that stay. */
  readonly after: number
}

/** The position of a value in the input, and the settings that apply there. */
export interface Position extends RowRules {
  readonly field: Field
  readonly path: string
  readonly stored?: unknown
  /** Inside a record or a row that is known to be new, where nothing can have been saved. */
  readonly isNew?: boolean
  /** Inside a form that sent `_shown`. */
  readonly isTracked?: boolean
  /** The stored value is still the one that the form showed. */
  readonly isAsShown?: boolean
  /** Inside a record whose `lock_version` guards it as a whole. */
  readonly isVersioned?: boolean
  /** Inside a JSON body, where an empty text is a value and no emptied control. */
  readonly isExact?: boolean
  /** The time zone of a timestamp that has no offset. */
  readonly timeZone?: string
  /** The decimal mark of a number, where its form has named one. */
  readonly mark?: DecimalMark
}

export interface Reader {
  readonly locale: string
  /** The time zone to use if the form sends none. */
  readonly timeZone: string
  /** Values that the server gives the record. The input overrides `built`, and `set` overrides the input. */
  readonly built: Submitted
  readonly set: Submitted
  read(raw: unknown, position: Position): Input
  refuse(path: string, error: FieldError): void
}

/** The position of a nested value. It inherits the settings of the whole form, record or column. */
export function positionBelow(
  { isInColumn, isNew, isTracked, isVersioned, isExact, timeZone }: Partial<Position>,
  own: Omit<Position, 'isTracked' | 'isVersioned' | 'isExact' | 'timeZone' | 'isAsShown'>,
): Position {
  return {
    isTracked,
    isVersioned,
    isExact,
    timeZone,
    ...own,
    isInColumn: own.isInColumn ?? isInColumn,
    isNew: own.isNew ?? isNew,
  }
}

const exact = new WeakSet<object>()

/**
 * Marks an object or array as parsed from JSON, so that form conventions, such as an empty string meaning null, do not
 * apply to it.
 */
export function markExact(value: object): void {
  exact.add(value)
}

export function isExact(value: unknown): boolean {
  return exact.has(value as object)
}
