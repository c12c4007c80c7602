const ownFile = {
  imports:
    "import { existsSync, mkdirSync, readFileSync } from 'node:fs'\nimport { dirname, relative } from 'node:path'",
  fallback: 'storage/app.sqlite',
  prepare: 'mkdirSync(dirname(file), { recursive: true })',
  pragmas: 'pragma busy_timeout = 5000; pragma journal_mode = wal; pragma foreign_keys = on',
}

// The journal mode is stored in the file, so it is not ours to change.
const foundFile = {
  imports: "import { existsSync, readFileSync } from 'node:fs'\nimport { relative } from 'node:path'",
  fallback: '',
  prepare: `if (!file) throw new Error('Set DATABASE_URL, in the environment or in .env, to name the database.')
  if (file !== ':memory:' && !existsSync(file)) throw new Error(\`There is no SQLite database at \${file}.\`)`,
  pragmas: 'pragma busy_timeout = 5000; pragma foreign_keys = on',
}

/** An app on a database that was there before it has no default, and never makes an empty file in its place. */
export function databaseTemplate(isExisting: boolean): string {
  const { imports, fallback, prepare, pragmas } = isExisting ? foundFile : ownFile
  return `${imports}
import { parseEnv } from 'node:util'
import { Kysely, PostgresDialect, SqliteDialect } from 'kysely'
import Database from 'libsql'

/** The types of the tables, by name. Each model adds its own. */
export interface Tables {}

/** A PostgreSQL URL or the path of a SQLite file: from the environment, or else from .env. */
function chooseDatabase() {
  // Tests get an empty database of their own, whatever the environment says.
  const script = relative('.', process.argv[1] ?? '.')
  if (process.env.NODE_ENV === 'test' || /^(?:dist.)?tests?[\\\\/]|\\.(?:test|spec)\\.\\w+$/.test(script)) return ':memory:'
  const saved: NodeJS.Dict<string> = existsSync('.env') ? { ...parseEnv(readFileSync('.env', 'utf8')) } : {}
  const named = (env: NodeJS.Dict<string>) => env.DATABASE_URL || env.DATABASE_PATH
  return named(process.env) || named(saved) || '${fallback}'
}

async function openPostgres(connectionString: string) {
  const { default: pg } = await import('pg')
  const pool = new pg.Pool({ connectionString, connectionTimeoutMillis: 5000 })
  // Without these listeners, a lost connection ends the process.
  pool.on('error', (error) => console.warn(error.message))
  pool.on('connect', (client) => client.on('error', () => {}))
  return pool
}

async function openSqlite(location: string) {
  const file = location.replace(/^(?:sqlite3?|file):(?:\\/\\/)?/, '')
  // The message leaves the value out, because it may hold a password.
  if (/:\\/\\/|:.*@|password=/.test(file)) throw new Error('DATABASE_URL must be a postgres:// URL or the path of a SQLite file.')
  ${prepare}
  const database = new Database(file)
  database.exec('${pragmas}')
  return database
}

const location = chooseDatabase()

/** It connects at the first query. */
export const db = new Kysely<Tables>({
  dialect: /^postgres(?:ql)?:\\/\\//.test(location)
    ? new PostgresDialect({ pool: () => openPostgres(location) })
    : new SqliteDialect({ database: () => openSqlite(location) }),
})
`
}

/** `kysely` is the app's range of versions. In 0.29 the migrator has an entry point of its own, which 0.28 lacks. */
export function migrateTemplate(isModule: boolean, kysely = ''): string {
  const migratorModule = /^\D*0\.29\b/.test(kysely) ? 'kysely/migration' : 'kysely'
  return `import { existsSync, readdirSync } from 'node:fs'
import { join, parse } from 'node:path'
import { pathToFileURL } from 'node:url'
import { type Migration, Migrator } from '${migratorModule}'
import { db } from './database.js'

const folder = join(${isModule ? 'import.meta.dirname' : '__dirname'}, 'migrations')

async function getMigrations() {
  const migrations: Record<string, Migration> = {}
  for (const file of existsSync(folder) ? readdirSync(folder) : []) {
    if (/^[^.]+\\.[jt]s$/.test(file)) migrations[parse(file).name] = await import(pathToFileURL(join(folder, file)).href)
  }
  return migrations
}

/** Runs the files of db/migrations that the database has not seen yet, in the order of their names. */
export async function migrate() {
  const migrations = await getMigrations()
  // The migrator would add two tables of its own, even with nothing to run.
  if (Object.keys(migrations).length === 0) return
  const provider = { getMigrations: async () => migrations }
  const migrator = new Migrator({ db, provider, allowUnorderedMigrations: true })
  const { error } = await migrator.migrateToLatest()
  if (error) throw error
}
`
}
