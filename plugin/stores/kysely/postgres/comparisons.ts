import { isIP } from 'node:net'
import { sql } from 'kysely'
import type { Comparisons } from '../sql/dialect.js'
import type { Sql } from '../sql/expressions.js'
import { anyOf, literals, standardComparisons } from '../sql/expressions.js'
import { looseRegex } from '../sql/loose-pattern.js'
import { falseWords, readBoolean, trueWords } from '../values/booleans.js'
import { type Column, holdsDecimalTexts, holdsNumbers, typeOfColumn } from '../values/column.js'
import { plainDecimal } from '../values/decimals.js'
import { encode, fromKeyText, inColumnsForm, unfit } from '../values/encode.js'
import { postgresParameter, postgresSelected, postgresText } from './values.js'

function isAddress(text: string): boolean {
  const [, address = '', bits = 0] = /^([\da-f:.]+)(?:\/(0|[1-9]\d*))?$/i.exec(text) ?? []
  return isIP(address) !== 0 && Number(bits) <= (isIP(address) === 4 ? 32 : 128)
}

const interval =
  /^(?=.)(?:[+-]?\d{1,6} years? ?)?(?:[+-]?\d{1,6} mon(?:th)?s? ?)?(?:[+-]?\d{1,6} days? ?)?(?:[+-]?\d{1,6}(?::[0-5]\d:[0-5]\d(?:\.\d{1,6})?| (?:hour|minute|second)s?))?$/

const syntaxes: ReadonlyMap<string, (text: string) => boolean> = new Map([
  ['inet', isAddress],
  ['cidr', isAddress],
  ['macaddr', (text) => /^[\da-f]{2}(?::[\da-f]{2}){5}$/i.test(text)],
  ['interval', (text) => interval.test(text) && !/\d [a-z]+[+\d-]/.test(text)],
])

/** The numbers, dates and timestamps that PostgreSQL has and JavaScript lacks. */
const beyondJavaScript = /^(?:-?infinity|NaN|24:00(?::00)?|\d{5,}-.*|.* BC)$/i

/** Whether the column's type is sure to parse a value. PostgreSQL raises an error for one that it cannot. */
function isReadable(value: unknown, { labels, sqlType }: Column): boolean {
  return labels?.includes(String(value)) ?? syntaxes.get(sqlType)?.(String(value)) ?? false
}

/** The column in a type that compares with `isReadable` strings. A domain over an enum has no `=` of its own. */
function native(reference: Sql, { enumType, sqlType }: Column): Sql {
  if (sqlType === 'cidr') return sql`${reference}::inet`
  return enumType ? sql`${reference}::${sql.raw(enumType)}` : reference
}

/** Whether the schema takes a column of strings or numbers for booleans. */
const emulatesBoolean = (column: Column): boolean =>
  typeOfColumn(column) === 'boolean' && column.storage !== 'boolean'

export function comparable(reference: Sql, column: Column): Sql {
  const { storage, sqlType } = column
  if (emulatesBoolean(column)) {
    if (storage !== 'text') return sql`(${reference} <> 0)`
    return sql`case when lower(${reference}) in ${literals(trueWords)} then true
      when lower(${reference}) in ${literals(falseWords)} then false end`
  }
  if (holdsDecimalTexts(column))
    return sql`case when ${reference} ~ '^[+-]?[0-9]+([.][0-9]+)?$' then ${reference}::numeric end`
  if (sqlType === 'money' && storage === 'number') return sql`${reference}::numeric`
  return ['other', 'json', 'array'].includes(storage) ? postgresText(reference, column) : reference
}

/** A value in the form of `comparable`. Undefined where no row can have it. */
export function operandOf(value: unknown, column: Column): unknown {
  if (emulatesBoolean(column)) return readBoolean(typeof value === 'number' ? String(value) : value)
  if (holdsDecimalTexts(column)) return plainDecimal(value)
  const encoded = encode(value, column)
  return encoded === unfit ? undefined : postgresParameter(encoded, column)
}

function isOneOf(reference: Sql, given: Column, values: readonly unknown[]): Sql {
  const column = given.isKey && holdsDecimalTexts(given) ? { ...given, field: undefined } : given
  const natives: unknown[] = []
  const operands: unknown[] = []
  const texts: string[] = []
  for (const value of values) {
    const operand = operandOf(fromKeyText(value, column), column)
    const text = String(value)
    if (column.storage === 'other' && isReadable(value, column)) natives.push(text)
    else if (operand !== undefined) operands.push(operand)
    else if (!text.includes('\0') && (column.storage === 'text' || beyondJavaScript.test(text)))
      texts.push(text)
  }
  const isAmong = (expression: Sql, items: readonly unknown[]): Sql[] => {
    if (items.length === 0) return []
    return [items.length === 1 ? sql`${expression} = ${items[0]}` : sql`${expression} = any(${items})`]
  }
  return anyOf([
    ...isAmong(native(reference, column), natives),
    ...isAmong(comparable(reference, column), operands),
    ...isAmong(
      sql`(${postgresSelected(reference, column)})::text`,
      texts.map((text) => (text === '24:00' ? '24:00:00' : text)),
    ),
  ])
}

/** Casting invalid JSON is an error, so a string is first matched against the shape of an object of translations. */
const character = String.raw`[^"\\\x01-\x1f]|\\["\\/bfnrt]|\\u(?!0000|[dD][89a-fA-F])[0-9a-fA-F]{4}|\\u[dD][89abAB][0-9a-fA-F]{2}\\u[dD][c-fC-F][0-9a-fA-F]{2}`
const entry = String.raw`[ \t\r\n]*"[a-z]{2,3}(?:-[A-Za-z0-9]+)*"[ \t\r\n]*:[ \t\r\n]*(?:null|"(?:${character})*")[ \t\r\n]*`
const translations = String.raw`^\{${entry}(?:,${entry})*\}$`

export const postgresComparisons: Comparisons = {
  ...standardComparisons,
  isOneOf,

  compares(reference, column, operator, value) {
    if (column.storage === 'other' && isReadable(value, column))
      return sql`${native(reference, column)} ${operator} ${String(value)}`
    // Every row is below 10^30 and above 1.5 or not, although its column could hold neither.
    const number = holdsNumbers(column) && plainDecimal(inColumnsForm(value, column))
    const operand =
      operandOf(value, column) ?? (number && !emulatesBoolean(column) ? sql`${number}::numeric` : undefined)
    return operand === undefined ? undefined : sql`${comparable(reference, column)} ${operator} ${operand}`
  },

  sortKey: (reference, column) =>
    column.storage === 'other' || column.storage === 'array' ? reference : comparable(reference, column),

  lowerCase: (reference) => sql`lower(${reference})`,

  subquerySortKey: (key) => key,

  matches(reference, column, predicate, value) {
    const escaped = value.replace(/[\\%_]/g, '\\$&')
    return sql`${postgresText(reference, column)} ilike ${`${predicate === 'start' ? '' : '%'}${escaped}${predicate === 'end' ? '' : '%'}`}`
  },

  matchesLoosely(reference, column, predicate, pattern) {
    const regex = looseRegex(pattern, predicate, (code) => `\\U${code.toString(16).padStart(8, '0')}`)
    return sql`${pattern.spelledOut(postgresText(reference, column))} collate "C" ~ ${regex}`
  },

  translated(reference, { storage }, tags) {
    const json = sql`${reference}::jsonb`
    const filled = tags.map(
      (tag) => sql`case when ${json} ->> ${tag} ~ '[^ \\t\\r\\n]' then ${json} ->> ${tag} end`,
    )
    const [isTranslations, plain] =
      storage === 'json'
        ? [sql`jsonb_typeof(${json}) = 'object'`, sql`${json} #>> '{}'`]
        : [sql`${reference} ~ ${translations}`, reference]
    return sql`(case when ${isTranslations} then coalesce(${sql.join(filled)}, ${json} ->> ${tags.at(-1)}) else ${plain} end)`
  },
}
