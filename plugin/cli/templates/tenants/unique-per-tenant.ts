import type { Kysely } from 'kysely'

// A value that is unique in the whole table would tell one tenant what another has stored.
const indexes = [{ table: 'books', column: 'isbn', within: 'tenant_id' }]

async function replaceIndex(db: Kysely<unknown>, table: string, from: string[], to: string[]) {
  const nameFor = (columns: string[]) => [table, ...columns, 'unique'].join('_')
  await db.schema.createIndex(nameFor(to)).ifNotExists().on(table).columns(to).unique().execute()
  await db.schema.dropIndex(nameFor(from)).ifExists().execute()
}

export async function up(db: Kysely<unknown>) {
  for (const { table, column, within } of indexes) await replaceIndex(db, table, [column], [within, column])
}

export async function down(db: Kysely<unknown>) {
  for (const { table, column, within } of indexes) await replaceIndex(db, table, [within, column], [column])
}
