import { randomUUID } from 'node:crypto'
import { sql } from 'kysely'
import type { JoinedQuery, RowsListener } from '../../joins/criterion.js'
import type { Row } from '../../store.js'
import type { Table } from '../tables/table.js'
import { inTransaction } from '../transactions/transactions.js'
import { columnsFor, selectQuery } from './read-rows.js'
import { connectionFor, decodeRows } from './rows.js'

const batchSize = 2000

/** Hands on the rows of a query, a batch at a time. They come from one statement, which sees no write that follows its start. */
export async function scanRows(table: Table, query: JoinedQuery, onRows: RowsListener): Promise<void> {
  const columns = columnsFor(table, query)

  async function fromStream(): Promise<void> {
    const batch: Row[] = []
    for await (const row of selectQuery(table, columns, query).stream(batchSize))
      if (batch.push(row) === batchSize) await onRows(decodeRows(batch.splice(0), columns))
    await onRows(decodeRows(batch, columns))
  }

  async function fromCursor(): Promise<void> {
    const db = connectionFor(table, columns)
    const cursor = sql.id(`rows_${randomUUID()}`)
    // The select has been through the plugins already.
    await sql`declare ${cursor} no scroll cursor for ${selectQuery(table, columns, query)}`.execute(
      db.withoutPlugins(),
    )
    for (let isFull = true; isFull; ) {
      const { rows } = await sql<Row>`fetch ${sql.lit(batchSize)} from ${cursor}`.execute(db)
      await onRows(decodeRows(rows, columns))
      isFull = rows.length === batchSize
    }
    await sql`close ${cursor}`.execute(db)
  }

  return table.dialect.streamsRows ? fromStream() : inTransaction(table.db, fromCursor)
}
