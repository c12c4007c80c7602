import type { Kysely } from 'kysely'
import { columnTypes, matchRowSecurity } from 'magic-resource/kysely'

export async function up(db: Kysely<unknown>) {
  const types = columnTypes(db)
  await db.schema
    .createTable('personal_tokens')
    .addColumn('id', types.id)
    .addColumn('name', types.string, (column) => column.notNull())
    .addColumn('token_digest', types.string, (column) => column.notNull().unique())
    .addColumn('user_id', 'integer', (column) => column.notNull())
    .addColumn('valid_until', 'date')
    .addColumn('last_used_at', types.datetime)
    .addColumn('created_at', types.datetime, (column) => column.notNull())
    .addUniqueConstraint('personal_tokens_name_unique', ['user_id', 'name'])
    .addForeignKeyConstraint('personal_tokens_user_id_fkey', ['user_id'], 'users', ['id'], (key) =>
      key.onDelete('cascade'),
    )
    .execute()
  await matchRowSecurity(db, 'personal_tokens')
}

export async function down(db: Kysely<unknown>) {
  await db.schema.dropTable('personal_tokens').execute()
}
