import type { Field } from './field.js'
import { fieldError } from './field-error.js'
import type { FieldError } from './form-errors.js'
import { isDay, isTime, momentText, readMoment } from './moments.js'
import { decimalMark, readNumber } from './read-number.js'

export type Reading = { value: string | number | bigint | boolean | Date } | { error: FieldError }

/** `true` or `false` for the words that checkboxes and people use for them. */
export function readBoolean(value: unknown): boolean | undefined {
  if (typeof value === 'object') return undefined
  if (/^(1|true|on|yes)$/i.test(String(value))) return true
  return /^(0|false|off|no)$/i.test(String(value)) ? false : undefined
}

/** Turns one string that is not blank into the field's type. Bounds are left to the schema. */
export function readText(typed: string, field: Field, locale: string): Reading {
  const refuse = (code: string): Reading => ({ error: fieldError(code, locale) })
  const choice = field.choices?.find((candidate) => String(candidate) === typed)
  if (choice !== undefined) return { value: choice }

  const text = typed.trim()
  switch (field.type) {
    case 'integer':
    case 'number':
    case 'bigint':
      return readNumeric(text, field.type, locale)
    case 'boolean': {
      const value = readBoolean(text)
      return value === undefined ? refuse('invalid') : { value }
    }
    case 'date':
      return isDay(text) ? { value: text } : refuse('not_a_date')
    case 'time':
      return isTime(text) ? { value: text } : refuse('not_a_time')
    case 'datetime': {
      const moment = readMoment(text)
      return moment ? { value: momentFor(field, moment, text) } : refuse('not_a_datetime')
    }
    case 'file':
      return refuse('not_a_file')
    default:
      // PostgreSQL can neither store nor compare a NUL. Browsers send every line break as CRLF.
      return typed.includes('\0') ? refuse('invalid') : { value: typed.replaceAll('\r\n', '\n') }
  }
}

function momentFor({ format }: Field, moment: Date, text: string): Date | string {
  if (format === 'local-date-time') return /T[\d:.]+Z?$/.test(text) ? text : momentText(moment)
  if (format === 'date-time') return /T\d\d:\d\d:[\d.]+[Z+-]/.test(text) ? text : moment.toISOString()
  return moment
}

function readNumeric(text: string, type: 'integer' | 'number' | 'bigint', locale: string): Reading {
  const reading = readNumber(text, locale, type !== 'number')
  if ('problem' in reading) {
    const values = reading.problem === 'ambiguous_number' ? { decimal: decimalMark(locale) } : undefined
    return { error: fieldError(reading.problem, locale, values) }
  }
  const { digits } = reading
  const value = Number(digits)
  const whole = /^[+-]?\d+(?=(\.0+)?$)/.exec(digits)?.[0]
  if (!Number.isFinite(value)) return { error: fieldError('too_many_digits', locale) }
  if (type === 'bigint' && whole) return { value: BigInt(whole) }
  if (type === 'bigint' || (type === 'integer' && !Number.isInteger(value))) {
    return { error: fieldError('not_an_integer', locale) }
  }
  const rounded = whole && !Number.isSafeInteger(value) && String(value) !== whole
  return rounded ? { error: fieldError('too_many_digits', locale) } : { value }
}
