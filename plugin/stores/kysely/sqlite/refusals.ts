import { sql } from 'kysely'
import type { RefusalReason } from '../../refused-write.js'
import type { BrokenRule, FailedWrite } from '../sql/dialect.js'

const reasons: Readonly<Record<string, RefusalReason>> = {
  UNIQUE: 'unique',
  'FOREIGN KEY': 'foreign_key',
  'NOT NULL': 'not_null',
  CHECK: 'invalid',
}

export function sqliteRefusal({ message, code }: Error & { code?: unknown }): BrokenRule | undefined {
  const reason = reasons[/(UNIQUE|FOREIGN KEY|NOT NULL|CHECK) constraint failed/.exec(message)?.[1] ?? '']
  if (reason) return { reason }
  if (code === 'SQLITE_CONSTRAINT_TRIGGER') return { reason: 'invalid', explanation: message }
  return /datatype mismatch|cannot store \w+ value in/.test(message) ? { reason: 'invalid' } : undefined
}

/** SQLite does not say which foreign key failed, so each one is looked up. */
async function danglingKeys({ db, table, values }: FailedWrite): Promise<string[]> {
  const { schema = null, name } = table
  const keys = await sql<{ table: string; from: string; to: string | null }>`
    select "table", "from", coalesce("to", (
      select name from pragma_table_info(keys."table", ${schema}) where pk = keys.seq + 1
    )) as "to"
    from pragma_foreign_key_list(${name}, ${schema}) as keys`.execute(db)
  const dangling: string[] = []
  for (const key of keys.rows) {
    const value = values.get(key.from) ?? null
    if (value === null || key.to === null) continue
    const target = schema ? sql.id(schema, key.table) : sql.id(key.table)
    const found = await sql`select 1 from ${target} where ${sql.id(key.to)} = ${value} limit 1`.execute(db)
    if (found.rows.length === 0) dangling.push(key.from)
  }
  return dangling
}

async function indexedExpression({ db, table }: FailedWrite, index: string): Promise<string> {
  const { rows } = await sql<{ sql: string }>`
    select sql from ${sql.id(table.schema ?? 'main', 'sqlite_master')} where name = ${index}`.execute(db)
  return /\((.*?)\)\s*(?:where\b|$)/is.exec(rows[0]?.sql ?? '')?.[1] ?? ''
}

export async function sqliteColumnsAtFault({ message }: Error, write: FailedWrite): Promise<string> {
  if (message.includes('FOREIGN KEY constraint')) return (await danglingKeys(write)).join(', ')
  const detail = /(?:constraint failed:|value in \w+ column) (.*)/s.exec(message)?.[1] ?? ''
  const index = /^index '(.*)'$/.exec(detail)?.[1]
  return index === undefined ? detail.replaceAll(`${write.table.name}.`, '') : indexedExpression(write, index)
}
