import { sql } from 'kysely'
import type { Column } from './column.js'
import { exactInteger, isInt64, plainDecimal } from './decimals.js'
import type { Sql } from './dialect.js'

const mark = '\x01'

/**
 * Any column of SQLite can hold what a driver does not hand over whole: it rounds a big integer, and libsql cuts a
 * text off at a NUL and ends the process at one that is not UTF-8. Such values travel as marked text.
 */
export function sqliteSelected(reference: Sql): Sql {
  const isUtf8 = sql`hex('a') = '61'`
  const isPlain = sql`${reference} not glob '*[^ -~]*' and instr(${reference}, char(0)) = 0`
  return sql`case typeof(${reference})
    when 'integer' then iif(${reference} between -9007199254740991 and 9007199254740991,
      ${reference}, char(1) || 'i' || ${reference})
    when 'text' then iif(${isPlain}, ${reference},
      char(1) || iif(${isUtf8}, 'x' || hex(${reference}), 't' || ${reference}))
    else ${reference} end`
}

/** The value that `sqliteSelected` stands for. */
export function sqliteRead(value: unknown): unknown {
  if (typeof value === 'bigint') return exactInteger(value)
  if (typeof value !== 'string' || !value.startsWith(mark)) return value
  const text = value.slice(2)
  if (value[1] === 'i') return BigInt(text)
  return value[1] === 'x' ? Buffer.from(text, 'hex').toString() : text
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
