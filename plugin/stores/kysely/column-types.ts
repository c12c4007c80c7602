import { type RawBuilder, sql } from 'kysely'
import { dialectOf } from './connection.js'
import type { AnyKysely, ColumnType, Database } from './sql/dialect.js'

/**
 * For a migration that runs on every database: the types that each of them spells differently.
 *
 * @example
 * const types = columnTypes(db)
 * await db.schema.createTable('books').addColumn('id', types.id).addColumn('title', types.string).execute()
 */
export function columnTypes<DB>(db: AnyKysely<DB>): Readonly<Record<ColumnType, RawBuilder<unknown>>> {
  const types = Object.entries(dialectOf(db as unknown as Database).columnTypes)
  return Object.fromEntries(types.map(([name, type]) => [name, sql.raw(type)])) as never
}
