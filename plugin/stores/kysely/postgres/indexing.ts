import { sql } from 'kysely'
import type { Database, Indexing } from '../sql/dialect.js'
import { quoted } from '../sql/names.js'

export const postgresIndexing: Indexing = {
  sortsInMemory(db, query) {
    // However small the table is now, an index must be taken where there is one.
    async function ask(transaction: Database): Promise<boolean> {
      const sorting = (value: string): Promise<unknown> =>
        sql`select set_config('enable_sort', ${value}, true), set_config('enable_incremental_sort', ${value}, true)`.execute(
          transaction,
        )
      await sorting('off')
      const { rows } = await sql.raw(`explain (format json) ${query}`).execute(transaction)
      await sorting('on')
      return JSON.stringify(rows).includes('Sort Key')
    }
    return db.isTransaction ? ask(db) : db.transaction().execute(ask)
  },
  async isTaken(db, table, name) {
    const query = sql`select 1 from pg_class where relname = ${name}
      and relnamespace = (select relnamespace from pg_class where oid = ${quoted(table)}::regclass)`
    return (await query.execute(db)).rows.length > 0
  },
  createIndex: (name, table, terms) => `CREATE INDEX ${name} ON ${quoted(table)} (${terms})`,
}
