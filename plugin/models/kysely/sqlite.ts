import { sql } from 'kysely'
import type { RefusalReason } from '../refused-write.js'
import { typeOfColumn } from './column.js'
import type { Dialect, FailedWrite } from './dialect.js'
import { sqliteRelation } from './sqlite-catalog.js'

const reasons: Readonly<Record<string, RefusalReason>> = {
  UNIQUE: 'unique',
  'FOREIGN KEY': 'foreign_key',
  'NOT NULL': 'not_null',
  CHECK: 'invalid',
}

const maxPatternBytes = 50_000

/** `ü*` becomes `[üÜ][*]`. LIKE and lower() know the case of ASCII letters only. */
function globInAnyCase(text: string): string {
  return text.replace(/[\p{Cased}*?[]/gu, (character) => {
    const cases = new Set([character, character.toLowerCase(), character.toUpperCase()])
    return `[${[...cases].filter((variant) => [...variant].length === 1).join('')}]`
  })
}

/** SQLite does not say which foreign key failed, so each one is looked up. */
async function danglingKeys({ db, table, values }: FailedWrite): Promise<string[]> {
  const keys = await sql<{ table: string; from: string; to: string | null }>`
    pragma foreign_key_list(${sql.raw(table)})`.execute(db)
  const dangling: string[] = []
  for (const key of keys.rows) {
    const value = values.get(key.from) ?? null
    if (value === null) continue
    const found =
      await sql`select 1 from ${sql.id(key.table)} where ${sql.id(key.to ?? 'id')} = ${value}`.execute(db)
    if (found.rows.length === 0) dangling.push(key.from)
  }
  return dangling
}

async function indexedExpression({ db }: FailedWrite, index: string): Promise<string> {
  const { rows } = await sql<{ sql: string }>`select sql from sqlite_master where name = ${index}`.execute(db)
  return /\((.*?)\)\s*(?:where\b|$)/is.exec(rows[0]?.sql ?? '')?.[1] ?? ''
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

  reasonOf: (error) =>
    reasons[/(UNIQUE|FOREIGN KEY|NOT NULL|CHECK) constraint failed/.exec(error.message)?.[1] ?? ''],

  async culprits(error, write) {
    if (error.message.includes('FOREIGN KEY constraint')) return (await danglingKeys(write)).join(' ')
    const detail = /constraint failed: (.*)/s.exec(error.message)?.[1] ?? ''
    const index = /^index '(.*)'$/.exec(detail)?.[1]
    return index === undefined ? detail.replace(/\w+\./g, '') : indexedExpression(write, index)
  },
}
