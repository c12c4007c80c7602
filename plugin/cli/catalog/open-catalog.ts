import { sql } from 'kysely'
import { dialectOf } from '../../stores/kysely/connection.js'
import { mysql } from '../../stores/kysely/mysql/mysql.js'
import { postgres } from '../../stores/kysely/postgres/postgres.js'
import type { Database } from '../../stores/kysely/sql/dialect.js'
import { sqlite } from '../../stores/kysely/sqlite/sqlite.js'
import { readTable, type Table } from '../../stores/kysely/tables/table.js'
import {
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
  for (const { to, columns, references } of table ? await dialect.foreignKeys(db, 'from', table) : []) {
    const found = await dialect.resolve(db, { name: to.name })
    const isVisible = found ? found.schema === to.schema : !(await dialect.resolve(db, to))
    keys.push({ columns, references, table: isVisible ? to.name : fullName(to) })
  }
  return keys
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

  const columnOf = (name: string) => columns.find(({ sqlName }) => sqlName === name)
  const inApp = (names: readonly string[]): string[] => names.map((name) => columnOf(name)?.name ?? name)
  // Nulls may repeat in a unique index. A view's columns all count as nullable, whatever they hold.
  const unique = details.uniqueKeys.filter((key) => isView || key.every((name) => !columnOf(name)?.nullable))
  const keys = [primaryKey, ...unique, ...(isView ? await viewKeys(plain, table) : [])]
  return {
    name: table.name,
    isView,
    isReadOnly,
    columns: columns.map((column) => ({ ...column, ...details.columns.get(column.sqlName) })),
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
    read: (table) => reading((db) => describe(db, reader, table)),
  }
}
