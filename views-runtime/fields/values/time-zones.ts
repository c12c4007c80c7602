import { fromDate, toCalendarDateTime } from '@internationalized/date'
import { remembering } from '../../bounded-cache.js'
import { underscore } from '../../words/inflector.js'
import type { Field } from '../field.js'

const dayName = /(^|_)(on|date|birthday|birthdate)$|^date_of_/

/** Whether a name says that its moment stands for a day of the calendar, which is the same in every zone. */
export function namesDay(name: string): boolean {
  return dayName.test(underscore(name))
}

/** The zone in which people read and type a field's moments. */
export function zoneFor(name: string, { format }: Field, timeZone: string): string {
  return timeZone === 'UTC' || format === 'local-date-time' || namesDay(name) ? 'UTC' : timeZone
}

/** A form sends the zone that a control is in under this name. */
export const zoneName: (name: string) => string = remembering((name) => `_zone_${name}`)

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

/** What a zone's clocks show at a moment, as the moment at which those of UTC show the same. */
export function clockAt(moment: Date, timeZone: string): Date {
  return timeZone === 'UTC' ? moment : new Date(moment.getTime() + fromDate(moment, timeZone).offset)
}

/** The inverse. Of two such moments it gives the first, and for a time that the clocks skip one just after. */
export function momentAt(clock: Date, timeZone: string): Date {
  return timeZone === 'UTC' ? clock : toCalendarDateTime(fromDate(clock, 'UTC')).toDate(timeZone)
}
