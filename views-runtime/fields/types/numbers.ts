import { memoize } from '../../bounded-cache.js'
import { underscore } from '../../words/inflector.js'
import { type Field, isDecimal } from '../field.js'
import { fieldError } from '../form-errors.js'
import { formatsOf } from '../values/formats.js'
import { decimalText, fitsDouble, readNumber, withMark } from '../values/numbers.js'
import type { FieldContext, FieldReading, FieldType, FieldValue, ReadContext } from './field-type.js'

export function isNumber(value: unknown): value is number | bigint {
  return typeof value === 'number' || typeof value === 'bigint'
}

/** Whether a field's numbers are amounts. Others, such as years, take no thousands separator. */
const isGrouped = memoize((name) => !/(^|_)(id|year|zip|postal|postcode|number)(_|$)/.test(underscore(name)))

export function displayNumber(value: FieldValue, { name, locale }: FieldContext): string {
  if (!isGrouped(name)) return String(value)
  const { number } = formatsOf(locale)
  if (Number.isSafeInteger(value)) return number.format((value as number) + 0)
  const digits = Number.isFinite(Number(value)) && decimalText(String(value))
  return digits ? number.format(digits) : String(value)
}

function readNumeric(typed: string, { field: { type }, locale, mark }: ReadContext): FieldReading {
  const text = typed.trim()
  if ((type === 'integer' || type === 'number') && /^[1-9]\d{0,14}$/.test(text))
    return { value: Number(text) }
  const isWhole = type === 'integer' || type === 'bigint'
  const reading = readNumber(text, mark, isWhole)
  if ('problem' in reading) {
    const values = reading.problem === 'ambiguous_number' ? { decimal: mark } : undefined
    return { error: fieldError(reading.problem, locale, values) }
  }
  const digits = decimalText(reading.digits)
  if (digits === undefined) return { error: 'too_many_digits' }
  if (type === 'string') return { value: digits }
  if (isWhole && /\.0*[1-9]/.test(digits)) return { error: 'not_an_integer' }
  if (type === 'bigint') return { value: BigInt(digits.replace(/\..*/, '')) }
  return fitsDouble(digits) ? { value: Number(digits) } : { error: 'too_many_digits' }
}

function sampleNumber(n: number, { min, max, step = 1 }: Field): number {
  const low = Math.ceil(Math.min(Math.max(min ?? 1, 1), max ?? Number.POSITIVE_INFINITY) / step)
  return (low + (n % (Math.min(Math.floor((max ?? 30_000) / step), low + 30_000) - low + 1 || 1))) * step
}

export const number: FieldType = {
  appliesTo: ({ type }) => type === 'number',
  read: readNumeric,
  readFileText: readNumeric,
  control: 'number',
  display: (value, context, next) => (isNumber(value) ? displayNumber(value, context) : next(value)),
  filters: ['gteq', 'lteq'],
  isNumeric: true,
  jsonSchema: { type: 'number' },
  sample: sampleNumber,
}

export const integer: FieldType = {
  ...number,
  appliesTo: ({ type }) => type === 'integer',
  jsonSchema: { type: 'integer' },
}

export const bigint: FieldType = {
  ...number,
  appliesTo: ({ type }) => type === 'bigint',
  jsonSchema: { type: 'string', format: 'int64' },
  sample: (n, field) => BigInt(sampleNumber(n, field)),
}

/** A number that is held as a string, with all its digits. */
export const decimal: FieldType = {
  ...number,
  appliesTo: isDecimal,
  control: 'text',
  attributes: { inputmode: 'decimal' },
  controlText: (value, { mark }) => withMark(value, mark),
  display: displayNumber,
  jsonSchema: { type: 'string' },
  sample: (n) => String((n % 9) + 1),
}
