import { fromDate, toCalendarDateTime } from '@internationalized/date'
import { memoize } from '../../bounded-cache.js'
import { underscore } from '../../words/inflector.js'
import type { Field } from '../field.js'

const dayName = /(^|_)(on|date|birthday|birthdate)$|^date_of_/

/**
 * Whether a field's name suggests that its timestamp stands for a calendar date, which is the same in every time zone.
 */
export function isDateName(name: string): boolean {
  return dayName.test(underscore(name))
}

/** The time zone in which a field's timestamps are shown and typed. */
export function zoneFor(name: string, { format }: Field, timeZone: string): string {
  return timeZone === 'UTC' || format === 'local-date-time' || isDateName(name) ? 'UTC' : timeZone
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
