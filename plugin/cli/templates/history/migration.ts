import type { Kysely } from 'kysely'
import { columnTypes, matchRowSecurity } from 'magic-resource/kysely'

export async function up(db: Kysely<unknown>) {
  const types = columnTypes(db)
  await db.schema
    .createTable('record_history')
    .addColumn('id', types.bigId)
    .addColumn('resource', types.string, (column) => column.notNull())
    .addColumn('record', types.string, (column) => column.notNull())
    .addColumn('part', types.text, (column) => column.notNull())
    .addColumn('kind', types.string, (column) => column.notNull())
    .addColumn('changes', types.text, (column) => column.notNull())
    .addColumn('unchanged', types.text)
    .addColumn('actor', types.text)
    .addColumn('name', types.text)
    .addColumn('at', types.datetime, (column) => column.notNull())
    .execute()
  await matchRowSecurity(db, 'record_history')
  await db.schema
    .createIndex('record_history_record_index')
    .on('record_history')
    .columns(['resource', 'record', 'id'])
    .execute()
}

export async function down(db: Kysely<unknown>) {
  await db.schema.dropTable('record_history').execute()
}
