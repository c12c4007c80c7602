import type { Field } from '../fields/field.js'
import type { FieldError } from '../fields/form-errors.js'
import type { Submitted } from '../fields/values/submitted.js'
import type { RowRules } from './shown/match-rows.js'

/** One submitted value, made ready for the schema, with what is needed to make sense of the schema's answer. */
export interface Input {
  readonly field: Field
  /** Where its errors go. It counts removed rows, which the schema never sees. */
  readonly path: string
  value: unknown
  /** What the record holds in its place. */
  readonly stored?: unknown
  /** An object's values by name, or a list's by their place in `value`. */
  readonly children?: ReadonlyMap<string, Input>
  /** Nobody edited it, so the value is the record's: it was not sent, or came back as the form showed it. */
  kept?: 'unsent' | 'untouched'
  /** It does not have to pass the schema. */
  readonly isExcused?: boolean
  /** It comes from a number control, which writes a decimal point in every language. */
  readonly isPlainNumber?: boolean
  /** What was sent for an object. */
  readonly sent?: Submitted
  /** The stored object that it edits. */
  readonly saved?: Submitted
  /** It comes from a form that says what it showed. */
  readonly isTracked?: boolean
  /** Of a translated field, whose own value is the default language's: the texts in the others. */
  readonly translations?: ReadonlyMap<string, Input>
  /** The `id` of a nested row. */
  readonly id?: unknown
  /** The saved rows that are taken out of a list. */
  readonly removed?: readonly RemovedRow[]
}

export interface RemovedRow extends Pick<Input, 'path' | 'sent' | 'saved' | 'id'> {
  /** The number of sent rows before it that stay. */
  readonly after: number
}

/** The place of a value in what is being read, and what holds there. */
export interface Spot extends RowRules {
  readonly field: Field
  readonly path: string
  readonly stored?: unknown
  /** Inside a record or a row that is known to be new, where nothing can have been saved. */
  readonly isNew?: boolean
  /** Inside a form that says what it showed. */
  readonly isTracked?: boolean
  /** The stored value is still the one that the form showed. */
  readonly isAsShown?: boolean
  /** Inside a record whose `lock_version` guards it as a whole. */
  readonly isVersioned?: boolean
  /** Inside a JSON body, where an empty text is a value and no emptied control. */
  readonly isExact?: boolean
  /** That of a moment without an offset. */
  readonly timeZone?: string
}

export interface Reader {
  readonly locale: string
  /** That of a form which names none. */
  readonly timeZone: string
  /** Values of the record itself that come from the server: under the input, and over it. */
  readonly built: Submitted
  readonly set: Submitted
  read(raw: unknown, spot: Spot): Input
  refuse(path: string, error: FieldError): void
}

/** A spot inside another, which inherits what holds for the whole form, record or column. */
export function spotBelow(
  { isInColumn, isNew, isTracked, isVersioned, isExact, timeZone }: Partial<Spot>,
  own: Omit<Spot, 'isTracked' | 'isVersioned' | 'isExact' | 'timeZone' | 'isAsShown'>,
): Spot {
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
