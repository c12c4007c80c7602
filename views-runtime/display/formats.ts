import type { Language } from '../languages/catalog.js'

interface Formats {
  /** Takes a `decimalText`, and keeps all its digits. */
  readonly number: { format(decimal: string): string }
  readonly day: Intl.DateTimeFormat
  readonly time: Intl.DateTimeFormat
  readonly moment: Intl.DateTimeFormat
}

const known = new WeakMap<Language, Formats>()

/** Moments are shown in UTC, as forms show them. */
export function formatsOf(language: Language): Formats {
  let formats = known.get(language)
  if (!formats) {
    const { tag } = language
    formats = {
      number: exactFormat(tag),
      day: new Intl.DateTimeFormat(tag, { dateStyle: 'medium', timeZone: 'UTC' }),
      time: new Intl.DateTimeFormat(tag, { timeStyle: 'short', timeZone: 'UTC' }),
      moment: new Intl.DateTimeFormat(tag, { dateStyle: 'medium', timeStyle: 'short', timeZone: 'UTC' }),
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
