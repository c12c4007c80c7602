import { type Field, isDecimal } from '../field.js'
import type { FieldError } from '../form-errors.js'
import { fieldError } from '../form-errors.js'
import { fromLocalTime, isDateString, isTime, readTimestamp, timestampText, toLocalTime } from './dates.js'
import { type DecimalMark, decimalMark, decimalText, fitsDouble, readNumber } from './numbers.js'

export type Reading = { value: string | number | bigint | boolean | Date } | { error: FieldError }

/** `true` or `false` for the words that checkboxes and people use for them. */
export function readBoolean(value: unknown): boolean | undefined {
  if (typeof value === 'object') return undefined
  if (/^(1|true|on|yes)$/i.test(String(value))) return true
  return /^(0|false|off|no)$/i.test(String(value)) ? false : undefined
}

/** Turns one string that is not blank into the field's type. Bounds are left to the schema. */
export function readText(
  typed: string,
  field: Field,
  locale: string,
  timeZone = 'UTC',
  mark: DecimalMark = decimalMark(locale),
): Reading {
  const refuse = (code: string): Reading => ({ error: fieldError(code, locale) })
  const choice = field.choices?.find((candidate) => String(candidate) === typed)
  if (choice !== undefined) return { value: choice }

  const text = typed.trim()
  if (isDecimal(field)) return readNumeric(text, 'decimal', locale, mark)
  switch (field.type) {
    case 'integer':
    case 'number':
    case 'bigint':
      return readNumeric(text, field.type, locale, mark)
    case 'boolean': {
      const value = readBoolean(text)
      return value === undefined ? refuse('invalid') : { value }
    }
    case 'date':
      return isDateString(text) ? { value: text } : refuse('not_a_date')
    case 'time':
      return isTime(text) ? { value: withPrecision(text, field) } : refuse('not_a_time')
    case 'datetime': {
      const clock = readTimestamp(text)
      if (!clock) return refuse('not_a_datetime')
      const isZoned = /(?:Z|[+-]\d\d:\d\d)$/.test(text) || field.format === 'local-date-time'
      const timestamp = isZoned ? clock : fromLocalTime(clock, timeZone)
      if (!isZoned && !isDateString(text) && toLocalTime(timestamp, timeZone).getTime() !== clock.getTime())
        return refuse('skipped_time')
      const value = timestampFor(field, timestamp, text)
      return { value: typeof value === 'string' ? withPrecision(value, field) : value }
    }
    case 'file':
      return refuse('not_a_file')
    default:
      // PostgreSQL can neither store nor compare a NUL. Browsers send every line break as CRLF.
      return typed.includes('\0') ? refuse('invalid') : { value: typed.replaceAll('\r\n', '\n') }
  }
}

function timestampFor({ format }: Field, timestamp: Date, text: string): Date | string {
  if (format === 'local-date-time') return /T[\d:.]+Z?$/.test(text) ? text : timestampText(timestamp)
  if (format === 'date-time') return /T\d\d:\d\d:[\d.]+[Z+-]/.test(text) ? text : timestamp.toISOString()
  return timestamp
}

/** Adds or drops zeros. A time that is finer than the schema allows is left for the schema to refuse. */
function withPrecision(text: string, { precision }: Field): string {
  if (precision === undefined) return text
  return text.replace(
    /(\d\d:\d\d)(?::(\d\d)(?:\.(\d+))?)?/,
    (time, minutes, seconds = '00', fraction = '') => {
      if (/[1-9]/.test(precision < 0 ? seconds + fraction : fraction.slice(precision))) return time
      if (precision < 0) return minutes
      const digits = fraction.padEnd(precision, '0').slice(0, precision)
      return `${minutes}:${seconds}${digits && `.${digits}`}`
    },
  )
}

function readNumeric(
  text: string,
  type: 'integer' | 'number' | 'bigint' | 'decimal',
  locale: string,
  mark: DecimalMark,
): Reading {
  if ((type === 'integer' || type === 'number') && /^[1-9]\d{0,14}$/.test(text))
    return { value: Number(text) }
  const isWhole = type === 'integer' || type === 'bigint'
  const reading = readNumber(text, mark, isWhole)
  if ('problem' in reading) {
    const values = reading.problem === 'ambiguous_number' ? { decimal: mark } : undefined
    return { error: fieldError(reading.problem, locale, values) }
  }
  const decimal = decimalText(reading.digits)
  if (decimal === undefined) return { error: fieldError('too_many_digits', locale) }
  if (type === 'decimal') return { value: decimal }
  if (isWhole && /\.0*[1-9]/.test(decimal)) return { error: fieldError('not_an_integer', locale) }
  if (type === 'bigint') return { value: BigInt(decimal.replace(/\..*/, '')) }
  return fitsDouble(decimal) ? { value: Number(decimal) } : { error: fieldError('too_many_digits', locale) }
}
