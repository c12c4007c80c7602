import { type Sql, sql } from '../sql/fragment.js'
import { type Column, holdsNumbers } from '../values/column.js'
import { exactInteger, isInt64, plainDecimal } from '../values/decimals.js'

/** Those of a function. */
export const mostArguments = 127

const wideDecoders = new Map(
  Object.entries({ E900: 'utf-16le', '00E9': 'utf-16be' }).map(([bytes, encoding]) => [
    bytes,
    new TextDecoder(encoding, { ignoreBOM: true }),
  ]),
)

/** Most texts fit, and need no buffer of their own. */
const scratch = Buffer.alloc(65_536)

/** `sample` is the hex of `é`, which shows how the database encodes texts. */
export function textOfHex(hex: string, sample = 'C3A9'): string {
  const bytes = hex.length > scratch.length * 2 ? Buffer.alloc(hex.length / 2) : scratch
  const end = bytes.write(hex, 'hex')
  const wide = sample[0] === 'C' ? undefined : wideDecoders.get(sample)
  return wide ? wide.decode(bytes.subarray(0, end)) : bytes.toString(undefined, 0, end)
}

/**
 * Any column of SQLite can hold what a driver does not hand over whole: it rounds a big integer, and libsql cuts a
 * text off at a NUL and ends the process at one that is not UTF-8. So big integers travel as digits, and texts as hex.
 * A test for the few texts that need it would take SQLite longer to compile than the rest of a query.
 */
export function sqliteSelected(reference: Sql, column: Column): Sql {
  const marked = sql`case typeof(${reference}) when 'integer' then 'i' || ${reference} when 'text' then hex('é' || ${reference}) else ${reference} end`
  return holdsNumbers(column)
    ? sql`iif(+${reference} between -9e15 and 9e15, ${reference}, ${marked})`
    : marked
}

/** The value that `sqliteSelected` stands for. */
export function sqliteRead(value: unknown): unknown {
  if (typeof value === 'bigint') return exactInteger(value)
  if (typeof value !== 'string') return value
  return value[0] === 'i' ? exactInteger(value.slice(1)) : textOfHex(value.slice(4), value.slice(0, 4))
}

/** The integer or float that SQLite holds for a number. */
export function sqliteNumber(value: unknown): number | bigint {
  if (typeof value === 'number') return Number.isSafeInteger(value) ? BigInt(value) : value
  const digits = plainDecimal(value) ?? ''
  return isInt64(digits) ? BigInt(digits) : Number(value)
}

/** libsql ends the process when it is given a boolean, and binds every number as a float: 1 would be the text "1.0". */
export function sqliteParameter(value: unknown, { storage }: Column): unknown {
  if (typeof value === 'boolean') return BigInt(value)
  const isNumber = typeof value === 'number' || (storage === 'number' && plainDecimal(value) !== undefined)
  return isNumber ? sqliteNumber(value) : value
}
