import { sql } from 'kysely'
import { typeOfColumn } from './column.js'
import type { Dialect } from './dialect.js'
import { sqliteRelation } from './sqlite-catalog.js'
import { endTimedOutStatement, takeWriteLock } from './sqlite-locks.js'
import { sqliteCulprits, sqliteRefusal } from './sqlite-refusals.js'

const maxPatternBytes = 50_000

/** `ü*` becomes `[üÜ][*]`. LIKE and lower() know the case of ASCII letters only. */
function globInAnyCase(text: string): string {
  return text.replace(/[\p{Cased}*?[]/gu, (character) => {
    const cases = new Set([character, character.toLowerCase(), character.toUpperCase()])
    return `[${[...cases].filter((variant) => [...variant].length === 1).join('')}]`
  })
}

export const sqlite: Dialect = {
  hasExactNumeric: false,
  relation: sqliteRelation,

  // libsql ends the process when it is given a boolean, and binds every number as a float: 1 would be the text "1.0".
  parameter: (value) =>
    typeof value === 'boolean' || Number.isSafeInteger(value) ? BigInt(value as number) : value,

  asText: (reference) => sql`cast(${reference} as text)`,

  // CURRENT_TIMESTAMP writes a space where ISO 8601 has a T.
  comparable: (reference, column) =>
    typeOfColumn(column) === 'datetime' && column.storage !== 'date'
      ? sql`strftime('%Y-%m-%dT%H:%M:%fZ', ${reference})`
      : reference,

  matches(text, predicate, value) {
    const pattern = `${predicate === 'start' ? '' : '*'}${globInAnyCase(value)}${predicate === 'end' ? '' : '*'}`
    if (Buffer.byteLength(pattern) <= maxPatternBytes) return sql`${text} glob ${pattern}`
    if (predicate === 'end') return sql`substr(lower(${text}), -length(${value})) = lower(${value})`
    return sql`instr(lower(${text}), lower(${value})) ${sql.raw(predicate === 'start' ? '= 1' : '> 0')}`
  },

  isAmong(expression, parameters) {
    const items = parameters.map((item) => (typeof item === 'bigint' ? String(item) : JSON.stringify(item)))
    return sql`${expression} in (select value from json_each(${`[${items.join(',')}]`}))`
  },

  refusalOf: sqliteRefusal,
  culprits: sqliteCulprits,
  prepareToWrite: takeWriteLock,
  recover: endTimedOutStatement,
}
