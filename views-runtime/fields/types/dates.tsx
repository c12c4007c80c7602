import type { ComponentChildren } from 'preact'
import type { Field } from '../field.js'
import {
  fromLocalTime,
  holdsDates,
  isDateString,
  isTime,
  readTimestamp,
  timestampText,
  toLocalTime,
} from '../values/dates.js'
import { formatsOf } from '../values/formats.js'
import type { FieldContext, FieldReading, FieldType, FieldValue, ReadContext } from './field-type.js'

/** Far in the future, so that it meets none of an app's own records. */
function sampleTimestamp(n: number): string {
  return new Date(Date.UTC(2090, 0, 1 + (n % 3000), 12)).toISOString()
}

function readDate(typed: string): FieldReading {
  const text = typed.trim()
  return isDateString(text) ? { value: text } : { error: 'not_a_date' }
}

export const date: FieldType = {
  appliesTo: ({ type }) => type === 'date',
  read: readDate,
  readFileText: readDate,
  control: 'date',
  display: (value, { locale }, next) =>
    typeof value === 'string' && isDateString(value) ? (
      <time datetime={value}>{formatsOf(locale).day(value)}</time>
    ) : (
      next(value)
    ),
  filters: ['gteq', 'lteq'],
  jsonSchema: { type: 'string', format: 'date' },
  sample: (n) => sampleTimestamp(n).slice(0, 10),
}

function readTime(typed: string, { field }: ReadContext): FieldReading {
  const text = typed.trim()
  return isTime(text) ? { value: withPrecision(text, field) } : { error: 'not_a_time' }
}

export const time: FieldType = {
  appliesTo: ({ type }) => type === 'time',
  read: readTime,
  readFileText: readTime,
  control: 'time',
  display(value, { locale }, next) {
    if (typeof value !== 'string' || !isTime(value)) return next(value)
    return <time datetime={value}>{formatsOf(locale).time.format(new Date(`1970-01-01T${value}Z`))}</time>
  },
  filters: ['gteq', 'lteq'],
  jsonSchema: { type: 'string' },
  sample: (n) => `12:${String(n % 60).padStart(2, '0')}`,
}

function readDateAndTime(typed: string, { field, timeZone }: ReadContext): FieldReading {
  const text = typed.trim()
  const clock = readTimestamp(text)
  if (!clock) return { error: 'not_a_datetime' }
  const isZoned = /(?:Z|[+-]\d\d:\d\d)$/.test(text) || field.format === 'local-date-time'
  const timestamp = isZoned ? clock : fromLocalTime(clock, timeZone)
  if (!isZoned && !isDateString(text) && toLocalTime(timestamp, timeZone).getTime() !== clock.getTime())
    return { error: 'skipped_time' }
  const value = timestampFor(field, timestamp, text)
  return { value: typeof value === 'string' ? withPrecision(value, field) : value }
}

function asDate(value: FieldValue): FieldValue {
  return (typeof value === 'string' && readTimestamp(value)) || value
}

/** A `Date` is shown and exported alike in a field of any type, so this only has to make one. */
export const timestamp: FieldType = {
  appliesTo: ({ type }) => type === 'datetime',
  read: readDateAndTime,
  readFileText: readDateAndTime,
  control: (field, name) => (holdsDates(name, field) ? 'date' : 'datetime-local'),
  display: (value, _, next) => next(asDate(value)),
  fileText: (value, _, next) => next(asDate(value)),
  filters: ['gteq', 'lteq'],
  jsonSchema: { type: 'string', format: 'date-time' },
  sample: (n) => sampleTimestamp(n).slice(0, 16),
}

/** JSON Schema's `date-time` must have an offset. */
export const localTimestamp: FieldType = {
  appliesTo: ({ format }) => format === 'local-date-time',
  jsonSchema: { format: undefined },
}

export function isValidDate(value: unknown): value is Date {
  return value instanceof Date && !Number.isNaN(value.getTime())
}

export function displayTimestamp(value: Date, { field, locale, timeZone }: FieldContext): ComponentChildren {
  const formats = formatsOf(locale)
  const format = field.format === 'local-date-time' ? formats.clock.format : formats.timestamp(timeZone)
  return <time datetime={value.toISOString()}>{format(value)}</time>
}

/** As a spreadsheet reads it: `2025-03-09 14:30:00`. */
export function timestampInFile(value: Date, { timeZone }: FieldContext): string {
  return toLocalTime(value, timeZone)
    .toISOString()
    .replace(/T(.{8}).*/, ' $1')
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
