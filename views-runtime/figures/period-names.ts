import { memoize } from '../bounded-cache.js'
import type { Period } from '../search/aggregates.js'

export interface PeriodNames {
  /** `month` */
  readonly unit: string
  /** `March 2025`, for the period that starts on a day. With `last`, all those up to that one. */
  full(start: string, last?: string): string
  /** `Mar`, or among more than twelve months `Mar 2025`. */
  short(start: string, among: number): string
}

const sixDays = 6 * 86_400_000

const names = memoize((key): PeriodNames => {
  const [locale, period] = key.split(' ') as [string, Period]
  // The periods are Gregorian, whatever calendar the language prefers.
  const format = (options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat =>
    new Intl.DateTimeFormat(locale, { ...options, timeZone: 'UTC', calendar: 'gregory' })
  const full = format(period === 'month' ? { month: 'long', year: 'numeric' } : { dateStyle: 'medium' })
  const short = format({ month: 'short', day: period === 'month' ? undefined : 'numeric' })
  const withYear = format({ month: 'short', year: 'numeric' })
  return {
    unit:
      new Intl.DisplayNames(locale, { type: 'dateTimeField' }).of(
        period === 'week' ? 'weekOfYear' : period,
      ) ?? period,
    full(start, last = start) {
      const end = Date.parse(last) + (period === 'week' ? sixDays : 0)
      return full.formatRange(Date.parse(start), end)
    },
    short: (start, among) => (period === 'month' && among > 12 ? withYear : short).format(Date.parse(start)),
  }
})

export function periodNames(locale: string, period: Period): PeriodNames {
  return names(`${locale} ${period}`)
}
