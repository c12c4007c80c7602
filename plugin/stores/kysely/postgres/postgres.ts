import { sql } from 'kysely'
import type { Database, Dialect, Indexing, TableName } from '../sql/dialect.js'
import { doubleQuoted, quoted } from '../sql/names.js'
import { postgresAggregates } from './aggregates.js'
import { postgresCatalog } from './catalog.js'
import { postgresComparisons } from './comparisons.js'
import { postgresColumnsAtFault, postgresRefusal } from './refusals.js'
import { postgresParameter, postgresSelected, postgresWritten } from './values.js'

const indexing: Indexing = {
  sortsInMemory(db, query) {
    // With sorting switched off, the planner takes an index where there is one, however small the table is.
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
  async isNameTaken(db, table, name) {
    const query = sql`select 1 from pg_class where relname = ${name}
      and relnamespace = (select relnamespace from pg_class where oid = ${quoted(table)}::regclass)`
    return (await query.execute(db)).rows.length > 0
  },
  createIndex: (name, table, terms) => `CREATE INDEX ${doubleQuoted(name)} ON ${quoted(table)} (${terms})`,
}

async function unsecuredTables(db: Database, table: TableName, names: readonly string[]): Promise<string[]> {
  const { rows } = await sql<{ name: string }>`
    select oid::regclass::text as name from pg_class as own
    where relnamespace = (select relnamespace from pg_class where oid = ${quoted(table)}::regclass)
      and relname = any(${names}) and not relrowsecurity and pg_has_role(relowner, 'usage')
      and exists (select from pg_class where relnamespace = own.relnamespace and relrowsecurity)`.execute(db)
  return rows.map(({ name }) => name)
}

export const postgres: Dialect = {
  supportsBooleans: true,
  supportsTimestamps: true,
  supportsMultipleConnections: true,
  supportsReturning: true,
  supportsLimitInLists: true,
  comparesAcrossTypes: false,
  plansExistsAsJoin: true,
  indexesExpressions: true,
  indexesNullsBothWays: false,
  countsViewWrites: true,
  keepsOrderOfTies: false,
  streamsRows: false,
  ...postgresCatalog,
  ...postgresComparisons,
  ...postgresAggregates,
  ...indexing,
  columnTypes: {
    id: 'serial primary key',
    bigId: 'bigserial primary key',
    string: 'text',
    text: 'text',
    decimal: 'numeric',
    datetime: 'timestamptz',
    json: 'jsonb',
  },
  quote: doubleQuoted,
  selected: postgresSelected,
  read: (cell) => cell,
  parameter: postgresParameter,
  written: postgresWritten,
  // The weaker lock lets other transactions insert rows that refer to the locked one.
  lockRows: (query, forDelete) => (forDelete ? query.forUpdate() : query.forNoKeyUpdate()),
  lacksColumn: ({ code }) => code === '42703',
  unsecuredTables,
  refusalOf: postgresRefusal,
  columnsAtFault: postgresColumnsAtFault,
  // The setting ends with the transaction, so it also suits a pooler that shares connections.
  limitLockWaits: (milliseconds) => `set local lock_timeout = ${milliseconds}`,
}
