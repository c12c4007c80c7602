import { sql } from 'kysely'
import { dialectOf } from '../../stores/kysely/connection.js'
import { mysql } from '../../stores/kysely/mysql/mysql.js'
import { postgres } from '../../stores/kysely/postgres/postgres.js'
import type { Database } from '../../stores/kysely/sql/dialect.js'
import { quoted } from '../../stores/kysely/sql/names.js'
import { sqlite } from '../../stores/kysely/sqlite/sqlite.js'
import { sampleValues } from '../../stores/kysely/tables/stored-formats.js'
import { readTable, type Table } from '../../stores/kysely/tables/table.js'
import type { Column } from '../../stores/kysely/values/column.js'
import {
  type CatalogColumn,
  type CatalogReader,
  type CatalogTable,
  type ForeignKey,
  fullName,
  type ListedTable,
} from './catalog.js'
import { mysqlReader } from './mysql-reader.js'
import { postgresReader } from './postgres-reader.js'
import { sqliteReader } from './sqlite-reader.js'

const readers = new Map([
  [sqlite, sqliteReader],
  [postgres, postgresReader],
  [mysql, mysqlReader],
])

export interface OpenDatabase {
  list(): Promise<ListedTable[]>
  read(table: ListedTable): Promise<CatalogTable>
  /** How many of some values a table's key has. */
  countAmong(table: CatalogTable, key: Column, values: readonly unknown[]): Promise<number>
}

/** A view declares no key. Its `id` serves as one unless a join has repeated it. */
async function viewKeys(db: Database, { quoted, columns }: Table): Promise<string[][]> {
  const id = [...columns.values()].find(
    ({ sqlName, storage }) => /^id$/i.test(sqlName) && ['integer', 'text', 'uuid'].includes(storage),
  )
  if (!id) return []
  const { rows } = await sql`
    select 1 from (select ${sql.id(id.sqlName)} as id from ${sql.raw(quoted)} limit 10000) as sample
    group by id having count(*) > 1 or id is null limit 1`.execute(db)
  return rows.length === 0 ? [[id.sqlName]] : []
}

/** A referred table has its schema in its name only where the name alone would not find it. */
async function foreignKeysOf(db: Database, { dialect, sqlName }: Table): Promise<ForeignKey[]> {
  const table = await dialect.resolve(db, sqlName)
  const keys: ForeignKey[] = []
  for (const { to, columns, references, onDelete } of table
    ? await dialect.foreignKeys(db, 'from', table)
    : []) {
    const found = await dialect.resolve(db, { name: to.name })
    const isVisible = found ? found.schema === to.schema : !(await dialect.resolve(db, to))
    keys.push({ columns, references, onDelete, table: isVisible ? to.name : fullName(to) })
  }
  return keys
}

/** Django keeps an empty string where others keep null. */
async function holdsBlanks(db: Database, { quoted }: Table, column: Column): Promise<boolean> {
  if (column.storage !== 'text' || column.nullable) return false
  const { rows } = await sql`
    select 1 from (select ${sql.id(column.sqlName)} as value from ${sql.raw(quoted)} limit 100000) as sample
    where length(value) = 0 limit 1`.execute(db)
  return rows.length > 0
}

async function countAmong(
  db: Database,
  { sqlName }: CatalogTable,
  key: Column,
  values: readonly unknown[],
): Promise<number> {
  if (values.length === 0) return 0
  const dialect = dialectOf(db)
  const { rows } = await sql<{ count: unknown }>`
    select count(*) as count from ${sql.raw(quoted(sqlName, dialect.quote))}
    where ${dialect.isOneOf(sql.id(key.sqlName), key, values)}`.execute(db.withoutPlugins())
  return Number(rows[0]?.count)
}

async function describe(db: Database, reader: CatalogReader, listed: ListedTable): Promise<CatalogTable> {
  const table = await readTable(db, fullName(listed), new Map())
  const plain = db.withoutPlugins()
  const { isView, isReadOnly, primaryKey } = table.relation
  const columns = [...table.columns.values()]
  // Proves that the table can be read.
  await sql`select * from ${sql.raw(table.quoted)} limit 0`.execute(plain)
  const details = await reader.details(plain, listed, columns)
  const foreignKeys = await foreignKeysOf(plain, table)

  const sampled: CatalogColumn[] = []
  for (const column of columns) {
    const isTelling = ['text', 'uuid', 'integer', 'timestamp', 'json'].includes(column.storage)
    sampled.push({
      ...column,
      ...details.columns.get(column.sqlName),
      samples: isTelling ? await sampleValues(plain, table.quoted, column) : [],
      holdsBlanks: await holdsBlanks(plain, table, column),
    })
  }

  const columnOf = (name: string) => columns.find(({ sqlName }) => sqlName === name)
  const inApp = (names: readonly string[]): string[] => names.map((name) => columnOf(name)?.name ?? name)
  // Nulls may repeat in a unique index. A view's columns all count as nullable, whatever they hold.
  const unique = details.uniqueKeys.filter((key) => isView || key.every((name) => !columnOf(name)?.nullable))
  const keys = [primaryKey, ...unique, ...(isView ? await viewKeys(plain, table) : [])]
  return {
    name: table.name,
    isView,
    isReadOnly,
    sqlName: table.sqlName,
    hasLooseTypes: !table.dialect.supportsTimestamps,
    faults: details.faults ?? [],
    columns: sampled,
    keys: keys.filter((key) => key.length > 0).map(inApp),
    foreignKeys: foreignKeys.map((key) => ({ ...key, columns: inApp(key.columns) })),
  }
}

/** Each question has a transaction of its own, in which the database itself refuses writes. */
export function openCatalog(db: Database): OpenDatabase {
  const reader = readers.get(dialectOf(db)) as CatalogReader
  const reading = <Result>(work: (db: Database) => Promise<Result>): Promise<Result> =>
    db.transaction().execute(async (transaction) => {
      await reader.forbidWrites.execute(transaction)
      return work(transaction)
    })
  return {
    list: () => reading((db) => reader.list(db.withoutPlugins())),
    countAmong: (...args) => reading((db) => countAmong(db, ...args)),
    read: (table) => reading((db) => describe(db, reader, table)),
  }
}
