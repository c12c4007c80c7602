import { existsSync, readdirSync } from 'node:fs'
import { join, parse } from 'node:path'
import { pathToFileURL } from 'node:url'
import { type Migration, Migrator, PostgresIntrospector, sql } from 'kysely'
import { db } from './database.js'

const folder = join(import.meta.dirname, 'migrations')

async function getMigrations() {
  const migrations: Record<string, Migration> = {}
  for (const file of existsSync(folder) ? readdirSync(folder) : []) {
    if (/^[^.]+\.[jt]s$/.test(file))
      migrations[parse(file).name] = await import(pathToFileURL(join(folder, file)).href)
  }
  return migrations
}

/** Runs the files of db/migrations that the database has not seen yet, in the order of their names. */
export async function migrate() {
  const migrations = await getMigrations()
  // The migrator would add two tables of its own, even with nothing to run.
  if (Object.keys(migrations).length === 0) return
  const provider = { getMigrations: async () => migrations }
  async function run(migrationTableSchema?: string) {
    const migrator = new Migrator({ db, provider, migrationTableSchema, allowUnorderedMigrations: true })
    const { error } = await migrator.migrateToLatest()
    if (error) throw error
  }
  if (!(db.introspection instanceof PostgresIntrospector)) return run()
  // The migrator's own lock belongs to a session, which PgBouncer keeps only for the length of a transaction.
  await db.transaction().execute(async (transaction) => {
    await sql`select pg_advisory_xact_lock(hashtext('migrate'))`.execute(transaction)
    // Without a schema, the migrator takes the tables of another app's migrations for its own.
    const { rows } = await sql<{ name: string }>`select coalesce(
      (select nspname from pg_class join pg_namespace on pg_namespace.oid = relnamespace where pg_class.oid = to_regclass('kysely_migration')),
      current_schema()) as name`.execute(transaction)
    await run(rows[0]?.name)
  })
}
