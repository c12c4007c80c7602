import type { Field } from '../field.js'
import { type FieldError, fieldError } from '../form-errors.js'
import { type DecimalMark, decimalMark } from '../values/numbers.js'
import type { FieldReading, FieldValue } from './field-type.js'
import { basicFieldTypes, fieldTypeOf } from './registry.js'

export type Reading = { readonly value: FieldValue } | { readonly error: FieldError }

/** Turns a field type's error, which may be a bare code or message, into one that forms and JSON can show. */
export function worded(reading: FieldReading, locale: string): Reading {
  if ('value' in reading) return reading
  const { error } = reading
  if (typeof error !== 'string') return { error }
  return { error: /^[a-z][a-z\d_]*$/.test(error) ? fieldError(error, locale) : { message: error } }
}

/** Turns one string that is not blank into the field's type. Bounds are left to the schema. */
export function readText(
  typed: string,
  field: Field,
  locale: string,
  timeZone = 'UTC',
  mark: DecimalMark = decimalMark(locale),
): Reading {
  return worded(fieldTypeOf(field).read(typed, { field, locale, timeZone, mark }), locale)
}

/** The same for a stored value or a key, which no person has typed. Undefined where it is not of the field's type. */
export function readStoredText(text: string, field: Field): FieldValue | undefined {
  const reading = basicFieldTypes.of(field).read(text, { field, locale: 'en', timeZone: 'UTC', mark: '.' })
  return 'value' in reading ? reading.value : undefined
}
