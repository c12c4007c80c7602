import type { Kysely } from 'kysely'
import { columnTypes, matchRowSecurity } from 'magic-resource/kysely'

export async function up(db: Kysely<unknown>) {
  const types = columnTypes(db)
  await db.schema
    .createTable('user_tokens')
    .addColumn('digest', types.string, (column) => column.primaryKey().notNull())
    .addColumn('purpose', types.string, (column) => column.notNull())
    .addColumn('user_id', 'integer', (column) => column.notNull())
    .addColumn('expires_at', types.string, (column) => column.notNull())
    .addForeignKeyConstraint('user_tokens_user_id_fkey', ['user_id'], 'users', ['id'], (key) =>
      key.onDelete('cascade'),
    )
    .execute()
  await matchRowSecurity(db, 'user_tokens')
  for (const column of ['user_id', 'expires_at'])
    await db.schema.createIndex(`user_tokens_${column}_index`).on('user_tokens').column(column).execute()
}

export async function down(db: Kysely<unknown>) {
  await db.schema.dropTable('user_tokens').execute()
}
