import { sql } from 'kysely'
import type { Comparisons } from '../sql/dialect.js'
import { allOf, anyOf, literals, type Sql } from '../sql/expressions.js'
import { looseRegex } from '../sql/loose-pattern.js'
import { falseWords, readBoolean, trueWords } from '../values/booleans.js'
import { type Column, holdsDecimalTexts, holdsNumbers, typeOfColumn } from '../values/column.js'
import { plainDecimal } from '../values/decimals.js'
import { encode, fromKeyText, inColumnsForm, unfit } from '../values/encode.js'
import { backquoted } from './catalog.js'
import { inUtc, mysqlSelected, mysqlText, withoutZone } from './values.js'

/** Unlike any collation of both servers, bytes tell `a` from `a ` too. */
const bytesOf = (value: Sql): Sql => sql`cast(${mysqlText(value)} as binary)`

const asString = (reference: Sql, column: Column): Sql =>
  mysqlText(column.storage === 'text' ? reference : mysqlSelected(reference, column))

export function comparable(reference: Sql, column: Column): Sql {
  const { storage, sqlType } = column
  if (typeOfColumn(column) === 'boolean') {
    if (storage !== 'text') return sql`(${reference} <> 0)`
    return sql`case when lower(${reference}) in ${literals(trueWords)} then true
      when lower(${reference}) in ${literals(falseWords)} then false end`
  }
  if (holdsDecimalTexts(column))
    return sql`if(${reference} regexp '^[+-]?[0-9]+([.][0-9]+)?$', cast(${reference} as decimal(65, 30)), null)`
  // A `float` is shown with six digits, and 0.1 would not equal what it holds.
  if (sqlType === 'float') return sql`(concat(${reference}) + 0e0)`
  return storage === 'json' || storage === 'array' ? asString(reference, column) : inUtc(reference, column)
}

/** A string that the column's index can look up. A bare one is an error where the column's character set lacks a character. */
function inCollation(text: unknown, { collation }: Column): Sql {
  if (!collation) return sql`${text}`
  const [characterSet = ''] = collation.split('_')
  return sql`convert(${text} using ${sql.raw(backquoted(characterSet))}) collate ${sql.raw(backquoted(collation))}`
}

/** A value in the form of `comparable`. Undefined where it cannot be compared. */
export function operandOf(value: unknown, column: Column): Sql | undefined {
  const { storage, bits } = column
  if (typeOfColumn(column) === 'boolean') {
    const truth = readBoolean(typeof value === 'number' ? String(value) : value)
    return truth === undefined ? undefined : sql`${truth}`
  }
  if (holdsNumbers(column) || holdsDecimalTexts(column)) {
    // A string would be compared as a float, and a large one could equal its neighbours.
    const digits = plainDecimal(inColumnsForm(value, column))
    if (digits === undefined || !Number.isFinite(Number(digits))) return undefined
    return storage === 'number' && bits ? sql`${Number(digits)}` : sql.raw(digits)
  }
  const encoded = encode(value, column)
  if (encoded === unfit) return undefined
  if (storage === 'timestamp') return sql`cast(${withoutZone(encoded)} as datetime(6))`
  if (storage === 'time') return sql`cast(${encoded} as time(6))`
  if (storage === 'json') return sql`${encoded}`
  return Array.isArray(encoded) ? sql`${JSON.stringify(encoded)}` : inCollation(encoded, column)
}

/** No index serves `inUtc`. This holds wherever the exact comparison does, in any time zone, and an index serves it. */
function roughly(reference: Sql, operator: Sql, operand: Sql): Sql {
  const shifted = (days: number): Sql =>
    sql`${reference} ${operator} coalesce(${operand} + interval ${days} day, ${operand})`
  return anyOf([shifted(-1), shifted(1)])
}

function isOneOf(reference: Sql, given: Column, values: readonly unknown[]): Sql {
  const column = given.isKey && holdsDecimalTexts(given) ? { ...given, field: undefined } : given
  const { storage, sqlType, isForeignKey } = column
  const operands: Sql[] = []
  const odd: Sql[] = []
  for (const value of values) {
    const isSpeltOddly = storage === 'integer' && typeof value === 'string' && encode(value, column) === unfit
    const operand = isSpeltOddly ? undefined : operandOf(fromKeyText(value, column), column)
    if (operand) operands.push(operand)
    // Such as the date `0000-00-00`, or the time `100:00:00`.
    else if (typeof value === 'string' && !holdsNumbers(column) && storage !== 'binary')
      odd.push(sql`${value}`)
  }
  const isAmong = (expression: Sql, items: readonly Sql[]): Sql[] =>
    items.length === 0 ? [] : [sql`${expression} in (${sql.join(items)})`]
  const tests = isAmong(comparable(reference, column), operands)
  const [only, another] = operands
  if (sqlType === 'timestamp' && only && !another)
    tests.push(roughly(reference, sql`>=`, only), roughly(reference, sql`<=`, only))
  // A collation may take `a` for `A`. Only a foreign key keeps that, since the database's cascades do.
  const isString = ['text', 'other'].includes(storage) && typeOfColumn(column) === 'string'
  if (only && isString && !holdsDecimalTexts(column) && !isForeignKey) {
    const texts = values.flatMap((value) =>
      typeof value === 'object' ? [] : sql`${Buffer.from(String(value))}`,
    )
    tests.push(...isAmong(bytesOf(reference), texts))
  }
  return anyOf([...(only ? [allOf(tests)] : []), ...isAmong(asString(reference, column), odd)])
}

/** The keys of an object of translations, as `json_keys` lists them. */
const tag = '"[a-z]{2,3}(-[A-Za-z0-9]+)*"'
const listOfTags = String.raw`^\[${tag}(, ${tag})*\]$`

export const mysqlComparisons: Comparisons = {
  isOneOf,

  compares(reference, column, operator, value) {
    const { labels, storage, sqlType } = column
    // An enum sorts by the position of its labels, which is what it is as a number.
    if (storage === 'other' && labels?.includes(String(value)))
      return sql`${reference} + 0 ${operator} ${labels.indexOf(String(value)) + 1}`
    const operand = operandOf(value, column)
    if (!operand) return undefined
    const exact = sql`${comparable(reference, column)} ${operator} ${operand}`
    return sqlType === 'timestamp' ? allOf([roughly(reference, operator, operand), exact]) : exact
  },

  // These sort as they are stored, so an index can serve them.
  sortKey: (reference, column) =>
    column.sqlType === 'timestamp' || column.sqlType === 'float' ? reference : comparable(reference, column),

  lowerCase: (reference, { collation }) =>
    collation?.endsWith('_ci') ? reference : sql`lower(${reference})`,

  subquerySortKey: (key) => key,

  groupKey: (reference, column) =>
    column.collation && !column.isForeignKey ? sql`${reference}, ${bytesOf(reference)}` : reference,

  asText: mysqlText,

  // Nulls count as the least values.
  nullsLast: (key, direction) =>
    direction === 'desc' ? sql`${key} desc` : sql`(${key}) is null, ${key} asc`,
  nullsFirst: (key, direction) =>
    direction === 'asc' ? sql`${key} asc` : sql`(${key}) is not null, ${key} desc`,

  matches(reference, column, predicate, value) {
    // Whether a backslash escapes depends on the session's `sql_mode`.
    const escaped = value.replace(/[!%_]/g, '!$&')
    const pattern = `${predicate === 'start' ? '' : '%'}${escaped}${predicate === 'end' ? '' : '%'}`
    return sql`lower(${asString(reference, column)}) like lower(${mysqlText(sql`${pattern}`)}) escape '!'`
  },

  matchesLoosely(reference, column, predicate, pattern) {
    const regex = looseRegex(pattern, predicate, (code) => `\\x{${code.toString(16)}}`)
    return sql`${pattern.spelledOut(asString(reference, column))} regexp ${regex}`
  },

  translated(reference, { storage }, tags) {
    const translationIn = (tag: Sql): Sql => {
      const json = sql`json_extract(${reference}, concat('$."', ${tag}, '"'))`
      return sql`if(json_type(${json}) = 'NULL', null, ${mysqlText(sql`json_unquote(${json})`)})`
    }
    const filled = tags.map(
      (tag) => sql`if(${translationIn(tag)} regexp ${'[^ \t\r\n]'}, ${translationIn(tag)}, null)`,
    )
    const plain = mysqlText(storage === 'json' ? sql`json_unquote(${reference})` : reference)
    return sql`(case when not json_valid(${reference}) then ${plain}
      when ${mysqlText(sql`json_keys(${reference})`)} regexp ${listOfTags}
      then coalesce(${sql.join(filled)}, ${translationIn(tags.at(-1) as Sql)}) else ${plain} end)`
  },
}
