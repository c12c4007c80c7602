import { sql } from 'kysely'
import { ignoredRanges } from '../../../../views-runtime/search/typed-text.js'
import type { Comparisons } from '../sql/dialect.js'
import type { Sql } from '../sql/expressions.js'
import { anyOf, literals, never, standardComparisons } from '../sql/expressions.js'
import { type CharacterRange, charactersIn } from '../sql/loose-pattern.js'
import { falseWords, readBoolean, trueWords } from '../values/booleans.js'
import { type Column, holdsDecimalTexts, holdsNumbers, typeOfColumn } from '../values/column.js'
import { plainDecimal } from '../values/decimals.js'
import { encode, inColumnsForm, unfit } from '../values/encode.js'
import { comparedTimestamp, isNearSql, timestampSql } from './timestamps.js'
import { sqliteNumber, sqliteParameter } from './values.js'

/** Takes any number of values: they travel as JSON in one parameter. */
function isAmong(expression: Sql, values: readonly unknown[]): Sql {
  if (values.length === 1) return sql`${expression} = ${values[0]}`
  const texts = values
    .filter((value) => !(value instanceof Buffer))
    .map((value) => (typeof value === 'bigint' ? String(value) : JSON.stringify(value)))
  const blobs = values.filter((value) => Buffer.isBuffer(value)).map((bytes) => `"${bytes.toString('hex')}"`)
  const list = (item: Sql, items: readonly string[]): Sql[] =>
    items.length > 0 ? [sql`${expression} in (select ${item} from json_each(${`[${items.join(',')}]`}))`] : []
  return anyOf([...list(sql`value`, texts), ...list(sql`unhex(value)`, blobs)])
}

/** A string that sorts as the decimal does: the length of its whole part, then its digits, inverted for a negative one. */
function decimalSql(value: Sql): Sql {
  const unsigned = sql`ltrim(${value}, '+-0')`
  const size = sql`printf('%04d', instr(${unsigned} || '.', '.')) || rtrim(replace(${unsigned}, '.', ''), '0')`
  const reversed = [...'jihgfedcba'].reduce<Sql>(
    (text, letter, digit) => sql`replace(${text}, ${sql.lit(String(digit))}, ${sql.lit(letter)})`,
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

export function comparable(reference: Sql, column: Column): Sql {
  if (typeOfColumn(column) === 'datetime') return timestampSql(reference, column)
  if (typeOfColumn(column) === 'boolean') return booleanSql(reference)
  if (holdsDecimalTexts(column)) return decimalSql(reference)
  return column.isUntyped && holdsNumbers(column) ? sql`cast(${reference} as numeric)` : reference
}

/** The other stored values that are shown as this string, since a column of any type can hold a value of any other. */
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

/** A `date` column may hold a time too. A key keeps that time. */
function matchedValue(value: unknown, column: Column): unknown {
  const encoded = encode(value, column)
  const isDateKey = column.storage === 'date' && column.isKey && typeof value === 'string'
  return isDateKey && encoded !== unfit ? value : encoded
}

/** All the stored values that the app reads as this one. */
function spellings(value: unknown, column: Column): unknown[] {
  if (value instanceof Uint8Array) return [Buffer.from(value)]
  const encoded = matchedValue(value, column)
  const others =
    typeof value === 'object' || column.storage === 'json' ? [] : otherSpellings(String(value), column)
  return encoded === unfit ? others : [sqliteParameter(encoded, column), ...others]
}

function isOneOfTimestamps(reference: Sql, column: Column, values: readonly unknown[]): Sql[] {
  const dates = column.storage === 'date' ? values.map((value) => matchedValue(value, column)) : []
  const timestamps = [
    ...new Set([...values, ...dates].flatMap((value) => comparedTimestamp(value, column) ?? [])),
  ]
  const isTimestamp = isAmong(timestampSql(reference, column), timestamps)
  const [only] = timestamps
  const isLookup = column.isKey && only !== undefined && timestamps.length === 1
  return timestamps.length === 0
    ? []
    : [isLookup ? sql`(${isNearSql(reference, only)} and ${isTimestamp})` : isTimestamp]
}

function asStored(reference: Sql, column: Column, values: readonly unknown[]): Sql[] {
  const all = new Set(values.flatMap((value) => spellings(value, column)))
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
    const odd = unread((value) => comparedTimestamp(value, column))
    return anyOf([...isOneOfTimestamps(reference, column, values), ...odd])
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

export function boundOf(value: unknown, column: Column): unknown {
  if (typeOfColumn(column) === 'datetime')
    return comparedTimestamp(column.storage === 'date' ? encode(value, column) : value, column)
  if (typeOfColumn(column) === 'boolean')
    return readBoolean(value) === undefined ? undefined : BigInt(!!readBoolean(value))
  // Every row is below 10^30 and above 1.5 or not, although its column could hold neither.
  const number = plainDecimal(inColumnsForm(value, column))
  if (holdsDecimalTexts(column)) return number && decimalsSql([number])
  if (holdsNumbers(column) && number) return sqliteNumber(number)
  const encoded = encode(value, column)
  return encoded === unfit ? undefined : sqliteParameter(encoded, column)
}

/** SQLite refuses a longer pattern. */
const maxPatternBytes = 50_000

/** `ü*` becomes `[üÜ][*]`. LIKE and lower() know the case of ASCII letters only. */
function globInAnyCase(text: string): string {
  return text.replace(/[\p{Cased}*?[]/gu, (character) => {
    const cases = new Set([character, character.toLowerCase(), character.toUpperCase()])
    return `[${[...cases].filter((variant) => [...variant].length === 1).join('')}]`
  })
}

/** `[a-cx]`. A set cannot start with `^`, which is no wildcard outside one. */
function globSet(ranges: readonly CharacterRange[]): string {
  const parts = ranges.map(([first, last]) =>
    first === last ? String.fromCodePoint(first) : String.fromCodePoint(first, 0x2d, last),
  )
  return parts.join('') === '^' ? '^' : `[${parts.join('')}]`
}

/** A wider set, which SQLite tests several times quicker: the plain letter in both cases, and one range for all others. */
function roughly(ranges: readonly CharacterRange[]): readonly CharacterRange[] {
  const [upper, lower, ...others] = ranges
  const [first, last] = [others[0], others.at(-1)]
  return upper && lower && first && last ? [upper, lower, [first[0], last[1]]] : ranges
}

const hasIgnored = `*${globSet(ignoredRanges)}*`
const ignoredCharacters = charactersIn(ignoredRanges).join('')

/** Takes out one kind of combining accent after the other. A glob has no optional parts, and `replace` cannot nest that deep. */
function withoutIgnored(text: Sql): Sql {
  return sql`(with recursive stripped(rest, step) as (select ${text}, 1 union all
    select replace(rest, substr(${ignoredCharacters}, step, 1), ''), step + 1 from stripped
    where rest glob ${hasIgnored} and step <= length(${ignoredCharacters}))
    select rest from stripped order by step desc limit 1)`
}

export const sqliteComparisons: Comparisons = {
  ...standardComparisons,
  isOneOf,

  compares(reference, column, operator, value) {
    const bound = boundOf(value, column)
    if (bound === undefined) return undefined
    const comparison = sql`${comparable(reference, column)} ${operator} ${bound}`
    if (!column.isUntyped || column.storage !== 'text' || plainDecimal(value) === undefined) return comparison
    return sql`iif(typeof(${reference}) = 'text', ${comparison}, ${reference} ${operator} ${sqliteNumber(value)})`
  },

  sortKey: comparable,

  // lower() would turn a number into a string.
  lowerCase: (reference, { isUntyped }) =>
    isUntyped
      ? sql`iif(typeof(${reference}) = 'text', lower(${reference}), ${reference})`
      : sql`lower(${reference})`,

  // A value loses its column's collation when it leaves a subquery.
  subquerySortKey: (key) => sql`(${key}) collate binary`,

  matches(reference, _column, predicate, value) {
    const text = sql`cast(${reference} as text)`
    const pattern = `${predicate === 'start' ? '' : '*'}${globInAnyCase(value)}${predicate === 'end' ? '' : '*'}`
    if (Buffer.byteLength(pattern) <= maxPatternBytes) return sql`${text} glob ${pattern}`
    if (predicate === 'end') return sql`substr(lower(${text}), -length(${value})) = lower(${value})`
    return sql`instr(lower(${text}), lower(${value})) ${sql.raw(predicate === 'start' ? '= 1' : '> 0')}`
  },

  matchesLoosely(reference, _column, predicate, { folded, sets, spelledOut }) {
    const text = sql`cast(${reference} as text)`
    const anchored = (pattern: string, any = '*'): string =>
      `${predicate === 'start' ? '' : any}${pattern}${predicate === 'end' ? '' : any}`
    const letters = anchored(sets.map(globSet).join(''))
    const scattered = `*${sets.map(roughly).map(globSet).join('*')}*`
    const plain = /^\p{ASCII}*$/u.test(folded)
      ? sql`${reference} like ${anchored(folded.replace(/[%_!]/g, '!$&'), '%')} escape '!'`
      : never
    // From quick to slow: a string of ASCII, one that lacks the letters, one with composed accents, and the others.
    return sql`case when length(${reference}) = length(cast(${reference} as blob)) then ${plain}
      when ${reference} is null then 0
      when ${spelledOut(text)} not glob ${scattered} then 0
      when ${text} not glob ${hasIgnored} then ${spelledOut(text)} glob ${letters}
      else ${spelledOut(withoutIgnored(text))} glob ${letters} end`
  },

  translated(reference, { storage }, tags) {
    const translationIn = (tag: Sql): Sql => sql`json_extract(${reference}, '$."' || ${tag} || '"')`
    const filled = tags.map(
      (tag) => sql`iif(trim(${translationIn(tag)}, char(32, 9, 10, 13)) <> '', ${translationIn(tag)}, null)`,
    )
    const isTranslations = sql`${reference} glob '{*' and not exists (select 1 from json_each(${reference})
      where type not in ('text', 'null') or (key || '-' not glob '[a-z][a-z]-*' and key || '-' not glob '[a-z][a-z][a-z]-*'))`
    return sql`case when not json_valid(${reference}) then ${reference}
      when ${isTranslations} then coalesce(${sql.join(filled)}, ${translationIn(tags.at(-1) as Sql)})
      else ${storage === 'json' ? sql`json_extract(${reference}, '$')` : reference} end`
  },
}
