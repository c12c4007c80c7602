import { BoundedCache, memoize } from '../../bounded-cache.js'

const numeral = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d+))?(?:e([+-]?\d+))?$/i

/** Beyond the range of a double, and so of what `Intl` and SQLite take. */
const mostDigits = 330

/** A number in JavaScript's spelling, without its exponent: `1.50e3` is `1500`. Zeros that end a fraction stay. */
export function decimalText(text: string): string | undefined {
  const [, sign, whole, fraction = '', exponent = 0] = numeral.exec(text) ?? []
  if (whole === undefined) return undefined
  const point = whole.length + Number(exponent)
  if (Math.abs(point) > mostDigits || fraction.length > mostDigits) return undefined
  const digits = `${whole}${fraction}`.padEnd(point, '0')
  const before = point > 0 ? digits.slice(0, point).replace(/^0+(?=\d)/, '') : '0'
  const after = point > 0 ? digits.slice(point) : '0'.repeat(-point) + digits
  return `${sign === '-' && /[1-9]/.test(digits) ? '-' : ''}${before}${after && `.${after}`}`
}

/** Whether a JavaScript number gives back every digit of a `decimalText`. */
export function fitsDouble(decimal: string): boolean {
  const shortest = decimal.includes('.') ? decimal.replace(/\.?0+$/, '') : decimal
  return decimalText(String(Number(decimal))) === shortest
}

/** What a number control sends, in every language. */
const machineNumber = /^[+-]?(?:\d+(?:\.\d+)?|\.\d+)(?:e[+-]?\d+)?$/i

const writtenNumbers = {
  '.': /^([+-]?)(\d*|[1-9]\d{0,2}(?:[,\s'’]\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d+))?$/,
  ',': /^([+-]?)(\d*|[1-9]\d{0,2}(?:[.\s'’]\d{3})+)(?:,(\d+))?$/,
}

export type DecimalMark = keyof typeof writtenNumbers

const marks = new BoundedCache<DecimalMark>()

export function decimalMark(locale: string): DecimalMark {
  return marks.get(locale) ?? marks.keep(locale, findDecimalMark(locale))
}

/**
 * In languages with a decimal comma, a form says under this name which mark a control uses. A select or a hidden input
 * sends `1.234` in every language, where a German who types that means 1234.
 */
export const decimalMarkName: (name: string) => string = memoize((name) => `_plain_${name}`)

function findDecimalMark(locale: string): DecimalMark {
  try {
    return (1.5).toLocaleString(locale).includes(',') ? ',' : '.'
  } catch {
    return '.'
  }
}

/** Unicode gives the digits of each script as a run of ten, from zero. */
function digitValue(digit: string): number {
  const code = digit.codePointAt(0) as number
  let start = code
  while (/\p{Nd}/u.test(String.fromCodePoint(start - 1))) start--
  return (code - start) % 10
}

/** Digits and signs as other scripts write them, and without the marks of direction that come with a pasted number. */
function inAscii(typed: string, mark: DecimalMark): string {
  return typed
    .replace(/(?![0-9])\p{Nd}/gu, (digit) => String(digitValue(digit)))
    .replace(/[＋，－．]/g, (sign) => sign.normalize('NFKC'))
    .replace(/\p{Bidi_Control}/gu, '')
    .replace('−', '-')
    .replace('٫', mark)
    .replaceAll('٬', ' ')
}

/** A number with this decimal mark and the separators that go with it, in JavaScript's spelling. */
export function writtenNumber(text: string, mark: DecimalMark): string | undefined {
  const [, sign, whole = '', fraction] = writtenNumbers[mark].exec(text) ?? []
  if (!whole && !fraction) return undefined
  return `${sign}${whole.replace(/\D/g, '') || 0}${fraction ? `.${fraction}` : ''}`
}

/**
 * A number as a person or a number control writes it, in JavaScript's spelling. In German, `1.200` is 1200 from
 * the one and 1.2 from the other, so it is ambiguous unless only whole numbers are wanted.
 */
export function readNumber(
  typed: string,
  mark: DecimalMark,
  whole: boolean,
): { digits: string } | { problem: 'not_a_number' | 'ambiguous_number' } {
  const text = inAscii(typed, mark)
  const written = writtenNumber(text, mark)
  if (machineNumber.test(text)) {
    if (written === undefined || Number(written) === Number(text)) return { digits: text }
    return whole ? { digits: written } : { problem: 'ambiguous_number' }
  }
  if (written !== undefined) return { digits: written }
  const foreign = writtenNumber(text, mark === '.' ? ',' : '.')
  return { problem: foreign === undefined ? 'not_a_number' : 'ambiguous_number' }
}

/** A number as a control shows it: with a language's decimal mark, and without separators. */
export function withMark(number: unknown, mark: DecimalMark): string {
  return String(number).replace(/\.(?=\d+$)/, mark)
}
