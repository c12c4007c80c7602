import { sql } from 'kysely'
import type { Database } from '../../stores/kysely/sql/dialect.js'
import type { Column } from '../../stores/kysely/values/column.js'
import type { CatalogColumn, CatalogReader } from './catalog.js'
import { choicesIn, constantIn } from './sql-constants.js'

const sampleSize = 1000

/** Samples a column's values to learn the type of a column that declares none, and whether an integer needs 64 bits. */
async function typeFromValues(db: Database, table: string, column: Column): Promise<Partial<CatalogColumn>> {
  if (column.sqlType !== '' && column.storage !== 'integer') return {}
  const value = sql.id(column.sqlName)
  const { rows } = await sql<{ kind: string }>`
    select distinct case
      when typeof(value) = 'integer' and value not between -9007199254740991 and 9007199254740991 then 'wide'
      else typeof(value)
    end as kind
    from (select ${value} as value from ${sql.id(table)} where ${value} is not null limit ${sql.lit(sampleSize)})
    `.execute(db)
  const kinds = rows.map(({ kind }) => kind)
  const holdsOnly = (...allowed: string[]): boolean =>
    kinds.length > 0 && kinds.every((kind) => allowed.includes(kind))
  if (column.storage === 'integer' || holdsOnly('integer', 'wide'))
    return { storage: 'integer', bits: /big|int8/.test(column.sqlType) || kinds.includes('wide') ? 64 : 32 }
  if (holdsOnly('integer', 'real')) return { storage: 'number' }
  return holdsOnly('blob') ? { storage: 'binary' } : {}
}

async function uniqueKeysOf(db: Database, table: string): Promise<string[][]> {
  const { rows } = await sql<{ key: string; name: string | null }>`
    select list.name as key, info.name from pragma_index_list(${table}) as list, pragma_index_info(list.name) as info
    where list."unique" and not list.partial order by list.seq desc, info.seqno`.execute(db)
  // An index on an expression has no column name, and is left out.
  return groupsOf(rows)
    .map((group) => group.map(({ name }) => name))
    .filter((names): names is string[] => !names.includes(null))
    .sort((a, b) => a.length - b.length)
}

function groupsOf<Row extends { readonly key: unknown }>(rows: readonly Row[]): Row[][] {
  return [...new Set(rows.map(({ key }) => key))].map((key) => rows.filter((row) => row.key === key))
}

const unenforced = 'Mend it, or turn "pragma foreign_keys" off in db/database.ts.'

/** SQLite enforces foreign keys only for a connection that asks it to. A file whose owner never did may have broken ones. */
async function foreignKeyFaults(db: Database, table: string): Promise<string[]> {
  const missing = await sql<{ name: string }>`
    select distinct "table" as name from pragma_foreign_key_list(${table})
    where not exists (select 1 from pragma_table_info("table"))`.execute(db)
  if (missing.rows.length > 0)
    return missing.rows.map(
      ({ name }) => `No row can be added, since it refers to the missing table ${name}. ${unenforced}`,
    )
  try {
    const { rows } = await sql<{ parent: string; count: number }>`
      select parent, count(*) as count from pragma_foreign_key_check(${table}) group by parent`.execute(db)
    return rows.map(
      ({ parent, count }) => `Its foreign key to ${parent} leads nowhere in ${count} of its rows.`,
    )
  } catch (error) {
    const parent = /foreign key mismatch.* referencing "(.*)"/.exec(String(error))?.[1]
    if (parent === undefined) throw error
    return [
      `Writes to it and to ${parent} fail, since its foreign key names no unique column there. ${unenforced}`,
    ]
  }
}

export const sqliteReader: CatalogReader = {
  forbidWrites: sql`pragma query_only = on`,

  async list(db) {
    const { rows } = await sql<{ name: string; type: string }>`
      select name, type from pragma_table_list
      where schema = 'main' and name not glob 'sqlite_*' and type <> 'shadow' order by name`.execute(db)
    return rows.map(({ name, type }) => ({
      name,
      skipReason: type === 'virtual' ? 'It is a virtual table, such as a search index.' : undefined,
    }))
  },

  async details(db, { name: table }, columns) {
    const { rows } = await sql<{ name: string; expression: string | null; source: string }>`
      select info.name, dflt_value as expression, sql as source
      from sqlite_master, pragma_table_xinfo(${table}) as info where sqlite_master.name = ${table}`.execute(
      db,
    )
    const details = new Map<string, Partial<CatalogColumn>>()
    for (const column of columns) {
      const { expression = null, source = '' } = rows.find(({ name }) => name === column.sqlName) ?? {}
      const length = /char[^(]*\(\s*(\d+)\s*\)/.exec(column.sqlType)?.[1]
      details.set(column.sqlName, {
        constant: constantIn(expression),
        choices: choicesIn(source, column.sqlName),
        maxLength: length === undefined ? undefined : Number(length),
        ...(await typeFromValues(db, table, column)),
      })
    }
    return {
      columns: details,
      uniqueKeys: await uniqueKeysOf(db, table),
      faults: await foreignKeyFaults(db, table),
    }
  },
}
