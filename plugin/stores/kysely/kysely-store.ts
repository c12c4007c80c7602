import type { Selectable } from 'kysely'
import type { Field } from '../../../views-runtime/fields/field.js'
import { joiners } from '../joins/criterion.js'
import { refusedWrite } from '../refused-write.js'
import type { AggregateQuery, Row, Store } from '../store.js'
import { type CatalogedStore, catalog } from '../table-catalog.js'
import { dialectOf } from './connection.js'
import { tableRelations } from './foreign-keys.js'
import { missingIndexes } from './indexes.js'
import { aggregateRows } from './queries/aggregate-rows.js'
import { countRows, selectRows, tally } from './queries/read-rows.js'
import { scanRows } from './queries/scan-rows.js'
import { deleteRows, insertRow, updateRows } from './queries/write-rows.js'
import type { AnyKysely, Database } from './sql/dialect.js'
import type { TableSource } from './sql/names.js'
import { describeTable, openTables, readTable, type Table } from './tables/table.js'
import {
  afterTransaction,
  inTransaction,
  isInTransaction,
  watchTransactions,
} from './transactions/transactions.js'
import { isTranslated, typeOfColumn } from './values/column.js'

type RowOf<Columns> = 0 extends 1 & Columns ? Row : Selectable<Columns>

function createStore(db: Database, source: TableSource, given: ReadonlyMap<string, Field>): Store {
  let fields = given
  const dialect = dialectOf(db)
  const database = db.getExecutor().adapter
  watchTransactions(db)

  // The result is cached, not the promise: with one connection, a transaction would wait for ever for one made outside it.
  async function open(): Promise<Table> {
    const table = openTables.get(store) ?? (await readTable(db, source.name, fields, source.sqlName))
    openTables.set(store, table)
    return table
  }

  const store: CatalogedStore = {
    [catalog]: {
      ...tableRelations(db, source, (other) => createStore(db, other, new Map())),
      database,
      tableName: source.name,
      otherTable: (name) => createStore(db, { name }, new Map()),
      isInTransaction: () => isInTransaction(db),
      missingIndexes: async (needs) => missingIndexes(await open(), needs),
    },

    withFields(added) {
      if (!this || this === store) return createStore(db, source, added)
      // `this` is a store of the app's that spreads this one. A new store would go round it, so this one takes the fields.
      fields = new Map([...fields, ...added])
      openTables.delete(store)
      return this
    },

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
    select: async (query) => selectRows(await open(), query),
    count: async (where) => countRows(await open(), where),
    insert: async (values) => insertRow(await open(), values),
    update: async (where, values) => updateRows(await open(), where, values),
    delete: async (where) => deleteRows(await open(), where),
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
  // It is not enumerable, so a spread leaves it behind. It would count the rows that a wrapper's own `select` hides.
  Object.defineProperty(store, 'aggregate', {
    value: async (query: AggregateQuery) => aggregateRows(await open(), query),
    writable: true,
  })
  joiners.set(store, {
    database,
    tally: async (joins) => tally(await open(), joins),
    scan: async (query, onRows) => scanRows(await open(), query, onRows),
  })
  return store
}

/**
 * A store on one table of a SQLite, PostgreSQL, MySQL or MariaDB database. It reads the table's columns at its first query.
 * Stores on one `db`, with whatever schema or plugins, share their transactions.
 */
export function kyselyStore<DB, Name extends keyof DB & string>(
  db: AnyKysely<DB>,
  table: Name,
): Store<RowOf<DB[Name]>> {
  return createStore(db as unknown as Database, { name: table }, new Map()) as Store<RowOf<DB[Name]>>
}
