import { sql } from 'kysely'
import type { Dialect, Indexing } from '../sql/dialect.js'
import { doubleQuoted } from '../sql/names.js'
import { sqliteAggregates } from './aggregates.js'
import { sqliteCatalog } from './catalog.js'
import { sqliteComparisons } from './comparisons.js'
import { endTimedOutStatement, takeWriteLock } from './locks.js'
import { sqliteColumnsAtFault, sqliteRefusal } from './refusals.js'
import { sqliteParameter, sqliteRead, sqliteSelected } from './values.js'

const indexing: Indexing = {
  async sortsInMemory(db, query) {
    const { rows } = await sql.raw<{ detail: string }>(`explain query plan ${query}`).execute(db)
    return rows.some(({ detail }) => detail.includes('TEMP B-TREE'))
  },
  async isNameTaken(db, { schema = 'main' }, name) {
    const query = sql`select 1 from ${sql.id(schema)}.sqlite_master where name = ${name} collate nocase`
    return (await query.execute(db)).rows.length > 0
  },
  createIndex: (name, table, terms) =>
    `CREATE INDEX ${table.schema ? `${doubleQuoted(table.schema)}.` : ''}${doubleQuoted(name)} ON ${doubleQuoted(table.name)} (${terms})`,
}

export const sqlite: Dialect = {
  supportsBooleans: false,
  supportsTimestamps: false,
  supportsMultipleConnections: false,
  supportsReturning: true,
  supportsLimitInLists: true,
  comparesAcrossTypes: true,
  plansExistsAsJoin: false,
  indexesExpressions: true,
  indexesNullsBothWays: true,
  countsViewWrites: false,
  keepsOrderOfTies: true,
  streamsRows: true,
  ...sqliteCatalog,
  ...sqliteComparisons,
  ...sqliteAggregates,
  ...indexing,
  columnTypes: {
    id: 'integer primary key autoincrement',
    bigId: 'integer primary key autoincrement',
    string: 'text',
    text: 'text',
    decimal: 'text',
    datetime: 'timestamptz',
    json: 'text',
  },
  quote: doubleQuoted,
  selected: sqliteSelected,
  read: sqliteRead,
  parameter: sqliteParameter,
  written: (parameter) => sql`${parameter}`,
  lacksColumn: ({ message }) => /no such column|has no column named/.test(message),
  refusalOf: sqliteRefusal,
  columnsAtFault: sqliteColumnsAtFault,
  prepareToWrite: takeWriteLock,
  recover: endTimedOutStatement,
}
