export interface Formats {
  price(euros: number): string
  area(squareMetres: number): string
  day(day: string): string
  moment(moment: Date | undefined): string
}

const known = new Map<string, Formats>()

export function formatsIn(locale: string): Formats {
  const formats = known.get(locale) ?? createFormats(locale === 'en' ? 'en-GB' : locale)
  known.set(locale, formats)
  return formats
}

function createFormats(locale: string): Formats {
  const euros = new Intl.NumberFormat(locale, {
    style: 'currency',
    currency: 'EUR',
    maximumFractionDigits: 0,
  })
  const numbers = new Intl.NumberFormat(locale)
  const days = new Intl.DateTimeFormat(locale, { dateStyle: 'long', timeZone: 'UTC' })
  const moments = new Intl.DateTimeFormat(locale, {
    dateStyle: 'medium',
    timeStyle: 'short',
    timeZone: 'UTC',
  })
  return {
    price: euros.format,
    area: (squareMetres) => `${numbers.format(squareMetres)}\u00a0m²`,
    day: (day) => days.format(new Date(day)),
    moment: (moment) => (moment ? moments.format(moment) : ''),
  }
}
