import { type Kysely, PostgresIntrospector } from 'kysely'

export async function up(db: Kysely<unknown>) {
  const isPostgres = db.introspection instanceof PostgresIntrospector
  await db.schema
    .createTable('personal_tokens')
    .addColumn('id', isPostgres ? 'serial' : 'integer', (column) =>
      isPostgres ? column.primaryKey() : column.primaryKey().autoIncrement(),
    )
    .addColumn('name', 'text', (column) => column.notNull())
    .addColumn('token_digest', 'text', (column) => column.notNull().unique())
    .addColumn('user_id', 'integer', (column) => column.notNull().references('users.id').onDelete('cascade'))
    .addColumn('valid_until', 'date')
    .addColumn('last_used_at', 'timestamptz')
    .addColumn('created_at', 'timestamptz', (column) => column.notNull())
    .addUniqueConstraint('personal_tokens_name_unique', ['user_id', 'name'])
    .execute()
}

export async function down(db: Kysely<unknown>) {
  await db.schema.dropTable('personal_tokens').execute()
}
