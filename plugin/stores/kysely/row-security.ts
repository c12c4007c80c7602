import { sql } from 'kysely'
import { dialectOf } from './connection.js'
import type { AnyKysely, Database } from './sql/dialect.js'
import { tableNameOf } from './sql/names.js'

/** Whoever could empty the first would have every migration run again. */
const migratorTables = ['kysely_migration', 'kysely_migration_lock']

/**
 * For a migration: turns row-level security on for a new table, where other tables of its schema have it. Such a database
 * may give its tables to any client, as Supabase does. Without a policy, only the table's owner then reaches the rows.
 */
export async function matchRowSecurity<DB>(database: AnyKysely<DB>, table: string): Promise<void> {
  const db = database as unknown as Database
  const { unsecuredTables } = dialectOf(db)
  const name = tableNameOf(db, table)
  const plain = db.withoutPlugins()
  for (const open of (await unsecuredTables?.(plain, name, [name.name, ...migratorTables])) ?? [])
    await sql`alter table ${sql.raw(open)} enable row level security`.execute(plain)
}
