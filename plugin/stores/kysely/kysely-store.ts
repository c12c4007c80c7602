import type { QueryResult, Selectable } from 'kysely'
import type { Field } from '../../../views-runtime/fields/field.js'
import { type JoinedQuery, joiners } from '../joins/criterion.js'
import { refusedWrite } from '../refused-write.js'
import type { Row, Store } from '../store.js'
import { dialectOf } from './connection.js'
import { tableRelations } from './foreign-keys.js'
import { missingIndexes } from './indexes.js'
import { editedJsonColumns, keepingStoredJson } from './queries/edit-json.js'
import { leadingRows } from './queries/leading-rows.js'
import { deleteStatement, insertStatement, selectStatement, updateStatement } from './queries/statements.js'
import { tally } from './queries/tally.js'
import { writeRow } from './queries/write-row.js'
import type { AnyKysely, Database } from './sql/dialect.js'
import type { Sql } from './sql/fragment.js'
import type { TableSource } from './sql/names.js'
import { Misfit, selectedAs } from './tables/selection.js'
import { describeTable, openTables, readTable, type Table } from './tables/table.js'
import {
  afterTransaction,
  currentTransaction,
  inTransaction,
  watchTransactions,
} from './transactions/transactions.js'
import { isTranslated, typeOfColumn } from './values/column.js'

type RowOf<Columns> = 0 extends 1 & Columns ? Row : Selectable<Columns>

const counted = selectedAs('count(*)', '"count"')

function createStore(db: Database, source: TableSource, fields: ReadonlyMap<string, Field>): Store {
  const dialect = dialectOf(db)
  watchTransactions(db)

  // The result is kept, not the promise: inside a transaction, SQLite could never answer one made outside.
  async function read(): Promise<Table> {
    const table = await readTable(db, source.name, fields, source.sqlName)
    openTables.set(store, table)
    return table
  }
  const open = (): Table | Promise<Table> => openTables.get(store) ?? read()

  const store: Store = {
    withFields: (fields) => createStore(db, source, fields),

    async columns() {
      const { columns } = await open()
      return new Map(
        [...columns.values()].map((column) => [
          column.name,
          isTranslated(column) ? 'string' : typeOfColumn(column),
        ]),
      )
    },

    describe: async () => describeTable(await open()),

    async select(query) {
      const table = openTables.get(store) ?? (await read())
      const selection = table.selections.quick(query.only)
      const run = (asked: JoinedQuery, condition?: Sql): Promise<QueryResult<Row>> =>
        table.run(currentTransaction(db), selectStatement(table, selection, asked, condition), selection.read)
      const leading = leadingRows(table, query)
      try {
        const early = leading && (await run(leading.query, leading.condition))
        const { rows } = early && early.rows.length >= leading.needed ? early : await run(query)
        return rows.map(selection.decode)
      } catch (error) {
        if (error instanceof Misfit) return store.select(query)
        throw error
      }
    },

    async count(where) {
      const table = await open()
      const { rows } = await table.run(currentTransaction(db), selectStatement(table, counted, { where }))
      return Number(rows[0]?.count)
    },

    async insert(values) {
      const table = await open()
      const { rows } = await writeRow(currentTransaction(db), table, values, (row) =>
        insertStatement(table, row),
      )
      // A trigger can drop the row without an error.
      if (!rows[0]) throw refusedWrite('policy', [])
      return table.selections.exact().decode(rows[0])
    },

    async update(where, values) {
      const table = openTables.get(store) ?? (await read())
      const connection = currentTransaction(db)
      const json = editedJsonColumns(table, values)
      const edited =
        json.length > 0 ? await keepingStoredJson(connection, table, where, values, json) : values
      const { rows } = await writeRow(connection, table, edited, (row) => updateStatement(table, where, row))
      return rows.map(table.selections.exact().decode)
    },

    async delete(where) {
      const table = await open()
      const isCounted = !table.relation.isView || dialect.countsViewWrites
      const statement = deleteStatement(table, where, !isCounted)
      const { rows, numAffectedRows } = await writeRow(currentTransaction(db), table, {}, () => statement)
      return isCounted ? Number(numAffectedRows ?? 0) : rows.length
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
    ...tableRelations(db, source, (other) => createStore(db, other, new Map())),
    database: db.getExecutor().adapter,
    missingIndexes: async (needs) => missingIndexes(currentTransaction(db), await open(), needs),
    tally: async (joins) => tally(currentTransaction(db), await open(), joins),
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
  return createStore(db as unknown as Database, { name: table }, new Map()) as Store<RowOf<DB[Name]>>
}
