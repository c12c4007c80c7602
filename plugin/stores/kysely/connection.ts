import { type DialectAdapter, type KyselyPlugin, MysqlAdapter, PostgresAdapter, SqliteAdapter } from 'kysely'
import { UnsupportedDatabase } from '../errors.js'
import { mysql } from './mysql/mysql.js'
import { postgres } from './postgres/postgres.js'
import type { Database, Dialect } from './sql/dialect.js'
import { sqlite } from './sqlite/sqlite.js'

/** `instanceof` by the class's name, because an app in CommonJS has another copy of Kysely's classes than this module. */
export function descendsFrom(value: object | null | undefined, name: string): boolean {
  if (!value) return false
  return value.constructor.name === name || descendsFrom(Object.getPrototypeOf(value), name)
}

const dialects = [
  [SqliteAdapter.name, sqlite],
  [PostgresAdapter.name, postgres],
  [MysqlAdapter.name, mysql],
] as const

/** The one place that asks which database Kysely's adapter is for. */
export function dialectFor(adapter: DialectAdapter | undefined): Dialect | undefined {
  return dialects.find(([name]) => descendsFrom(adapter, name))?.[1]
}

export function dialectOf(db: Database): Dialect {
  const dialect = dialectFor(db?.getExecutor?.().adapter)
  if (!dialect) throw new UnsupportedDatabase()
  return dialect
}

/** The same connection with other plugins. */
export function withPlugins(db: Database, plugins: readonly KyselyPlugin[]): Database {
  return plugins.reduce((result, plugin) => result.withPlugin(plugin), db.withoutPlugins())
}
