import { isJulian, isoText, julian, millisecondsPerDay, unitOf } from './timestamps.js'

const perSecond = {
  seconds: 1n,
  milliseconds: 1_000n,
  microseconds: 1_000_000n,
  nanoseconds: 1_000_000_000n,
} as const

type NumberFormat = keyof typeof perSecond | 'fractional seconds' | 'julian day'

/**
 * How a timestamp is written where its column's type leaves that open: as Unix time, or as a string in UTC. After the
 * seconds, `.SSS` is a fraction of three digits, `[.SSSSSS]` one of six that is left out where it is zero, and `.F` one
 * without trailing zeros. A zone such as `Z` or `+00:00` may follow.
 */
export type TimestampFormat = NumberFormat | `YYYY-MM-DD${' ' | 'T'}HH:mm:ss${string}`

export const isoFormat = 'YYYY-MM-DDTHH:mm:ss.SSSZ'

const textFormat = /^YYYY-MM-DD([T ])HH:mm:ss(\.S{1,9}|\[\.S{1,9}\]|\.F|)(Z| ?\+00:00|)$/
const timestampText = /^\d{4}-\d\d-\d\d([T ])\d\d:\d\d:\d\d(?:\.(\d{1,9}))?(Z| ?[+-]\d\d:\d\d|)$/

export function isNumberFormat(format: string | undefined): format is NumberFormat {
  return Object.hasOwn(perSecond, format ?? '') || format === 'fractional seconds' || format === 'julian day'
}

export function isTimestampFormat(format: unknown): format is TimestampFormat {
  return typeof format === 'string' && (isNumberFormat(format) || textFormat.test(format))
}

/** The first of those that occur most often, leaving undefined aside. */
export function mostCommon<Value>(values: readonly (Value | undefined)[]): Value | undefined {
  const counts = new Map<Value, number>()
  for (const value of values) if (value !== undefined) counts.set(value, (counts.get(value) ?? 0) + 1)
  return [...counts].sort(([, a], [, b]) => b - a)[0]?.[0]
}

function numberFormatOf(counts: readonly number[]): NumberFormat {
  const count = Math.max(...counts)
  const hasFractions = !counts.every(Number.isInteger)
  if (hasFractions && isJulian(count)) return 'julian day'
  const units = Object.keys(perSecond) as (keyof typeof perSecond)[]
  const unit = units.find((each) => perSecond[each] === unitOf(count)) ?? 'seconds'
  return unit === 'seconds' && hasFractions ? 'fractional seconds' : unit
}

/** Django and Rails write six digits, or none for a whole second. They compare strings, so `.000000` would not match. */
function fractionFormatOf(fractions: readonly string[]): string {
  const [length, ...others] = new Set(fractions.filter(Boolean).map((digits) => digits.length))
  if (length === undefined) return ''
  if (others.length > 0) return '.F'
  const digits = `.${'S'.repeat(length)}`
  const writesZero = fractions.includes('0'.repeat(length))
  return !writesZero && (length === 6 || fractions.includes('')) ? `[${digits}]` : digits
}

/** The format that most of some stored values have. Undefined where none is a timestamp. */
export function timestampFormatOf(values: readonly unknown[]): TimestampFormat | undefined {
  const counts = values
    .filter((value) => typeof value === 'number' || typeof value === 'bigint')
    .map(Number)
    .filter((count) => count >= 1 && count < 1e19)
  const texts = values.flatMap((value) => {
    const [, separator, fraction = '', zone = ''] = timestampText.exec(String(value)) ?? []
    return separator ? { outline: `${separator}HH:mm:ss%${zone.replace(/[+-].*/, '+00:00')}`, fraction } : []
  })
  if (counts.length > 0 && counts.length >= texts.length) return numberFormatOf(counts)
  const usual = mostCommon(texts.map(({ outline }) => outline))
  const fractions = texts.filter(({ outline }) => outline === usual).map(({ fraction }) => fraction)
  return usual
    ? (`YYYY-MM-DD${usual.replace('%', fractionFormatOf(fractions))}` as TimestampFormat)
    : undefined
}

export function timestampAsNumber(microseconds: bigint, format: NumberFormat): number | bigint {
  if (format === 'julian day') return Number(microseconds) / 1000 / millisecondsPerDay + julian.epoch
  if (format === 'fractional seconds') return Number(microseconds) / 1e6
  return (microseconds * perSecond[format]) / 1_000_000n
}

/** A format without a fraction drops it, unless the value must stay exact. No other loses a digit. */
export function timestampAsText(microseconds: bigint, format: TimestampFormat, isExact: boolean): string {
  const [, separator, fraction = '', zone] = textFormat.exec(format) ?? []
  const iso = isoText(microseconds)
  const digits = fraction || isExact ? iso.slice(20, -1).replace(/0+$/, '') : ''
  const width = digits || fraction.startsWith('.') ? fraction.replace(/[^S]/g, '').length : 0
  const padded = digits.padEnd(width, '0')
  return `${iso.slice(0, 10)}${separator}${iso.slice(11, 19)}${padded && `.${padded}`}${zone}`
}
