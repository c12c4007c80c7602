import { memoize } from '../../bounded-cache.js'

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

/** The formats of a language, by its tag. */
export const formatsOf: (tag: string) => Formats = memoize((tag) => ({
  number: exactFormat(tag),
  day: dayFormat(tag),
  time: new Intl.DateTimeFormat(tag, { timeStyle: 'short', timeZone: 'UTC' }),
  clock: new Intl.DateTimeFormat(tag, { dateStyle: 'medium', timeStyle: 'short', timeZone: 'UTC' }),
  timestamp: memoize((timeZone) => timestampFormat(tag, timeZone)),
}))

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
export function exactFormat(tag: string, options?: Intl.NumberFormatOptions): Formats['number'] {
  const layout = new Intl.NumberFormat(tag, options)
  const digits = Array.from({ length: 10 }, (_, digit) => digit.toLocaleString(tag))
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
