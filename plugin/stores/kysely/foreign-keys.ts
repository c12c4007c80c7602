import { randomUUID } from 'node:crypto'
import type { Store } from '../store.js'
import type { ForeignKey, TableCatalog } from '../table-catalog.js'
import { dialectOf } from './connection.js'
import type { Database, TableName } from './sql/dialect.js'
import { quoted, type TableSource, tableNameOf } from './sql/names.js'
import { namesInResults } from './tables/plugins.js'
import { currentTransaction } from './transactions/transactions.js'

/** By adapter, which all instances made from one `db` share. */
const databaseIds = new WeakMap<object, string>()

/** The stores at the other ends of keys, by instance and quoted name. */
const relatedStores = new WeakMap<Database, Map<string, Store>>()

function entryOf<Key, Value>(
  map: { get(key: Key): Value | undefined; set(key: Key, value: Value): unknown },
  key: Key,
  create: () => Value,
): Value {
  const value = map.get(key) ?? create()
  map.set(key, value)
  return value
}

/** What a table's catalog says of its identity and its foreign keys. Answers are cached once the table exists. */
export function tableRelations(
  db: Database,
  source: TableSource,
  createStore: (source: TableSource) => Store,
): Pick<TableCatalog, 'tableId' | 'foreignKeys' | 'referrers'> {
  const dialect = dialectOf(db)
  const plain = (): Database => currentTransaction(db).withoutPlugins()
  const given = (): TableName => source.sqlName ?? tableNameOf(db, source.name)
  const keys: Partial<Record<'from' | 'to', ForeignKey[]>> = {}
  let resolved: Required<TableName> | undefined

  async function resolve(): Promise<Required<TableName> | undefined> {
    resolved ??= await dialect.resolve(plain(), given())
    return resolved
  }

  async function readKeys(end: 'from' | 'to', table: Required<TableName>): Promise<ForeignKey[]> {
    const declared = await dialect.foreignKeys(plain(), end, table)
    const stores = entryOf(relatedStores, db, () => new Map<string, Store>())
    const found: ForeignKey[] = []
    for (const { from, to, columns, references, onDelete, onUpdate } of declared) {
      if (references.length !== columns.length) continue
      const sqlName = end === 'from' ? to : from
      const names = await namesInResults(currentTransaction(db), [
        ...new Set([sqlName.name, ...columns, ...references]),
      ])
      const inApp = (name: string): string => names.get(name) ?? name
      // Kysely reads a dot or an " as " in a name as syntax.
      const name = [sqlName.schema, inApp(sqlName.name)]
        .map((part) => part.replace(/\.| as /g, '_'))
        .join('.')
      const store = entryOf(stores, quoted(sqlName, dialect.quote), () => createStore({ name, sqlName }))
      found.push({
        store,
        columns: columns.map(inApp),
        references: references.map(inApp),
        onDelete,
        onUpdate,
      })
    }
    return found
  }

  async function keysAt(end: 'from' | 'to'): Promise<ForeignKey[]> {
    const table = await resolve()
    if (!table) return []
    keys[end] ??= await readKeys(end, table)
    return keys[end]
  }

  return {
    tableId: async () =>
      `${entryOf(databaseIds, db.getExecutor().adapter, randomUUID)} ${quoted((await resolve()) ?? given(), dialect.quote)}`,
    foreignKeys: () => keysAt('from'),
    referrers: () => keysAt('to'),
  }
}
