import type { Selectable } from 'kysely'
import type { Field } from '../../../views-runtime/fields/field.js'
import { ChangedTable, InvalidStoreOption } from '../errors.js'
import { joiners } from '../joins/criterion.js'
import { refusedWrite } from '../refused-write.js'
import type { AggregateQuery, Row, Store } from '../store.js'
import { type CatalogedStore, catalog } from '../table-catalog.js'
import { dialectOf } from './connection.js'
import { tableRelations } from './foreign-keys.js'
import { missingIndexes } from './indexes.js'
import { aggregateRows } from './queries/aggregate-rows.js'
import { countRows, countRowsUpTo, selectRows, tally } from './queries/read-rows.js'
import { scanRows } from './queries/scan-rows.js'
import { deleteRows, insertRow, updateRows } from './queries/write-rows.js'
import type { AnyKysely, Database } from './sql/dialect.js'
import type { TableSource } from './sql/names.js'
import { columnOf, describeTable, openTables, readTable, type Table } from './tables/table.js'
import {
  afterTransaction,
  inTransaction,
  isInTransaction,
  watchTransactions,
} from './transactions/transactions.js'
import { isTranslated, typeOfColumn } from './values/column.js'
import { isTimestampFormat, type TimestampFormat } from './values/timestamp-formats.js'

type RowOf<Columns> = 0 extends 1 & Columns ? Row : Selectable<Columns>

/** How to write as the program does that owns the table. */
interface StoreOptions<R = Row> {
  /** Makes the values of a new row that neither the app nor the database gives, such as its key. */
  readonly defaults?: { readonly [Name in keyof R]?: () => R[Name] }
  /** For columns whose type leaves that open. By default the table's first rows decide. */
  readonly timestampFormat?: TimestampFormat | { readonly [Name in keyof R]?: TimestampFormat }
}

function checkOptions(table: string, { defaults = {}, timestampFormat = {}, ...others }: StoreOptions): void {
  const formats = typeof timestampFormat === 'string' ? [timestampFormat] : Object.values(timestampFormat)
  const [stray] = Object.keys(others)
  if (stray) throw new InvalidStoreOption(table, `it takes defaults and timestampFormat, and no "${stray}".`)
  if (Object.values(defaults).some((make) => typeof make !== 'function'))
    throw new InvalidStoreOption(table, 'each of its defaults must be a function.')
  if (!formats.every(isTimestampFormat))
    throw new InvalidStoreOption(
      table,
      `a timestampFormat is like 'milliseconds' or 'YYYY-MM-DD HH:mm:ss.SSS'.`,
    )
}

function createStore(
  db: Database,
  source: TableSource,
  given: ReadonlyMap<string, Field>,
  options: StoreOptions = {},
): Store {
  const defaults = Object.entries(options.defaults ?? {})
  let fields = given
  let isStale = false
  const dialect = dialectOf(db)
  const database = db.getExecutor().adapter
  watchTransactions(db)

  // The result is cached, not the promise: with one connection, a transaction would wait for ever for one made outside it.
  async function open(): Promise<Table> {
    const known = isStale ? undefined : openTables.get(store)
    const table = known ?? (await readTable(db, source.name, fields, source.sqlName, options.timestampFormat))
    isStale = false
    openTables.set(store, table)
    return table
  }

  /** Another program may drop a column at any time. The query then runs again, on the columns that are left. */
  async function onTable<T>(query: (table: Table) => Promise<T>): Promise<T> {
    const table = await open()
    try {
      return await query(table)
    } catch (cause) {
      if (!(cause instanceof Error && dialect.lacksColumn(cause))) throw cause
      isStale = true
      // A failed query may have ended its transaction.
      if (isInTransaction(db)) throw new ChangedTable(source.name, { cause })
      return query(await open())
    }
  }

  function withDefaults(values: Row): Row {
    const missing = defaults.filter(([name]) => values[name] === undefined)
    return { ...values, ...Object.fromEntries(missing.map(([name, make]) => [name, make?.()])) }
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
      if (!this || this === store) return createStore(db, source, added, options)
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

    async describe() {
      const table = await open()
      const description = describeTable(table)
      const filled = defaults.map(([name]) => columnOf(table, name).name)
      return { ...description, defaulted: [...description.defaulted, ...filled] }
    },

    select: (query) => onTable((table) => selectRows(table, query)),
    count: async (where) => countRows(await open(), where),
    insert: (values) => onTable((table) => insertRow(table, withDefaults(values))),
    update: (where, values) => onTable((table) => updateRows(table, where, values)),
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
    countUpTo: async (where, limit) => countRowsUpTo(await open(), where, limit),
    tally: async (joins) => tally(await open(), joins),
    scan: (query, onRows) => onTable((table) => scanRows(table, query, onRows)),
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
  options: StoreOptions<NoInfer<RowOf<DB[Name]>>> = {},
): Store<RowOf<DB[Name]>> {
  const plain = options as StoreOptions
  checkOptions(table, plain)
  return createStore(db as unknown as Database, { name: table }, new Map(), plain) as Store<RowOf<DB[Name]>>
}
