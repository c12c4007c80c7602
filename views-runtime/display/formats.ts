import { BoundedCache, remembering } from '../bounded-cache.js'
import type { Language } from '../languages/catalog.js'

interface Formats {
  /** Takes a `decimalText` or a safe integer, and keeps all its digits. */
  readonly number: { format(decimal: string | number): string }
  /** Takes a text such as `2025-03-09`. */
  day(day: string): string
  readonly time: Intl.DateTimeFormat
  /** A day and a time of no zone. */
  readonly clock: Intl.DateTimeFormat
  /** With the name of the zone. */
  moment(timeZone: string): (moment: Date) => string
}

const known = new WeakMap<Language, Formats>()

export function formatsOf(language: Language): Formats {
  let formats = known.get(language)
  if (!formats) {
    const { tag } = language
    const zones = new BoundedCache<(moment: Date) => string>()
    formats = {
      number: exactFormat(tag),
      day: dayFormat(tag),
      time: new Intl.DateTimeFormat(tag, { timeStyle: 'short', timeZone: 'UTC' }),
      clock: new Intl.DateTimeFormat(tag, { dateStyle: 'medium', timeStyle: 'short', timeZone: 'UTC' }),
      moment: (timeZone) => zones.get(timeZone) ?? zones.keep(timeZone, momentFormat(tag, timeZone)),
    }
    known.set(language, formats)
  }
  return formats
}

// `Intl` takes longer for a cell than all else does. So it lays out one sample of each shape, and the digits are put in.

/** So many digits, and what follows them. */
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
  const aroundYear = remembering((monthAndDay) => layout.format(new Date(`2020${monthAndDay}`)).split('2020'))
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

/** `Intl` takes no zone name beside a style, so the style's parts are asked for one by one. */
function momentFormat(tag: string, timeZone: string): (moment: Date) => string {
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
