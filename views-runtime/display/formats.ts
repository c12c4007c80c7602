import { BoundedCache, memoize } from '../bounded-cache.js'
import type { Place } from '../core/place.js'
import type { Visit } from '../core/scope.js'
import { type Field, type FieldType, isDecimal } from '../fields/field.js'
import { isDateString, isTime, readTimestamp, zoneFor } from '../fields/values/dates.js'
import { decimalText } from '../fields/values/numbers.js'
import type { Language } from '../languages/catalog.js'
import { escapeHtml } from '../rendering/html.js'
import { choiceLabel } from '../texts/labels.js'
import { underscore } from '../words/inflector.js'

interface Formats {
  /** Takes a `decimalText` or a safe integer, and keeps all its digits. */
  readonly number: { format(decimal: string | number): string }
  /** Formats a date such as `2025-03-09`. */
  day(day: string): string
  readonly time: Intl.DateTimeFormat
  /** Formats a date and time without a time zone. */
  readonly clock: Intl.DateTimeFormat
  /** Formats a timestamp, with the name of the time zone. */
  timestamp(timeZone: string): (timestamp: Date) => string
}

const known = new WeakMap<Language, Formats>()

function formatsOf(language: Language): Formats {
  let formats = known.get(language)
  if (!formats) {
    const { tag } = language
    const zones = new BoundedCache<(timestamp: Date) => string>()
    formats = {
      number: exactFormat(tag),
      day: dayFormat(tag),
      time: new Intl.DateTimeFormat(tag, { timeStyle: 'short', timeZone: 'UTC' }),
      clock: new Intl.DateTimeFormat(tag, { dateStyle: 'medium', timeStyle: 'short', timeZone: 'UTC' }),
      timestamp: (timeZone) => zones.get(timeZone) ?? zones.keep(timeZone, timestampFormat(tag, timeZone)),
    }
    known.set(language, formats)
  }
  return formats
}

// Formatting with `Intl` would dominate the time of a table cell. So `Intl` formats one sample of each shape, and the
// real digits are substituted.

/** A number of digits, and the separator that follows them. */
interface Run {
  readonly length: number
  readonly after: string
}

function runsIn(sample: string): Run[] {
  return Array.from(sample.matchAll(/(?=.)(\d*)(\D*)/gs), ([, digits = '', after = '']) => ({
    length: digits.length,
    after,
  }))
}

/** Takes a safe integer. */
function wholeFormat(layout: Intl.NumberFormat): (number: number) => string {
  if (layout.resolvedOptions().numberingSystem !== 'latn') return layout.format
  const shapes: Run[][] = []
  return (number) => {
    if (number < 0) return layout.format(number)
    const digits = `${number}`
    shapes[digits.length] ??= runsIn(layout.format(10 ** (digits.length - 1)))
    let text = ''
    let used = 0
    for (const { length, after } of shapes[digits.length] as Run[]) {
      text += digits.slice(used, used + length) + after
      used += length
    }
    return text
  }
}

function dayFormat(tag: string): Formats['day'] {
  const layout = new Intl.DateTimeFormat(tag, { dateStyle: 'medium', timeZone: 'UTC' })
  const isGregorian = layout.resolvedOptions().calendar === 'gregory'
  const aroundYear = memoize((monthAndDay) => layout.format(new Date(`2020${monthAndDay}`)).split('2020'))
  return (day) => {
    const around = isGregorian && day >= '1600' ? aroundYear(day.slice(4)) : []
    return around.length === 2 ? around[0] + day.slice(0, 4) + around[1] : layout.format(new Date(day))
  }
}

/** `Intl` rounds a long fraction, so it only lays the number out, and the fraction is written digit by digit. */
function exactFormat(tag: string): Formats['number'] {
  const layout = new Intl.NumberFormat(tag)
  const digits = Array.from({ length: 10 }, (_, digit) => layout.format(digit))
  const whole = wholeFormat(layout)
  return {
    format(decimal) {
      if (typeof decimal === 'number') return whole(decimal)
      const [integer, fraction] = decimal.split('.')
      if (fraction === undefined) return layout.format(BigInt(decimal))
      const written = fraction.replace(/\d/g, (digit) => digits[Number(digit)] as string)
      return layout
        .formatToParts(`${integer}.5` as Intl.StringNumericLiteral)
        .map(({ type, value }) => (type === 'fraction' ? written : value))
        .join('')
    },
  }
}

/** `Intl` does not allow `timeZoneName` together with `dateStyle`, so the style's parts are listed one by one. */
function timestampFormat(tag: string, timeZone: string): (timestamp: Date) => string {
  const month = new Intl.DateTimeFormat(tag, { dateStyle: 'medium' })
    .formatToParts(0)
    .find(({ type }) => type === 'month')
  const digits = /^\d\d$/.test(month?.value ?? '') ? '2-digit' : undefined
  const parts = {
    year: 'numeric',
    month: digits ?? 'short',
    day: digits ?? 'numeric',
    hour: 'numeric',
    minute: '2-digit',
  } as const
  return new Intl.DateTimeFormat(tag, { ...parts, timeZone, timeZoneName: 'short' }).format
}

/** Numbers that are no amounts, and take no thousands separator. */
const ungrouped = /(^|_)(id|year|zip|postal|postcode|number)(_|$)/

export function isNumber(value: unknown): value is number | bigint {
  return typeof value === 'number' || typeof value === 'bigint'
}

const time = (written: string, shown: string): string => `<time datetime="${written}">${shown}</time>`

/**
 * Returns a function that formats a field's scalar values as HTML. A value of an unexpected type is shown as a plain
 * string.
 */
export function plainWriter(
  visit: Visit,
  place: Place,
  name: string,
  field: Field,
): (value: unknown) => string {
  const formats = formatsOf(visit.language)
  const takes = (...types: FieldType[]): boolean => field.type === 'unknown' || types.includes(field.type)
  const [takesBooleans, takesNumbers] = [takes('boolean'), takes('integer', 'number', 'bigint')]
  const holdsDecimals = isDecimal(field)
  let isGrouped: boolean | undefined
  let formatTimestamp: ((timestamp: Date) => string) | undefined
  return (value) => {
    if (field.choices || (typeof value === 'boolean' && takesBooleans))
      return escapeHtml(choiceLabel(visit, place, name, value))
    if (holdsDecimals || (takesNumbers && isNumber(value))) {
      isGrouped ??= !ungrouped.test(underscore(name))
      if (isGrouped && Number.isSafeInteger(value)) return formats.number.format((value as number) + 0)
      const decimal = isGrouped && Number.isFinite(Number(value)) && decimalText(String(value))
      return decimal ? formats.number.format(decimal) : escapeHtml(String(value))
    }
    if (typeof value === 'string') {
      if (field.type === 'date' && isDateString(value)) return time(value, formats.day(value))
      if (field.type === 'time' && isTime(value))
        return time(value, formats.time.format(new Date(`1970-01-01T${value}Z`)))
    }
    const timestamp =
      value instanceof Date ? value : field.type === 'datetime' && readTimestamp(String(value))
    if (!timestamp || Number.isNaN(timestamp.getTime())) return escapeHtml(String(value))
    formatTimestamp ??=
      field.format === 'local-date-time'
        ? formats.clock.format
        : formats.timestamp(zoneFor(name, field, visit.timeZone))
    return time(timestamp.toISOString(), formatTimestamp(timestamp))
  }
}
