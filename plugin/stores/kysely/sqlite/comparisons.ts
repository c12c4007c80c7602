import type { Comparisons } from '../sql/dialect.js'
import { literal, raw, type Sql, sql } from '../sql/fragment.js'
import { anyOf, literals } from '../sql/logic-sql.js'
import { falseWords, readBoolean, trueWords } from '../values/booleans.js'
import { type Column, holdsDecimalTexts, holdsNumbers, typeOfColumn } from '../values/column.js'
import { isPlainId, plainDecimal } from '../values/decimals.js'
import { encode, inOwnForm, unfit } from '../values/encode.js'
import { comparedMoment, isNearSql, momentSql } from './moments.js'
import { sqliteNumber, sqliteParameter } from './values.js'

/** Takes any number of values. */
function isAmong(expression: Sql, values: readonly unknown[]): Sql {
  if (values.length === 1) return sql`${expression} = ${values[0]}`
  // SQLite takes longer to set up `json_each` than to read some hundred numbers.
  if (values.length <= 500 && values.length > 0 && values.every((value) => typeof value === 'bigint'))
    return sql`${expression} in (${raw(values.join(', '))})`
  const texts = values
    .filter((value) => !(value instanceof Buffer))
    .map((value) => (typeof value === 'bigint' ? String(value) : JSON.stringify(value)))
  const blobs = values.filter((value) => Buffer.isBuffer(value)).map((bytes) => `"${bytes.toString('hex')}"`)
  const list = (item: Sql, items: readonly string[]): Sql[] =>
    items.length > 0 ? [sql`${expression} in (select ${item} from json_each(${`[${items.join(',')}]`}))`] : []
  return anyOf([...list(sql`value`, texts), ...list(sql`unhex(value)`, blobs)])
}

/** A text that sorts as the decimal does: the length of its whole part, then its digits, reversed below zero. */
function decimalSql(value: Sql): Sql {
  const unsigned = sql`ltrim(${value}, '+-0')`
  const size = sql`printf('%04d', instr(${unsigned} || '.', '.')) || rtrim(replace(${unsigned}, '.', ''), '0')`
  const reversed = [...'jihgfedcba'].reduce<Sql>(
    (text, letter, digit) => sql`replace(${text}, ${literal(String(digit))}, ${literal(letter)})`,
    size,
  )
  return sql`case when ${value} glob '*[^0-9.+-]*' or ${value} not glob '*[0-9]*' then null
    when ${value} glob '-*[1-9]*' then '-' || ${reversed} || '~' else ${size} end`
}

function decimalsSql(values: readonly unknown[]): Sql {
  const decimals = JSON.stringify(values.flatMap((value) => plainDecimal(value) ?? []))
  return sql`(select ${decimalSql(sql`value`)} from json_each(${decimals}))`
}

function booleanSql(value: Sql): Sql {
  return sql`case when typeof(${value}) in ('integer', 'real') then ${value} <> 0
    when lower(${value}) in ${literals(trueWords)} then 1 when lower(${value}) in ${literals(falseWords)} then 0 end`
}

function comparable(reference: Sql, column: Column): Sql {
  if (typeOfColumn(column) === 'datetime') return momentSql(reference, column)
  if (typeOfColumn(column) === 'boolean') return booleanSql(reference)
  if (holdsDecimalTexts(column)) return decimalSql(reference)
  return column.isUntyped && holdsNumbers(column) ? sql`cast(${reference} as numeric)` : reference
}

/** What the column may hold where it shows this text. A column of any type can hold a value of any other. */
function otherSpellings(text: string, column: Column): unknown[] {
  const { storage, sqlType, isUntyped } = column
  if (text.includes('\0')) return []
  const keepsKinds = isUntyped || storage === 'binary'
  const looksNumeric = /^\s*[+-]?[\d.]+(e[+-]?\d+)?\s*$/i.test(text)
  const isNumber = looksNumeric && String(sqliteNumber(text)) === text
  const mayBeBytes =
    /^(?:[\da-f]{2})*$/.test(text) && !holdsNumbers(column) && !/char|text|clob/.test(sqlType)
  return [
    // SQLite would read `01` as the number 1.
    ...(keepsKinds || !looksNumeric ? [text] : []),
    ...(isNumber && (keepsKinds || holdsNumbers(column)) ? [sqliteNumber(text)] : []),
    ...(mayBeBytes ? [Buffer.from(text, 'hex')] : []),
    ...(storage === 'time' && text.length === 5 ? [`${text}:00`] : []),
  ]
}

/** A `date` column may hold a time too. In the text of a key, that time is not cut off. */
function matchedValue(value: unknown, column: Column): unknown {
  const encoded = encode(value, column)
  const isDayKey = column.storage === 'date' && column.isKey && typeof value === 'string'
  return isDayKey && encoded !== unfit ? value : encoded
}

function spellings(value: unknown, column: Column): unknown[] {
  if (value instanceof Uint8Array) return [Buffer.from(value)]
  const encoded = matchedValue(value, column)
  const others =
    typeof value === 'object' || column.storage === 'json' ? [] : otherSpellings(String(value), column)
  return encoded === unfit ? others : [sqliteParameter(encoded, column), ...others]
}

function isOneOfMoments(reference: Sql, column: Column, values: readonly unknown[]): Sql[] {
  const days = column.storage === 'date' ? values.map((value) => matchedValue(value, column)) : []
  const moments = [...new Set([...values, ...days].flatMap((value) => comparedMoment(value, column) ?? []))]
  const isMoment = isAmong(momentSql(reference, column), moments)
  const [only] = moments
  const isLookup = column.isKey && only !== undefined && moments.length === 1
  return moments.length === 0
    ? []
    : [isLookup ? sql`(${isNearSql(reference, only)} and ${isMoment})` : isMoment]
}

function asStored(reference: Sql, column: Column, values: readonly unknown[]): Sql[] {
  const takesIds = !column.isUntyped && typeOfColumn(column) === 'integer'
  if (takesIds && values.length > 0 && values.every(isPlainId))
    return [isAmong(reference, values.map(BigInt))]
  const all = new Set<unknown>()
  for (const value of values) for (const spelling of spellings(value, column)) all.add(spelling)
  return all.size > 0 ? [isAmong(reference, [...all])] : []
}

function isOneOf(reference: Sql, column: Column, values: readonly unknown[]): Sql {
  const type = typeOfColumn(column)
  const unread = (read: (value: unknown) => unknown): Sql[] =>
    asStored(
      reference,
      column,
      values.filter((value) => read(value) === undefined),
    )

  if (type === 'datetime') {
    const odd = unread((value) => comparedMoment(value, column))
    return anyOf([...isOneOfMoments(reference, column, values), ...odd])
  }
  if (type === 'boolean') {
    const read = (value: unknown): boolean | undefined =>
      typeof value === 'number' ? readBoolean(String(value)) : readBoolean(value)
    const truths = values.flatMap((value) => read(value) ?? []).map(BigInt)
    return anyOf([isAmong(booleanSql(reference), truths), ...unread(read)])
  }
  if (holdsDecimalTexts(column) && !column.isKey)
    return anyOf([sql`${decimalSql(reference)} in ${decimalsSql(values)}`, ...unread(plainDecimal)])
  return anyOf(asStored(reference, column, values))
}

function boundOf(value: unknown, column: Column): unknown {
  if (typeOfColumn(column) === 'datetime')
    return comparedMoment(column.storage === 'date' ? encode(value, column) : value, column)
  if (typeOfColumn(column) === 'boolean')
    return readBoolean(value) === undefined ? undefined : BigInt(!!readBoolean(value))
  // Every row is below 10^30 and above 1.5 or not, although its column could hold neither.
  const number = plainDecimal(inOwnForm(value, column))
  if (holdsDecimalTexts(column)) return number && decimalsSql([number])
  if (holdsNumbers(column) && number) return sqliteNumber(number)
  const encoded = encode(value, column)
  return encoded === unfit ? undefined : sqliteParameter(encoded, column)
}

export const sqliteComparisons: Comparisons = {
  isOneOf,

  compares(reference, column, operator, value) {
    const bound = boundOf(value, column)
    if (bound === undefined) return undefined
    const comparison = sql`${comparable(reference, column)} ${operator} ${bound}`
    if (!column.isUntyped || column.storage !== 'text' || plainDecimal(value) === undefined) return comparison
    return sql`iif(typeof(${reference}) = 'text', ${comparison}, ${reference} ${operator} ${sqliteNumber(value)})`
  },

  sortKey: comparable,

  // lower() would make a text of a number.
  lowerCase: (reference, { isUntyped }) =>
    isUntyped
      ? sql`iif(typeof(${reference}) = 'text', lower(${reference}), ${reference})`
      : sql`lower(${reference})`,
}
