import { readMoment } from '../../../../views-runtime/fields/values/moments.js'

// A moment is counted in microseconds since 1970 here, which is as fine as either database stores it.

/** How a number counts time is told by its size. Each unit takes over in the year 5138 of the one before. */
export const unixUnits = [
  { below: 1e11, perSecond: 1n },
  { below: 1e14, perSecond: 1_000n },
  { below: 1e17, perSecond: 1_000_000n },
  { below: 1e19, perSecond: 1_000_000_000n },
] as const

/** SQLite's `julianday()`, for the years 1 to 9999. */
export const julian = { first: 1721425.5, last: 5373484.5, epoch: 2440587.5 } as const

export const millisecondsPerDay = 86_400_000

const isJulian = (count: number): boolean => count >= julian.first && count < julian.last

const unitOf = (count: number): bigint | undefined =>
  unixUnits.find(({ below }) => Math.abs(count) < below)?.perSecond

function countedMicroseconds(count: number | bigint): bigint | undefined {
  const number = Number(count)
  if (isJulian(number)) return BigInt(Math.round((number - julian.epoch) * millisecondsPerDay)) * 1000n
  const unit = unitOf(number)
  if (unit === undefined) return undefined
  if (Number.isInteger(number)) return (BigInt(count) * 1_000_000n) / unit
  return BigInt(Math.round(number * (1e6 / Number(unit))))
}

/** Takes a `Date`, a text as in ISO 8601, which without a zone is in UTC, or a number. */
export function microsecondsOf(value: unknown): bigint | undefined {
  if (value instanceof Date) return microsecondsOf(value.toJSON())
  const usual = usualMoment(value)
  if (usual) return BigInt(usual.getTime()) * 1000n
  if (typeof value === 'number' || typeof value === 'bigint') return countedMicroseconds(value)
  if (typeof value !== 'string') return undefined
  if (/^[\d.]{9,}$/.test(value))
    return countedMicroseconds(value.includes('.') ? Number(value) : BigInt(value))
  const moment = readMoment(value.replace(/ (?=[+-]\d\d:\d\d$)/, ''))
  const beyondMilliseconds = /\.\d{3}(\d{1,3})/.exec(value)?.[1] ?? ''
  return moment && BigInt(moment.getTime()) * 1000n + BigInt(beyondMilliseconds.padEnd(3, '0'))
}

/** To the millisecond at most, and in UTC: as JavaScript, SQLite and PostgreSQL write most. */
const usualText =
  /^[1-9]\d{3}-(?:0[1-9]|1[0-2])-(?!00)\d\d[T ](?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d{3})?Z?$/

/** The quick way for most stored moments. Undefined for any other. */
export function usualMoment(value: unknown): Date | undefined {
  if (typeof value !== 'string' || !usualText.test(value)) return undefined
  const pair = (at: number): number => (value.charCodeAt(at) - 48) * 10 + value.charCodeAt(at + 1) - 48
  const day = pair(8)
  const milliseconds = value.length > 22 ? pair(20) * 10 + value.charCodeAt(22) - 48 : 0
  const moment = new Date(
    Date.UTC(pair(0) * 100 + pair(2), pair(5) - 1, day, pair(11), pair(14), pair(17), milliseconds),
  )
  // February 30 has become a day of March.
  return day <= 28 || moment.getUTCDate() === day ? moment : undefined
}

/** A moment in another notation, where it names its zone: `Tue, 02 Jan 2024 03:04:05 GMT`. */
export function looseMoment(value: unknown): Date | undefined {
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

/** A `Date` holds only milliseconds. This one has the rest in its JSON, which is also its text as a key. */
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

/** A moment as a number that counts as `sample` does, or else in seconds. */
export function countLike(microseconds: bigint, sample: unknown, keepsFractions: boolean): number | bigint {
  const count = Number(sample)
  if (isJulian(count) && keepsFractions)
    return Number(microseconds) / 1000 / millisecondsPerDay + julian.epoch
  const unit = unitOf(count) ?? 1n
  return keepsFractions && unit === 1n ? Number(microseconds) / 1e6 : (microseconds * unit) / 1_000_000n
}
