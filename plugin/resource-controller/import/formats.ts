import { memoize } from '../../../views-runtime/bounded-cache.js'
import { type DecimalMark, writtenNumber } from '../../../views-runtime/fields/values/numbers.js'
import { foldText } from '../../../views-runtime/search/typed-text.js'

/**
 * One way in which a column may write its numbers or dates. It gives a cell's text as our own export spells it, or
 * undefined where the text cannot be meant that way.
 */
export type Format = (text: string) => string | undefined

/** By the name under which a person or a script chooses one. */
export type Formats = Readonly<Record<string, Format>>

export const asItIs: Formats = { text: (text) => text }

/** Whatever stands around the digits, such as a currency, is left to the field's type. */
function numberFormat(mark: DecimalMark): Format {
  return (typed) => {
    // Accountants write a negative amount as (5) or 5-.
    const text = typed.replace(/^\((.*)\)$|^(.*\d)-$/, '-$1$2')
    const [digits] = /[.,]?\d[\d.,\s'’]*(?<=\d)/.exec(text.slice(0, 400)) ?? []
    if (digits === undefined) return text
    const number = writtenNumber(digits, mark)
    return number && text.replace(digits, number)
  }
}

export const numberFormats: Formats = { point: numberFormat('.'), comma: numberFormat(',') }

const twoDigits = (number: number | string): string => String(number).padStart(2, '0')

/** `2:30 PM` as `14:30`. */
function clockTime(text: string): string {
  const [, hour, rest, half] = /^(\d\d?)(:[\d:.]+)\s*(?:([ap])\.?m\.?)?$/i.exec(text) ?? []
  if (hour === undefined || (half && Number(hour) > 12)) return text
  return twoDigits(half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : hour) + rest
}

export const timeFormats: Formats = { time: clockTime }

/** The names of the months, long and short, as they stand in a date. */
const monthNames = memoize((language) =>
  Array.from({ length: 12 }, (_, index) =>
    (['long', 'short'] as const).map((month) => {
      const format = new Intl.DateTimeFormat(language, { day: 'numeric', month, timeZone: 'UTC' })
      const part = format.formatToParts(Date.UTC(2001, index)).find(({ type }) => type === 'month')
      return foldText(part?.value ?? '').replace('.', '')
    }),
  ),
)

function monthNumber(name: string, languages: readonly string[]): number | undefined {
  const folded = foldText(name)
  const isMeant = (names: string[]): boolean => names.some((each) => each.startsWith(folded))
  const months = new Set(languages.map((tag) => monthNames(tag).findIndex(isMeant) + 1).filter(Boolean))
  return months.size === 1 ? [...months][0] : undefined
}

const datePattern =
  /^(\d{1,4}|\p{L}{3,12})([-/.年년 ]{1,2})(\d\d?|\p{L}{3,12})[-/.,月월 ]{1,2}(\d{1,4})[.日일]?(?:(?:,? +|T)(\d.*))?$/u

/** A year of two digits lies in this century, or else `isPast`: in the last hundred years. */
function dateFormat(isDayFirst: boolean, isPast: boolean, languages: readonly string[]): Format {
  const thisYear = new Date().getUTCFullYear()
  return (text) => {
    const compact = text.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3').replace(/\s/g, ' ')
    const [, first = '', separator = '', second = '', third = '', time] = datePattern.exec(compact) ?? []
    if (first === '') return text
    // Nobody writes the month first with points, and a month's name leaves no doubt.
    const startsWithDay = /^\d/.test(first) && (isDayFirst || separator[0] === '.' || /^\D/.test(second))
    const [year, month, day] = /^\d{4}/.test(first)
      ? [first, second, third]
      : startsWithDay
        ? [third, second, first]
        : [third, first, second]
    const century = isPast && 2000 + Number(year) > thisYear ? '19' : '20'
    const date = [
      year.length === 2 ? century + year : year,
      twoDigits(/^\d/.test(month) ? month : (monthNumber(month, languages) ?? 0)),
      twoDigits(day),
    ].join('-')
    return time ? `${date} ${clockTime(time)}` : date
  }
}

export function dateFormats(languages: readonly string[]): Formats {
  return {
    dmy: dateFormat(true, false, languages),
    mdy: dateFormat(false, false, languages),
    'dmy-past': dateFormat(true, true, languages),
    'mdy-past': dateFormat(false, true, languages),
  }
}
