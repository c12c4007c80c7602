import type { Kysely } from 'kysely'
import { columnTypes, createIndexes, matchRowSecurity } from 'magic-resource/kysely'

export async function up(db: Kysely<unknown>) {
  const types = columnTypes(db)
  await db.schema
    .createTable('books')
    .addColumn('id', types.id)
    .addColumn('title', types.string)
    .addColumn('created_at', types.datetime, (column) => column.notNull())
    .addColumn('updated_at', types.datetime, (column) => column.notNull())
    .execute()
  await matchRowSecurity(db, 'books')
  await createIndexes(db, 'books', { title: 'string' })
}

export async function down(db: Kysely<unknown>) {
  await db.schema.dropTable('books').execute()
}
