import { sql } from 'kysely'
import type { Indexing } from '../sql/dialect.js'
import { quote } from '../sql/names.js'

export const sqliteIndexing: Indexing = {
  async sortsInMemory(db, query) {
    const { rows } = await sql.raw<{ detail: string }>(`explain query plan ${query}`).execute(db)
    return rows.some(({ detail }) => detail.includes('TEMP B-TREE'))
  },
  async isTaken(db, { schema = 'main' }, name) {
    const query = sql`select 1 from ${sql.raw(quote(schema))}.sqlite_master where name = ${name} collate nocase`
    return (await query.execute(db)).rows.length > 0
  },
  createIndex: (name, table, terms) =>
    `CREATE INDEX ${table.schema ? `${quote(table.schema)}.` : ''}${name} ON ${quote(table.name)} (${terms})`,
}
