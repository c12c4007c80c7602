import type { Language } from '../texts/catalog.js'

interface Formats {
  readonly number: Intl.NumberFormat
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
      number: new Intl.NumberFormat(tag, { maximumFractionDigits: 20 }),
      day: new Intl.DateTimeFormat(tag, { dateStyle: 'medium', timeZone: 'UTC' }),
      time: new Intl.DateTimeFormat(tag, { timeStyle: 'short', timeZone: 'UTC' }),
      moment: new Intl.DateTimeFormat(tag, { dateStyle: 'medium', timeStyle: 'short', timeZone: 'UTC' }),
    }
    known.set(language, formats)
  }
  return formats
}
