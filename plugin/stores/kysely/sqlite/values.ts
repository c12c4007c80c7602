import { sql } from 'kysely'
import type { Sql } from '../sql/dialect.js'
import type { Column } from '../values/column.js'
import { exactInteger, isInt64, plainDecimal } from '../values/decimals.js'

const mark = '\x01'

/** By the bytes of the `é` that is put before a text, which show how the database encodes it. */
const decoders = new Map(
  Object.entries({ C3A9: 'utf-8', E900: 'utf-16le', '00E9': 'utf-16be' }).map(([bytes, encoding]) => [
    bytes,
    new TextDecoder(encoding, { ignoreBOM: true }),
  ]),
)

/**
 * Any column of SQLite can hold what a driver does not hand over whole: it rounds a big integer, and libsql cuts a
 * text off at a NUL and ends the process at one that is not UTF-8. Such values travel as marked text.
 */
export function sqliteSelected(reference: Sql): Sql {
  const isUnsafe = sql`${reference} not between -9007199254740991 and 9007199254740991`
  const isUnusual = sql`(${reference} glob '*[^ -~]*' or instr(${reference}, char(0)))`
  return sql`case
    when typeof(${reference}) = 'integer' and ${isUnsafe} then char(1) || 'i' || ${reference}
    when typeof(${reference}) = 'text' and ${isUnusual} then char(1) || hex('é' || ${reference})
    else ${reference} end`
}

/** The value that `sqliteSelected` stands for. */
export function sqliteRead(value: unknown): unknown {
  if (typeof value === 'bigint') return exactInteger(value)
  if (typeof value !== 'string' || !value.startsWith(mark)) return value
  if (value[1] === 'i') return BigInt(value.slice(2))
  const decoder = decoders.get(value.slice(1, 5))
  return decoder ? decoder.decode(Buffer.from(value.slice(5), 'hex')) : value
}

/** The integer or float that SQLite holds for a number. */
export function sqliteNumber(value: unknown): number | bigint {
  const digits = plainDecimal(value) ?? ''
  const isInteger = isInt64(digits) && (typeof value !== 'number' || Number.isSafeInteger(value))
  return isInteger ? BigInt(digits) : Number(value)
}

/** libsql ends the process when it is given a boolean, and binds every number as a float: 1 would be the text "1.0". */
export function sqliteParameter(value: unknown, { storage }: Column): unknown {
  if (typeof value === 'boolean') return BigInt(value)
  const isNumber = typeof value === 'number' || (storage === 'number' && plainDecimal(value) !== undefined)
  return isNumber ? sqliteNumber(value) : value
}
