import { mkdirSync } from 'node:fs'
import { dirname } from 'node:path'
import { type Dialect, Kysely, PostgresDialect } from 'kysely'
import { cancelSlowQueries, joinTransactions, sqliteProcesses } from 'magic-resource/kysely'
import pg from 'pg'
import { environment } from '../config/environment.js'
import type { Tables } from './tables.js'

export const isPostgres: boolean = /^postgres(ql)?:/.test(environment.database)

function postgres(connectionString: string): Dialect {
  const pool = new pg.Pool({ connectionString, connectionTimeoutMillis: 5000 })
  // A lost connection fails its query. Without listeners it would also end the process.
  pool.on('error', (error) => console.warn(`An idle database connection was lost: ${error.message}`))
  pool.on('connect', (client) => client.on('error', () => {}))
  return new PostgresDialect({ pool: cancelSlowQueries(pool) })
}

function sqlite(file: string): Dialect {
  return sqliteProcesses({
    file() {
      mkdirSync(dirname(file), { recursive: true })
      return file
    },
    setup: 'pragma busy_timeout = 5000; pragma journal_mode = wal; pragma foreign_keys = on',
  })
}

/** A query on it inside a model's transaction is part of that transaction. */
export const db = new Kysely<Tables>({
  dialect: joinTransactions((isPostgres ? postgres : sqlite)(environment.database)),
})
