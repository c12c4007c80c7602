import { randomUUID } from 'node:crypto'
import type { Field } from '../../views-runtime/fields/field.js'
import { afterOutermostTransaction, trackedTransaction } from './after-transaction.js'
import {
  type Criterion,
  type JoinedAggregateQuery,
  type JoinedQuery,
  type JoinedStore,
  joiners,
  type RowsListener,
} from './joins/criterion.js'
import { aggregateJoined, countJoined, scanJoined, selectJoined } from './joins/joined-queries.js'
import type { Aggregate, Row, Store, TableDescription } from './store.js'
import { type CatalogedStore, catalog, type ForeignKey, type TableCatalog } from './table-catalog.js'

/** A store as a model uses it: every method is there, and its queries may reach into other stores. */
export interface ModelStore
  extends JoinedStore,
    TableCatalog<ModelStore>,
    Required<Pick<Store, 'insert' | 'update' | 'delete' | 'transaction' | 'afterTransaction'>> {
  select(query: JoinedQuery): Promise<Row[]>
  scan(query: JoinedQuery, onRows: RowsListener): Promise<void>
  /** It may stop counting at `limit`. */
  count(where: readonly Criterion[], limit?: number): Promise<number>
  /** Undefined where the store cannot work out figures. */
  aggregate(query: JoinedAggregateQuery): Promise<Aggregate[] | undefined>
  /** Undefined where the store cannot tell. */
  describe(): Promise<TableDescription | undefined>
}

/** For a store whose database is unknown. It may be in a transaction, and it has a table of its own. */
function emptyCatalog(): TableCatalog {
  const id = randomUUID()
  return {
    database: {},
    tableName: '',
    isInTransaction: () => true,
    tableId: async () => id,
    otherTable: () => undefined,
    foreignKeys: async () => [],
    referrers: async () => [],
    missingIndexes: async () => [],
  }
}

const wrapped = new WeakMap<Store, ModelStore>()

function withWrappedStores(keys: readonly ForeignKey[]): ForeignKey<ModelStore>[] {
  return keys.map((key) => ({ ...key, store: wrap(key.store) }))
}

function wrap(inner: CatalogedStore): ModelStore {
  const table = inner[catalog] ?? emptyCatalog()
  const store: ModelStore = wrapped.get(inner) ?? {
    ...table,
    inner,
    joiner: joiners.get(inner),
    knowsColumnTypes: catalog in inner,
    foreignKeys: async () => withWrappedStores(await table.foreignKeys()),
    referrers: async () => withWrappedStores(await table.referrers()),
    columns: () => inner.columns(),
    describe: async () => inner.describe?.(),
    select: (query) => selectJoined(store, query),
    scan: (query, onRows) => scanJoined(store, query, onRows),
    count: (where, limit) => countJoined(store, where, limit),
    aggregate: (query) => aggregateJoined(store, query),
    insert: (values) => inner.insert(values),
    update: (where, values) => inner.update(where, values),
    delete: (where) => inner.delete(where),
    transaction: (work) => trackedTransaction(inner, work),
    afterTransaction: inner.afterTransaction?.bind(inner) ?? afterOutermostTransaction,
  }
  wrapped.set(inner, store)
  return store
}

/** The one place that asks what a store has. `fields` are the types in which the model wants its values. */
export function modelStore(store: Store, fields: ReadonlyMap<string, Field>): ModelStore {
  return wrap(store.withFields?.(fields) ?? store)
}
