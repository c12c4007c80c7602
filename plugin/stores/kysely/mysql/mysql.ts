import { sql } from 'kysely'
import type { Dialect, Indexing } from '../sql/dialect.js'
import { quoted } from '../sql/names.js'
import { mysqlAggregates } from './aggregates.js'
import { backquoted, isAbout, mysqlCatalog } from './catalog.js'
import { mysqlComparisons } from './comparisons.js'
import { endsTransaction, mysqlColumnsAtFault, mysqlRefusal } from './refusals.js'
import { mysqlParameter, mysqlSelected, strictlyInUtc } from './values.js'

const indexing: Indexing = {
  async sortsInMemory(db, query) {
    const { rows } = await sql.raw(`explain format = traditional ${query}`).execute(db)
    return JSON.stringify(rows).includes('Using filesort')
  },
  async isNameTaken(db, table, name) {
    const query = sql`select 1 from information_schema.statistics where ${isAbout(table)} and index_name = ${name}`
    return (await query.execute(db)).rows.length > 0
  },
  createIndex: (name, table, terms) =>
    `CREATE INDEX ${backquoted(name)} ON ${quoted(table, backquoted)} (${terms})`,
}

/** MySQL 8 and MariaDB. It uses only what both have. */
export const mysql: Dialect = {
  supportsBooleans: true,
  supportsTimestamps: true,
  supportsMultipleConnections: true,
  supportsReturning: false,
  supportsLimitInLists: false,
  comparesAcrossTypes: false,
  plansExistsAsJoin: true,
  indexesExpressions: false,
  indexesNullsBothWays: true,
  countsViewWrites: true,
  keepsOrderOfTies: false,
  streamsRows: true,
  // By default, all reads of a transaction see the snapshot of its first, even after waiting for a lock.
  isolationLevel: 'read committed',
  ...mysqlCatalog,
  ...mysqlComparisons,
  ...mysqlAggregates,
  ...indexing,
  columnTypes: {
    id: 'integer auto_increment primary key',
    bigId: 'bigint auto_increment primary key',
    string: 'varchar(255) character set utf8mb4',
    text: 'longtext character set utf8mb4',
    decimal: 'decimal(19, 2)',
    datetime: 'datetime(6)',
    json: 'json',
  },
  quote: backquoted,
  selected: mysqlSelected,
  read: (cell) => cell,
  parameter: mysqlParameter,
  written: (parameter) => sql`${parameter}`,
  writeStatement: strictlyInUtc,
  lockRows: (query) => query.forUpdate(),
  lacksColumn: ({ code }) => code === 'ER_BAD_FIELD_ERROR',
  refusalOf: mysqlRefusal,
  columnsAtFault: mysqlColumnsAtFault,
  endsTransaction,
  limitLockWaits: (milliseconds) => `set innodb_lock_wait_timeout = ${Math.ceil(milliseconds / 1000)}`,
}
