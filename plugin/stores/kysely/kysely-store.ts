import type { Selectable } from 'kysely'
import type { Field } from '../../../views-runtime/fields/field.js'
import { joiners } from '../joins/criterion.js'
import { refusedWrite } from '../refused-write.js'
import type { Row, Store } from '../store.js'
import { dialectOf } from './connection.js'
import { missingIndexes } from './indexes.js'
import { keepingStoredJson } from './queries/edit-json.js'
import { filterSql } from './queries/filter-sql.js'
import { sortSql } from './queries/sort-sql.js'
import { tally } from './queries/tally.js'
import { writeRow } from './queries/write-row.js'
import type { AnyKysely, Database } from './sql/dialect.js'
import { describeTable, openTables, readTable, type Table } from './tables/table.js'
import { afterTransaction, currentTransaction, inTransaction } from './transactions.js'
import { isTranslated, typeOfColumn } from './values/column.js'

type RowOf<Columns> = 0 extends 1 & Columns ? Row : Selectable<Columns>

function createStore(db: Database, name: string, fields: ReadonlyMap<string, Field>): Store {
  const dialect = dialectOf(db)

  // The result is kept, not the promise: inside a transaction, SQLite could never answer one made outside.
  async function open(): Promise<[Database, Table]> {
    const connection = currentTransaction(db)
    const table = openTables.get(store) ?? (await readTable(connection, name, fields))
    openTables.set(store, table)
    return [table.prepare(connection), table]
  }

  const store: Store = {
    withFields: (fields) => createStore(db, name, fields),

    async columns() {
      const [, table] = await open()
      return new Map(
        [...table.columns.values()].map((column) => [
          column.name,
          isTranslated(column) ? 'string' : typeOfColumn(column),
        ]),
      )
    },

    async describe() {
      const [, table] = await open()
      return describeTable(table)
    },

    async select({ where, sorts = [], limit, offset, lock, only }) {
      const [connection, table] = await open()
      const selection = table.selection(only)
      let query = connection.selectFrom(name).select(selection.sql)
      if (where.length > 0) query = query.where(filterSql(table, where))
      for (const sort of sorts) query = query.orderBy(sortSql(table, sort))
      if (limit !== undefined || offset) query = query.limit(limit ?? Number.MAX_SAFE_INTEGER)
      if (offset) query = query.offset(Math.min(offset, Number.MAX_SAFE_INTEGER))
      if (lock && table.relation.canLock) query = query.forNoKeyUpdate()
      return (await query.execute()).map(selection.decode)
    },

    async count(where) {
      const [connection, table] = await open()
      let query = connection.selectFrom(name).select(connection.fn.countAll().as('count'))
      // With any condition, even `1 = 1`, SQLite counts row by row.
      if (where.length > 0) query = query.where(filterSql(table, where))
      return Number((await query.executeTakeFirstOrThrow()).count)
    },

    async insert(values) {
      const [connection, table] = await open()
      const query = connection.insertInto(name).returning(table.selection().sql)
      const stored = await writeRow(connection, table, values, (row) =>
        (Object.keys(row).length > 0 ? query.values(row) : query.defaultValues()).executeTakeFirst(),
      )
      // A trigger can drop the row without an error.
      if (!stored) throw refusedWrite('invalid', [])
      return table.selection().decode(stored)
    },

    async update(where, values) {
      const [connection, table] = await open()
      const query = connection
        .updateTable(name)
        .where(filterSql(table, where))
        .returning(table.selection().sql)
      const edited = await keepingStoredJson(connection, table, where, values)
      const stored = await writeRow(connection, table, edited, (row) => query.set(row).execute())
      return stored.map(table.selection().decode)
    },

    async delete(where) {
      const [connection, table] = await open()
      const query = connection.deleteFrom(name).where(filterSql(table, where))
      if (table.relation.isView && !dialect.countsViewWrites)
        return (await writeRow(connection, table, {}, () => query.returning(table.selection().sql).execute()))
          .length
      return Number((await writeRow(connection, table, {}, () => query.executeTakeFirst())).numDeletedRows)
    },

    afterTransaction: (listener) => afterTransaction(db, listener),

    async transaction(work) {
      let committing = false
      try {
        return await inTransaction(db, async () => {
          const result = await work()
          committing = true
          return result
        })
      } catch (error) {
        await dialect.recover?.(error)
        // A deferred constraint or trigger fails at the commit.
        const refusal = committing && error instanceof Error ? dialect.refusalOf(error) : undefined
        throw refusal ? refusedWrite(refusal.reason, [], error, refusal.explanation) : error
      }
    },
  }
  joiners.set(store, {
    database: db.getExecutor().adapter,
    missingIndexes: async (needs) => missingIndexes(currentTransaction(db), (await open())[1], needs),
    tally: async (joins) => tally((await open())[0], joins),
  })
  return store
}

/**
 * A store on one table of a SQLite or PostgreSQL database. It reads the table's columns at its first query.
 * Stores on one `db`, with whatever schema or plugins, share their transactions.
 */
export function kyselyStore<DB, Name extends keyof DB & string>(
  db: AnyKysely<DB>,
  table: Name,
): Store<RowOf<DB[Name]>> {
  return createStore(db as unknown as Database, table, new Map()) as Store<RowOf<DB[Name]>>
}
