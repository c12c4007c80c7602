import { sql } from 'kysely'
import { decimalText, fitsDouble } from '../../../views-runtime/schema/decimal.js'
import { isDecimal } from '../../../views-runtime/schema/field.js'
import type { Column } from './column.js'
import type { Dialect, Sql } from './dialect.js'

/** Whether the column would store another number than the decimal that it is given. */
export function wouldRound(value: unknown, column: Column, { hasExactNumeric }: Dialect): boolean {
  if (column.storage !== 'number' || !column.field || !isDecimal(column.field)) return false
  const decimal = typeof value === 'string' ? decimalText(value) : undefined
  if (decimal === undefined) return false
  if (!hasExactNumeric || column.sqlType !== 'numeric') return !fitsDouble(decimal)
  const [whole = '', fraction = ''] = decimal.split('.')
  const kept = Math.max(whole.length + (column.scale ?? fraction.length), 0)
  return /[1-9]/.test(`${whole}${fraction}`.slice(kept))
}

/** Text is the only way in which SQLite keeps more than 15 digits. It does not compare as the number does. */
export function holdsDecimalText({ storage, field }: Column): boolean {
  return storage === 'text' && field !== undefined && isDecimal(field)
}

/** Stand for the digits 0 to 9 of a negative number, which sort the other way round. */
const mirrored = 'jihgfedcba'

/** Text that compares as the decimal does: its sign, the length of its whole part, and its significant digits. */
export function decimalKey(decimal: string): string {
  const size = decimal.replace(/^[-+0]+/, '')
  const length = size.search(/\D|$/)
  const digits = size.replaceAll('.', '').replace(/0+$/, '')
  if (!decimal.startsWith('-') || digits === '') return `${5000 + length}${digits}`
  return `${4999 - length}${digits.replace(/\d/g, (digit) => mirrored.charAt(Number(digit)))}z`
}

/** The `decimalKey` of a column, in SQL that both databases read. */
export function decimalKeySql(reference: Sql): Sql {
  const size = sql`ltrim(${reference}, '-+0')`
  const length = sql`(length(${size}) - length(ltrim(${size}, '0123456789')))`
  const digits = sql`rtrim(replace(${size}, '.', ''), '0')`
  const mirror = [...mirrored].reduce<Sql>(
    (text, letter, digit) => sql`replace(${text}, ${sql.lit(String(digit))}, ${sql.lit(letter)})`,
    digits,
  )
  return sql`case when ${reference} like '-%' and ${digits} <> ''
    then cast(4999 - ${length} as text) || ${mirror} || 'z'
    else cast(5000 + ${length} as text) || ${digits} end`
}
