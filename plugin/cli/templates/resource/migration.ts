import { type Kysely, PostgresIntrospector } from 'kysely'
import { createIndexes } from 'magic-resource/kysely'

export async function up(db: Kysely<unknown>) {
  const isPostgres = db.introspection instanceof PostgresIntrospector
  await db.schema
    .createTable('books')
    .addColumn('id', isPostgres ? 'serial' : 'integer', (column) =>
      isPostgres ? column.primaryKey() : column.primaryKey().autoIncrement(),
    )
    .addColumn('title', 'text')
    .addColumn('created_at', 'timestamptz', (column) => column.notNull())
    .addColumn('updated_at', 'timestamptz', (column) => column.notNull())
    .execute()
  await createIndexes(db, 'books', { title: 'string' })
}

export async function down(db: Kysely<unknown>) {
  await db.schema.dropTable('books').execute()
}
