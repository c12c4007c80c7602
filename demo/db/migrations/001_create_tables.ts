import type { ColumnDefinitionBuilder, CreateTableBuilder, Kysely } from 'kysely'
import { isPostgres } from '../database.js'

const required = (column: ColumnDefinitionBuilder): ColumnDefinitionBuilder => column.notNull()
const key = (column: ColumnDefinitionBuilder): ColumnDefinitionBuilder => column.primaryKey().notNull()

// Kysely runs no transaction around a migration on SQLite, so each step may be repeated after a crash.
export async function up({ schema }: Kysely<unknown>): Promise<void> {
  const table = (name: string): CreateTableBuilder<string> => schema.createTable(name).ifNotExists()
  const tableWithId = (name: string): CreateTableBuilder<string> =>
    table(name).addColumn('id', isPostgres ? 'serial' : 'integer', (column) =>
      isPostgres ? column.primaryKey() : column.primaryKey().autoIncrement(),
    )

  await tableWithId('users')
    .addColumn('name', 'text', required)
    .addColumn('email', 'text', (column) => column.notNull().unique())
    .addColumn('phone', 'text')
    .addColumn('role', 'text', required)
    .addColumn('password_hash', 'text')
    .execute()

  await table('sessions')
    .addColumn('token', 'text', key)
    .addColumn('user_id', 'integer', (column) => column.notNull().references('users.id').onDelete('cascade'))
    .addColumn('expires_at', 'text', required)
    .execute()

  await tableWithId('offices')
    .addColumn('name', 'text', (column) => column.notNull().unique())
    .addColumn('address', 'text', required)
    .addColumn('phone', 'text', required)
    .addColumn('opened_on', 'date')
    .addColumn('open_on_saturdays', 'boolean', required)
    .execute()

  await table('photos')
    .addColumn('id', 'text', key)
    .addColumn('type', 'text', required)
    .addColumn('content', isPostgres ? 'bytea' : 'blob', required)
    .addColumn('created_at', 'text', required)
    .execute()

  await tableWithId('properties')
    .addColumn('title', 'text', required)
    .addColumn('description', 'text', required)
    .addColumn('kind', 'text', required)
    .addColumn('city', 'text', required)
    .addColumn('street', 'text', required)
    .addColumn('price', 'integer', required)
    .addColumn('area', 'integer', required)
    .addColumn('bedrooms', 'integer', required)
    .addColumn('available_on', 'date')
    .addColumn('amenities', 'json', required)
    .addColumn('photo', 'text', (column) => column.references('photos.id'))
    .addColumn('published', 'boolean', (column) => column.notNull().defaultTo(false))
    .addColumn('owner_id', 'integer', (column) => column.notNull().references('users.id'))
    .addColumn('lock_version', 'integer', required)
    .addColumn('created_at', 'timestamptz', required)
    .addColumn('updated_at', 'timestamptz', required)
    .execute()

  const ofProperty = (column: ColumnDefinitionBuilder): ColumnDefinitionBuilder =>
    column.notNull().references('properties.id').onDelete('cascade')

  await tableWithId('rooms')
    .addColumn('property_id', 'integer', ofProperty)
    .addColumn('name', 'text', required)
    .addColumn('area', 'double precision', required)
    .execute()

  await tableWithId('viewings')
    .addColumn('property_id', 'integer', ofProperty)
    .addColumn('name', 'text', required)
    .addColumn('email', 'text', required)
    .addColumn('starts_at', 'text', required)
    .addColumn('note', 'text', required)
    .addColumn('status', 'text', required)
    .execute()

  await table('seeds').addColumn('name', 'text', key).execute()

  for (const name of ['rooms', 'viewings']) {
    await schema.createIndex(`${name}_of_property`).ifNotExists().on(name).column('property_id').execute()
  }
}
