import { type Kysely, PostgresIntrospector } from 'kysely'

export async function up(db: Kysely<unknown>) {
  const isPostgres = db.introspection instanceof PostgresIntrospector
  await db.schema
    .createTable('record_history')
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
    .on('record_history')
    .columns(['resource', 'record', 'id'])
    .execute()
}

export async function down(db: Kysely<unknown>) {
  await db.schema.dropTable('record_history').execute()
}
