import { type CalendarDate, parseDate, startOfMonth, startOfWeek } from '@internationalized/date'
import { isDateString, readTimestamp, toLocalTime } from '../../../views-runtime/fields/values/dates.js'
import type { Period } from '../../../views-runtime/search/aggregates.js'

// Days, weeks and months of the calendar. Each is named by its first day, as in `2025-03-01`, and a week starts on Monday.

const starts: Readonly<Record<Period, (date: CalendarDate) => CalendarDate>> = {
  day: (date) => date,
  week: (date) => startOfWeek(date, 'en', 'mon'),
  month: startOfMonth,
}

/** The period that a day lies in, or the one that is `offset` periods later. */
export function periodOf(period: Period, day: string, offset = 0): string {
  return starts[period](parseDate(day))
    .add({ [`${period}s`]: offset })
    .toString()
}

export function lastDayOf(period: Period, day: string): string {
  return periodOf('day', periodOf(period, day, 1), -1)
}

/** The day on which a timestamp falls in a time zone. A date is that day in every zone. */
export function dayOf(value: unknown, timeZone: string): string | undefined {
  if (typeof value === 'string' && isDateString(value)) return value
  const timestamp = value instanceof Date ? value : readTimestamp(String(value))
  return timestamp && toLocalTime(timestamp, timeZone).toISOString().slice(0, 10)
}

export function todayIn(timeZone: string): string {
  return dayOf(new Date(), timeZone) as string
}
