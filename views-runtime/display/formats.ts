import { BoundedCache } from '../bounded-cache.js'
import type { Language } from '../languages/catalog.js'

interface Formats {
  /** Takes a `decimalText` or a safe integer, and keeps all its digits. */
  readonly number: { format(decimal: string | number): string }
  readonly day: Intl.DateTimeFormat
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
      day: new Intl.DateTimeFormat(tag, { dateStyle: 'medium', timeZone: 'UTC' }),
      time: new Intl.DateTimeFormat(tag, { timeStyle: 'short', timeZone: 'UTC' }),
      clock: new Intl.DateTimeFormat(tag, { dateStyle: 'medium', timeStyle: 'short', timeZone: 'UTC' }),
      moment: (timeZone) => zones.get(timeZone) ?? zones.keep(timeZone, momentFormat(tag, timeZone)),
    }
    known.set(language, formats)
  }
  return formats
}

/** `Intl` rounds a long fraction, so it only lays the number out, and the fraction is written digit by digit. */
function exactFormat(tag: string): Formats['number'] {
  const layout = new Intl.NumberFormat(tag)
  const digits = Array.from({ length: 10 }, (_, digit) => layout.format(digit))
  return {
    format(decimal) {
      if (typeof decimal === 'number') return layout.format(decimal)
      const [whole, fraction] = decimal.split('.')
      if (fraction === undefined) return layout.format(BigInt(decimal))
      const written = fraction.replace(/\d/g, (digit) => digits[Number(digit)] as string)
      return layout
        .formatToParts(`${whole}.5` as Intl.StringNumericLiteral)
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
