import { sql } from 'kysely'
import type { Sql } from '../sql/expressions.js'
import { type Column, holdsNumbers } from '../values/column.js'
import { exactInteger, isInt64, plainDecimal } from '../values/decimals.js'

/** By the hex of `é`, which leads each selected string and shows the database's encoding. */
const decoders = new Map(
  Object.entries({ C3A9: 'utf-8', E900: 'utf-16le', '00E9': 'utf-16be' }).map(([marker, encoding]) => [
    marker,
    new TextDecoder(encoding, { ignoreBOM: true }),
  ]),
)

/**
 * Any column of SQLite can hold what a driver does not hand over whole. Drivers round a big integer, and libsql cuts a
 * string off at a NUL and ends the process at one that is not UTF-8. So integers travel as `i` and their digits, and
 * strings as hex.
 */
export function sqliteSelected(reference: Sql, column: Column): Sql {
  const marked = sql`case typeof(${reference}) when 'integer' then 'i' || ${reference} when 'text' then hex('é' || ${reference}) else ${reference} end`
  // The column's own collation may be one that this connection lacks.
  return holdsNumbers(column)
    ? sql`iif(+${reference} collate binary between -9e15 and 9e15, ${reference}, ${marked})`
    : marked
}

/** The value that `sqliteSelected` stands for. */
export function sqliteRead(value: unknown): unknown {
  if (typeof value === 'bigint') return exactInteger(value)
  if (typeof value !== 'string') return value
  if (value.startsWith('i')) return exactInteger(value.slice(1))
  return decoders.get(value.slice(0, 4))?.decode(Buffer.from(value.slice(4), 'hex'))
}

/** The integer or float that SQLite holds for a number. */
export function sqliteNumber(value: unknown): number | bigint {
  if (typeof value === 'number') return Number.isSafeInteger(value) ? BigInt(value) : value
  const digits = plainDecimal(value) ?? ''
  return isInt64(digits) ? BigInt(digits) : Number(value)
}

/** libsql ends the process when it is given a boolean, and binds every number as a float: 1 would be the string "1.0". */
export function sqliteParameter(value: unknown, { storage }: Column): unknown {
  if (typeof value === 'boolean') return BigInt(value)
  const isNumber = typeof value === 'number' || (storage === 'number' && plainDecimal(value) !== undefined)
  return isNumber ? sqliteNumber(value) : value
}
