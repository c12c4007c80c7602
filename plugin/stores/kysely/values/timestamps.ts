import { readTimestamp } from '../../../../views-runtime/fields/values/dates.js'

// A timestamp is counted in microseconds since 1970 here, which is as fine as either database stores it.

/** The unit of a Unix time is told by its size: a number that would lie beyond the year 5138 is in the next finer unit. */
export const unixUnits = [
  { below: 1e11, perSecond: 1n },
  { below: 1e14, perSecond: 1_000n },
  { below: 1e17, perSecond: 1_000_000n },
  { below: 1e19, perSecond: 1_000_000_000n },
] as const

/** SQLite's `julianday()`, for the years 1 to 9999. */
export const julian = { first: 1721425.5, last: 5373484.5, epoch: 2440587.5 } as const

export const millisecondsPerDay = 86_400_000

export const isJulian = (count: number): boolean => count >= julian.first && count < julian.last

export const unitOf = (count: number): bigint | undefined =>
  unixUnits.find(({ below }) => Math.abs(count) < below)?.perSecond

function countedMicroseconds(count: number | bigint): bigint | undefined {
  const number = Number(count)
  if (isJulian(number)) return BigInt(Math.round((number - julian.epoch) * millisecondsPerDay)) * 1000n
  const unit = unitOf(number)
  if (unit === undefined) return undefined
  if (Number.isInteger(number)) return (BigInt(count) * 1_000_000n) / unit
  return BigInt(Math.round(number * (1e6 / Number(unit))))
}

/** Takes a `Date`, an ISO 8601 string, which without a zone is in UTC, or a number. */
export function microsecondsOf(value: unknown): bigint | undefined {
  if (value instanceof Date) return microsecondsOf(value.toJSON())
  if (typeof value === 'number' || typeof value === 'bigint') return countedMicroseconds(value)
  if (typeof value !== 'string') return undefined
  if (/^[\d.]{9,}$/.test(value))
    return countedMicroseconds(value.includes('.') ? Number(value) : BigInt(value))
  const timestamp = readTimestamp(value.replace(/ (?=[+-]\d\d:\d\d$)/, ''))
  const beyondMilliseconds = /\.\d{3}(\d{1,3})/.exec(value)?.[1] ?? ''
  return timestamp && BigInt(timestamp.getTime()) * 1000n + BigInt(beyondMilliseconds.padEnd(3, '0'))
}

/** A timestamp in another notation, where it names its zone: `Tue, 02 Jan 2024 03:04:05 GMT`. */
export function parseLooseTimestamp(value: unknown): Date | undefined {
  const namesZone = typeof value === 'string' && /\d\d:\d\d.*(?:GMT|UTC|Z$|[+-]\d\d(?::?\d\d)?$)/.test(value)
  return namesZone && !Number.isNaN(Date.parse(value)) ? new Date(value) : undefined
}

const remainder = (microseconds: bigint): bigint => ((microseconds % 1000n) + 1000n) % 1000n

export function dateAt(microseconds: bigint): Date {
  return new Date(Number((microseconds - remainder(microseconds)) / 1000n))
}

/** As `toISOString` writes it, with three more digits where there are any. */
export function isoText(microseconds: bigint): string {
  const rest = remainder(microseconds)
  return dateAt(microseconds)
    .toISOString()
    .replace('Z', rest === 0n ? 'Z' : `${String(rest).padStart(3, '0')}Z`)
}

/** A `Date` holds only milliseconds. This one gives its microseconds in `toJSON`, from which a key's string is made. */
export function exactDateAt(microseconds: bigint): Date {
  const date = dateAt(microseconds)
  if (remainder(microseconds) === 0n) return date
  const time = date.getTime()
  return Object.defineProperty(date, 'toJSON', {
    value(this: Date): string {
      return this.getTime() === time ? isoText(microseconds) : Date.prototype.toJSON.call(this)
    },
  })
}
