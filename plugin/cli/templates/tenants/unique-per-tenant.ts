import { type Kysely, MysqlIntrospector, sql } from 'kysely'

// A value that is unique in the whole table would tell one tenant what another has stored.
const indexes = [{ table: 'books', column: 'isbn', within: 'tenant_id' }]

async function replaceIndex(db: Kysely<unknown>, table: string, from: string[], to: string[]) {
  const nameFor = (columns: string[]) => [table, ...columns, 'unique'].join('_')
  if (db.introspection instanceof MysqlIntrospector) {
    // MySQL has no "if exists" here, and a foreign key must keep an index that starts with its column.
    const old = await sql`show index from ${sql.id(table)} where key_name = ${nameFor(from)}`.execute(db)
    if (old.rows.length === 0) return
    const list = (columns: string[]) => sql.join(columns.map((column) => sql.id(column)))
    await sql`alter table ${sql.id(table)} drop index ${sql.id(nameFor(from))}, add index (${list(from)}),
      add unique ${sql.id(nameFor(to))} (${list(to)})`.execute(db)
    return
  }
  await db.schema.createIndex(nameFor(to)).ifNotExists().on(table).columns(to).unique().execute()
  await db.schema.dropIndex(nameFor(from)).ifExists().execute()
}

export async function up(db: Kysely<unknown>) {
  for (const { table, column, within } of indexes) await replaceIndex(db, table, [column], [within, column])
}

export async function down(db: Kysely<unknown>) {
  for (const { table, column, within } of indexes) await replaceIndex(db, table, [within, column], [column])
}
