import { decimalText, fitsDouble } from '../../../../views-runtime/fields/values/numbers.js'
import { type Column, elementOf } from './column.js'

/** A number without an exponent and without needless zeros. Undefined for what is no number. */
export function plainDecimal(value: unknown): string | undefined {
  const text = typeof value === 'object' ? undefined : decimalText(String(value))
  return text?.includes('.') ? text.replace(/\.?0+$/, '') : text
}

/** With zeros added, up to `scale` digits after the point. */
export function padded(decimal: string, scale = 0): string {
  const [whole = '', fraction = ''] = decimal.split('.')
  return scale > fraction.length ? `${whole}.${fraction.padEnd(scale, '0')}` : decimal
}

const scaleOf = (decimal: string): number => decimal.split('.')[1]?.length ?? 0

/** A decimal as a whole number of its last digit's unit, once it is padded to `scale`. */
const unitsOf = (decimal: string, scale: number): bigint => BigInt(padded(decimal, scale).replace('.', ''))

/** The exact sum, without needless zeros. */
export function sumOf(decimals: readonly string[]): string {
  const scale = decimals.reduce((most, decimal) => Math.max(most, scaleOf(decimal)), 0)
  const units = decimals.reduce((sum, decimal) => sum + unitsOf(decimal, scale), 0n)
  return plainDecimal(`${units}e-${scale}`) as string
}

/** An average has at most so many more digits after the point than its sum. */
const averageDigits = 12

/** Rounds halves away from zero. Zeros at its end stay as far as the sum has digits. */
export function averageOf(sum: string, count: number): string {
  const scale = scaleOf(sum) + averageDigits
  const doubled = (2n * unitsOf(sum, scale)) / BigInt(count)
  const units = (doubled + (doubled < 0n ? -1n : 1n)) / 2n
  return padded(plainDecimal(`${units}e-${scale}`) as string, scaleOf(sum))
}

/** A number where that is exact, and else a bigint. */
export function exactInteger(value: string | bigint): number | bigint {
  const number = Number(value)
  return Number.isSafeInteger(number) ? number : BigInt(value)
}

export function isInt64(decimal: string): boolean {
  return /^-?\d+$/.test(decimal) && BigInt.asIntN(64, BigInt(decimal)) === BigInt(decimal)
}

/** Whether a column of floats gives back every digit of a decimal. */
export function fitsFloat(decimal: string, { bits, holdsInt64 }: Column): boolean {
  if (bits !== 32) return fitsDouble(decimal) || (holdsInt64 === true && isInt64(decimal))
  const number = Number(decimal)
  const shortest = [1, 2, 3, 4, 5, 6, 7, 8, 9]
    .map((digits) => Number(Math.fround(number).toPrecision(digits)))
    .find((candidate) => Math.fround(candidate) === Math.fround(number))
  return plainDecimal(shortest) === decimal
}

/** Whether a decimal has more digits than its column's scale, to which PostgreSQL would round it silently. SQLite would keep them. */
export function wouldRound(value: unknown, column: Column): boolean {
  const element = elementOf(column)
  if (element && Array.isArray(value))
    return value.some((item) => wouldRound(item, Array.isArray(item) ? column : element))
  // A float such as 0.1 + 0.2 has digits that nobody meant.
  const meant = typeof value === 'number' ? Number(value.toPrecision(15)) : value
  const decimal = plainDecimal(meant)
  if (decimal === undefined || column.scale === undefined) return false
  const [whole = '', fraction = ''] = decimal.split('.')
  return /[1-9]/.test(`${whole}${fraction}`.slice(Math.max(whole.length + column.scale, 0)))
}
