import type { Kysely } from 'kysely'

export async function up({ schema }: Kysely<unknown>): Promise<void> {
  await schema
    .createTable('postings')
    .ifNotExists()
    .addColumn('office_id', 'integer', (column) =>
      column.notNull().references('offices.id').onDelete('cascade'),
    )
    .addColumn('user_id', 'integer', (column) => column.notNull().references('users.id').onDelete('cascade'))
    .addPrimaryKeyConstraint('postings_key', ['office_id', 'user_id'])
    .execute()
}
