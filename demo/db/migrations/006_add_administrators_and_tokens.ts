import { type ColumnDefinitionBuilder, type Kysely, sql } from 'kysely'
import { isPostgres } from '../database.js'

const required = (column: ColumnDefinitionBuilder): ColumnDefinitionBuilder => column.notNull()
const ofUser = (column: ColumnDefinitionBuilder): ColumnDefinitionBuilder =>
  column.notNull().references('users.id').onDelete('cascade')

/** Each step may be repeated after a crash. */
export async function up(db: Kysely<unknown>): Promise<void> {
  await db.schema
    .createTable('invitations')
    .ifNotExists()
    .addColumn('token', 'text', (column) => column.primaryKey().notNull())
    .addColumn('user_id', 'integer', ofUser)
    .addColumn('expires_at', 'text', required)
    .execute()
  await db.schema
    .createTable('personal_tokens')
    .ifNotExists()
    .addColumn('id', isPostgres ? 'serial' : 'integer', (column) =>
      isPostgres ? column.primaryKey() : column.primaryKey().autoIncrement(),
    )
    .addColumn('name', 'text', required)
    .addColumn('token_digest', 'text', (column) => column.notNull().unique())
    .addColumn('user_id', 'integer', ofUser)
    .addColumn('created_at', 'timestamptz', required)
    .addUniqueConstraint('personal_tokens_name_unique', ['user_id', 'name'])
    .execute()

  // PostgreSQL runs a migration in a transaction, and SQLite does not.
  const { rows } = isPostgres
    ? { rows: [] }
    : await sql<{ name: string }>`select name from pragma_table_info('users')`.execute(db)
  const lacks = (column: string): boolean => !rows.some(({ name }) => name === column)
  const users = db.schema.alterTable('users')
  if (lacks('disabled_at')) await users.addColumn('disabled_at', 'timestamptz').execute()
  if (lacks('admin'))
    await users.addColumn('admin', 'boolean', (column) => column.notNull().defaultTo(false)).execute()
  // Until now every agent could manage people, and none loses that right.
  await sql`update users set admin = true where role = 'agent'`.execute(db)
}
