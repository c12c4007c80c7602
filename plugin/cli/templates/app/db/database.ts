import { existsSync, mkdirSync, readFileSync } from 'node:fs'
import { dirname, relative } from 'node:path'
import { parseEnv } from 'node:util'
import { Kysely, MysqlDialect, PostgresDialect } from 'kysely'
import { cancelSlowQueries, joinTransactions, sqliteProcesses } from 'magic-resource/kysely'

/** The types of the tables, by name. Each model adds its own. */
export interface Tables {}

const saved: NodeJS.Dict<string> = existsSync('.env') ? { ...parseEnv(readFileSync('.env', 'utf8')) } : {}

/** A postgres:// or mysql:// URL, or the path of a SQLite file. */
const configured = process.env.DATABASE_URL || saved.DATABASE_URL
const defaultFile = 'storage/app.sqlite'

// A test is a test file, or under NODE_ENV=test a test runner. It gets an empty database, whatever is configured.
const script = relative('.', process.argv[1] ?? '.')
const hasTestEnv = process.env.NODE_ENV === 'test'
const isTest =
  /^(?:dist.)?tests?[\\/]|\.(?:test|spec)\.\w+$/.test(script) || (hasTestEnv && /node_modules/.test(script))
const location = isTest || hasTestEnv ? ':memory:' : configured || defaultFile

/** A server or a script under NODE_ENV=test would seem to work, and lose all that it writes. */
function refuseMemoryInPlaceOfData() {
  const hasData = configured ? configured !== ':memory:' : existsSync(defaultFile)
  if (hasTestEnv && !isTest && hasData)
    throw new Error(
      'NODE_ENV=test keeps all data in memory, but this app has a database. Unset NODE_ENV, or set DATABASE_URL=:memory: if you mean that.',
    )
}

/** To pg, sslmode=prefer means "require". To other programs it means: with TLS, unverified, if the server has it. */
async function withPreferredTls(url: string) {
  const preference = /(?<=[?&]sslmode=)(?:prefer|allow)\b/
  if (!preference.test(url)) return url
  const { default: pg } = await import('pg')
  const connectionString = url.replace(preference, 'no-verify')
  const probe = new pg.Client({ connectionString, connectionTimeoutMillis: 5000 })
  const error = await probe.connect().then(
    () => probe.end(),
    (error) => error,
  )
  return /does not support SSL/.test(String(error)) ? url.replace(preference, 'disable') : connectionString
}

async function openPostgres(url: string) {
  const { default: pg } = await import('pg')
  const connectionString = await withPreferredTls(url)
  const pool = new pg.Pool({ connectionString, connectionTimeoutMillis: 5000 })
  // Without these listeners, a lost connection ends the process.
  pool.on('error', (error) => console.warn(error.message))
  pool.on('connect', (client) => client.on('error', () => {}))
  return cancelSlowQueries(pool)
}

async function openMysql(uri: string) {
  const { createPool } = await import('mysql2')
  // Your own queries then read and write timestamps in UTC, as the models do.
  const pool = createPool({ uri, connectTimeout: 5000, timezone: 'Z' })
  pool.on('connection', (connection) => connection.query("set time_zone = '+00:00'", () => {}))
  return cancelSlowQueries(pool)
}

function sqliteFile() {
  refuseMemoryInPlaceOfData()
  const file = location.replace(/^(?:sqlite3?|file):(?:\/\/)?/, '')
  // The message leaves the value out, because it may hold a password.
  if (/:\/\/|:.*@|password=/.test(file))
    throw new Error('DATABASE_URL must be a postgres:// or mysql:// URL, or the path of a SQLite file.')
  mkdirSync(dirname(file), { recursive: true })
  return file
}

function dialect() {
  if (/^postgres(?:ql)?:\/\//.test(location))
    return new PostgresDialect({ pool: () => openPostgres(location) })
  if (/^(?:mysql|mariadb):\/\//.test(location)) return new MysqlDialect({ pool: () => openMysql(location) })
  const setup = 'pragma busy_timeout = 5000; pragma journal_mode = wal; pragma foreign_keys = on'
  // An empty copy of the tables that no migration creates.
  const hasCopy = location === ':memory:' && existsSync('test/tables.sql')
  const tables = hasCopy ? readFileSync('test/tables.sql', 'utf8') : ''
  return sqliteProcesses({ file: sqliteFile, setup: `${setup}; ${tables}` })
}

/** It connects at the first query. A query inside a model's transaction, as in a hook, is part of that. */
export const db = new Kysely<Tables>({ dialect: joinTransactions(dialect()) })
