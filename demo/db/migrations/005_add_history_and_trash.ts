import type { Kysely } from 'kysely'
import { isPostgres } from '../database.js'

/** Each step may be repeated after a crash. */
export async function up(db: Kysely<unknown>): Promise<void> {
  await db.schema
    .createTable('record_history')
    .ifNotExists()
    .addColumn('id', isPostgres ? 'bigserial' : 'integer', (column) =>
      isPostgres ? column.primaryKey() : column.primaryKey().autoIncrement(),
    )
    .addColumn('resource', 'text', (column) => column.notNull())
    .addColumn('record', 'text', (column) => column.notNull())
    .addColumn('part', 'text', (column) => column.notNull())
    .addColumn('kind', 'text', (column) => column.notNull())
    .addColumn('changes', 'text', (column) => column.notNull())
    .addColumn('unchanged', 'text')
    .addColumn('actor', 'text')
    .addColumn('name', 'text')
    .addColumn('at', 'timestamptz', (column) => column.notNull())
    .execute()
  await db.schema
    .createIndex('record_history_record_index')
    .ifNotExists()
    .on('record_history')
    .columns(['resource', 'record', 'id'])
    .execute()

  // PostgreSQL runs a migration in a transaction, and SQLite does not.
  const tables = isPostgres ? [] : await db.introspection.getTables()
  const columns = tables.find(({ name }) => name === 'properties')?.columns ?? []
  if (!columns.some(({ name }) => name === 'deleted_at'))
    await db.schema.alterTable('properties').addColumn('deleted_at', 'timestamptz').execute()
}
