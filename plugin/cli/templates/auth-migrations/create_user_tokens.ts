import type { Kysely } from 'kysely'

export async function up(db: Kysely<unknown>) {
  await db.schema
    .createTable('user_tokens')
    .addColumn('digest', 'text', (column) => column.primaryKey().notNull())
    .addColumn('purpose', 'text', (column) => column.notNull())
    .addColumn('user_id', 'integer', (column) => column.notNull().references('users.id').onDelete('cascade'))
    .addColumn('expires_at', 'text', (column) => column.notNull())
    .execute()
  for (const column of ['user_id', 'expires_at'])
    await db.schema.createIndex(`user_tokens_${column}_index`).on('user_tokens').column(column).execute()
}

export async function down(db: Kysely<unknown>) {
  await db.schema.dropTable('user_tokens').execute()
}
