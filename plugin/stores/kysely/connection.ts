import { type KyselyPlugin, PostgresAdapter, SqliteAdapter } from 'kysely'
import { UnsupportedDatabase } from '../errors.js'
import { postgres } from './postgres/postgres.js'
import type { Database, Dialect } from './sql/dialect.js'
import { sqlite } from './sqlite/sqlite.js'

/** `instanceof` by the class's name, because an app in CommonJS has another copy of Kysely's classes than this module. */
export function descendsFrom(value: object | null | undefined, name: string): boolean {
  if (!value) return false
  return value.constructor.name === name || descendsFrom(Object.getPrototypeOf(value), name)
}

/** The one place that asks which database an instance is for. */
export function dialectOf(db: Database): Dialect {
  const adapter = db?.getExecutor?.().adapter
  if (descendsFrom(adapter, SqliteAdapter.name)) return sqlite
  if (descendsFrom(adapter, PostgresAdapter.name)) return postgres
  throw new UnsupportedDatabase()
}

/** The same connection with other plugins. */
export function withPlugins(db: Database, plugins: readonly KyselyPlugin[]): Database {
  return plugins.reduce((result, plugin) => result.withPlugin(plugin), db.withoutPlugins())
}
