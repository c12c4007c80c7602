import { spawnSync } from 'node:child_process'
import { closeSync, existsSync, openSync, readFileSync, readSync, statSync } from 'node:fs'
import { resolve } from 'node:path'
import { parseEnv } from 'node:util'
import { type Files, readIfExists } from '../code/write-files.js'
import { fromProject, projectFile, projectFolder } from '../folders.js'
import { template } from '../project/package-files.js'
import { InvalidProjectError, UsageError } from '../terminal/errors.js'

const accepted =
  '--database takes a URL such as postgres://user:password@localhost/shop or mysql://user:password@localhost/shop, or the path of a SQLite file.'

/** An app on a database that was there before it has no default file, and never makes an empty one. */
const forExistingDatabase = {
  'mkdirSync, ': '',
  'dirname, ': '',
  "'storage/app.sqlite'": "''",
  'mkdirSync(dirname(file), { recursive: true })': `if (!file) throw new Error('Set DATABASE_URL, in the environment or in .env, to name the database.')
  if (file !== ':memory:' && !existsSync(file)) throw new Error(\`There is no SQLite database at \${file}.\`)`,
  // The journal mode is stored in the file, so it is not ours to change.
  ' pragma journal_mode = wal;': '',
}

export function databaseSource(isExisting: boolean): string {
  const tables = { 'test/tables.sql': fromProject('test/tables.sql') }
  return template('app/db/database.ts', { ...tables, ...(isExisting && forExistingDatabase) })
}

/** `kysely` is the app's range of versions. In 0.29 the migrator has an entry point of its own, which 0.28 lacks. */
export function migrateSource(isModule: boolean, kysely = ''): string {
  return template('app/db/migrate.ts', {
    ...(!isModule && { 'import.meta.dirname': '__dirname' }),
    ...(/^\D*0\.29\b/.test(kysely) && {
      "{ type Migration, Migrator, PostgresIntrospector, sql } from 'kysely'":
        "{ PostgresIntrospector, sql } from 'kysely'\nimport { type Migration, Migrator } from 'kysely/migration'",
    }),
  })
}

/** The files that connect the app to an existing database. No message repeats a value that may hold a password. */
export function connectionFiles(database: string): Files {
  if (/^(?:postgres(?:ql)?|mysql|mariadb):\/\//.test(database)) checkUrl(database)
  else checkSqliteFile(database.replace(/^(?:sqlite3?|file):(?:\/\/)?/, ''))
  return { ...databaseFile(), ...envFile(database) }
}

function checkUrl(url: string): void {
  // With a socket in its query, a URL may have a user and no host.
  if (URL.canParse(url.replace('@/', '@localhost/')) && !url.includes('#')) return
  throw new UsageError(
    `The URL cannot be read. In a password, write # as %23, / as %2F and ? as %3F. ${accepted}`,
  )
}

function checkSqliteFile(path: string): void {
  if (/:\/\/|:.*@|password=/.test(path)) throw new UsageError(accepted)
  const stats = statSync(resolve(projectFolder, path), { throwIfNoEntry: false })
  if (!stats)
    throw new UsageError(`There is no file ${path}. ${accepted} Leave it out to start a new database.`)
  // SQLite takes an empty file for an empty database.
  if (!stats.isFile() || (stats.size > 0 && headerOf(path) !== 'SQLite format 3\0')) {
    throw new UsageError(`${path} is not a SQLite database. ${accepted}`)
  }
}

function headerOf(path: string): string {
  const header = Buffer.alloc(16)
  const descriptor = openSync(resolve(projectFolder, path), 'r')
  readSync(descriptor, header)
  closeSync(descriptor)
  return header.toString('latin1')
}

function databaseFile(): Files {
  const path = 'db/database.ts'
  const text = existsSync(path) ? readFileSync(path, 'utf8') : undefined
  if (text === undefined || text === databaseSource(false)) return { [path]: databaseSource(true) }
  if (text.includes('DATABASE_URL')) return {}
  throw new InvalidProjectError(
    `Nothing was written, because ${path} does not read DATABASE_URL. Move it and db/migrate.ts away, and run this again.`,
  )
}

function envFile(database: string): Files {
  const text = readIfExists(projectFile('.env'))
  const urlIn = (env: string): unknown => Reflect.get(parseEnv(env), 'DATABASE_URL')
  if (urlIn(text) === database) return {}
  if (spawnSync('git', ['ls-files', '--error-unmatch', projectFile('.env')]).status === 0) {
    throw new InvalidProjectError(
      'Nothing was written, because git tracks .env, where the database is saved. Run "git rm --cached .env" first.',
    )
  }
  // An earlier URL stays as a comment: this may be the only copy of its password.
  const kept = text.replace(/^[ \t]*(?:export\s+)?DATABASE_URL\s*=/gm, '# $&').replace(/[^\n]$/, '$&\n')
  const env = ["'", '"', '`']
    .map((mark) => `${kept}DATABASE_URL=${mark}${database}${mark}\n`)
    .find((candidate) => urlIn(candidate) === database)
  if (env === undefined)
    throw new UsageError('That value cannot be saved in .env. Set DATABASE_URL in the environment.')
  return { [projectFile('.env')]: env }
}
