import { fromDate, toCalendarDateTime } from '@internationalized/date'
import { memoize } from '../../bounded-cache.js'
import { underscore } from '../../words/inflector.js'
import type { Field } from '../field.js'

// A timestamp without an offset is read and written as UTC here, so that the server's time zone never changes a value.

const momentPattern = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d{1,9})?)?)(Z|[+-]\d\d:\d\d)?)?$/

/** Whether the string is a date that exists, such as `2025-03-09`. */
export function isDateString(text: string): boolean {
  if (!/^(?!0000)\d{4}-(?:0[1-9]|1[0-2])-(?!00)\d\d$/.test(text)) return false
  const day = (text.charCodeAt(8) - 48) * 10 + text.charCodeAt(9) - 48
  // `Date` alone turns February 30 into March 2.
  return day <= 28 || new Date(text).getUTCDate() === day
}

export function isTime(text: string): boolean {
  return /^([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d{1,9})?)?$/.test(text)
}

/** Parses a date, or a date and time with or without an offset. */
export function readTimestamp(text: string): Date | undefined {
  const [, day, time = '00:00', offset = 'Z'] = momentPattern.exec(text) ?? []
  if (!day || !isDateString(day) || !isTime(time)) return undefined
  const timestamp = new Date(`${day}T${time}${offset}`)
  return Number.isNaN(timestamp.getTime()) ? undefined : timestamp
}

/** Formats a timestamp for a `datetime-local` control, with seconds only if they are not zero. */
export function timestampText(timestamp: Date): string {
  return timestamp.toISOString().replace(/(:00)?\.000Z$|Z$/, '')
}

/** Formats a time for a `time` control: `09:30:00` becomes `09:30`. */
export function timeText(time: string): string {
  return time.replace(/^(.{5}):00$/, '$1')
}

/**
 * Formats a date for a `date` control. Drivers return a date as midnight in the server's time zone, which counts as
 * that date.
 */
export function dateText(timestamp: Date): string {
  const local = new Date(timestamp.getTime() - timestamp.getTimezoneOffset() * 60_000).toISOString()
  return (local.endsWith('T00:00:00.000Z') ? local : timestamp.toISOString()).slice(0, -14)
}

/**
 * A control may show less than a value holds: only the date of a timestamp, or no offset. The form then sends the
 * whole value under this name, and it is kept if the control is not edited.
 */
export const originalName: (name: string) => string = memoize((name) => `_original_${name}`)

/** Whether a control still shows what it was given for `original`. */
export function showsOriginal(typed: string, original: string, timeZone: string): boolean {
  const timestamp = readTimestamp(original)
  if (!timestamp) return false
  return isDateString(typed)
    ? typed === dateText(timestamp)
    : readTimestamp(typed)?.getTime() === toLocalTime(timestamp, timeZone).getTime()
}

const dayName = /(^|_)(on|date|birthday|birthdate)$|^date_of_/

/** Whether a field's timestamps stand for calendar dates, which are the same in every time zone. */
export function holdsDates(name: string, { format, isDate }: Field): boolean {
  return format === 'date' || (isDate ?? (format !== 'date-time' && dayName.test(underscore(name))))
}

/** The time zone in which a field's timestamps are shown and typed. */
export function zoneFor(name: string, field: Field, timeZone: string): string {
  return timeZone === 'UTC' || field.format === 'local-date-time' || holdsDates(name, field)
    ? 'UTC'
    : timeZone
}

/** Whether a timestamp has a time of day, which a `date` control would lose. */
export function hasTime(timestamp: Date): boolean {
  const isMidnight = (offset: number): boolean => (timestamp.getTime() - offset * 60_000) % 86_400_000 === 0
  return !isMidnight(0) && !isMidnight(timestamp.getTimezoneOffset())
}

/** A form sends the zone that a control is in under this name. */
export const zoneName: (name: string) => string = memoize((name) => `_zone_${name}`)

const known = new Set(['UTC'])

export function isTimeZone(name: unknown): name is string {
  if (typeof name !== 'string') return false
  try {
    if (!known.has(name))
      known.add(new Intl.DateTimeFormat('en', { timeZone: name }).resolvedOptions().timeZone)
    return true
  } catch {
    return false
  }
}

/** The local time in a time zone at a timestamp, as a `Date` whose UTC fields hold that local time. */
export function toLocalTime(timestamp: Date, timeZone: string): Date {
  return timeZone === 'UTC' ? timestamp : new Date(timestamp.getTime() + fromDate(timestamp, timeZone).offset)
}

/**
 * The timestamp of a local time. Of an ambiguous time it is the earlier, and a time that daylight saving skips is
 * moved forward.
 */
export function fromLocalTime(clock: Date, timeZone: string): Date {
  return timeZone === 'UTC' ? clock : toCalendarDateTime(fromDate(clock, 'UTC')).toDate(timeZone)
}

const lastTimestamp = Date.parse('9999-12-31T23:59:59.999Z')

/** The first instant of a day, or of one some days later, as a field of dates or timestamps holds it. */
export function startOfDay(day: string, { type, format }: Field, timeZone: string, later = 0): Date | string {
  const clock = new Date(Math.min(Date.parse(day) + later * 86_400_000, lastTimestamp))
  if (type === 'date') return clock.toISOString().slice(0, 10)
  const timestamp = new Date(Math.min(fromLocalTime(clock, timeZone).getTime(), lastTimestamp))
  if (format === 'local-date-time') return timestampText(timestamp)
  return format === 'date-time' ? timestamp.toISOString() : timestamp
}
