export const serverTemplate = `import Fastify from 'fastify'
import magicResource from 'magic-resource'
import { db } from './db/database.js'
import { migrate } from './db/migrate.js'

const app = Fastify({ logger: { level: process.env.LOG_LEVEL ?? 'warn' } })

async function start() {
  await migrate()
  await app.register(magicResource)
  app.setNotFoundHandler(app.magicResource.notFoundHandler)
  app.addHook('onClose', () => db.destroy())

  const address = await app.listen({ port: Number(process.env.PORT || 3000), host: process.env.HOST || 'localhost' })
  console.log(\`Listening on \${address}\`)
  // Closing lets the requests in flight finish.
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => app.close())
}

start().catch((error) => {
  console.error(error)
  process.exit(1)
})
`

export const databaseTemplate = `import { mkdirSync } from 'node:fs'
import { dirname } from 'node:path'
import { Kysely, SqliteDialect } from 'kysely'
import Database from 'libsql'

/** The types of the tables, by name. Each model adds its own. */
export interface Tables {}

async function open() {
  const path = process.env.DATABASE_PATH || 'storage/app.sqlite'
  mkdirSync(dirname(path), { recursive: true })
  const database = new Database(path)
  database.exec('pragma busy_timeout = 5000; pragma journal_mode = wal; pragma foreign_keys = on')
  return database
}

/** The file is opened at the first query. */
export const db = new Kysely<Tables>({ dialect: new SqliteDialect({ database: open }) })
`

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
  const migrator = new Migrator({ db, provider: { getMigrations }, allowUnorderedMigrations: true })
  const { error } = await migrator.migrateToLatest()
  if (error) throw error
}
`
}

export const testAppTemplate = `import Fastify from 'fastify'
import magicResource from 'magic-resource'
import { migrate } from '../db/migrate.js'

process.env.DATABASE_PATH = ':memory:'

/** The app, on a database in memory that the tests of one file share. */
export async function buildApp() {
  await migrate()
  const app = Fastify()
  await app.register(magicResource)
  return app
}
`

export function tsconfigTemplate(hasJavaScript: boolean): string {
  return `{
  "compilerOptions": {
    "target": "es2023",
    "module": "nodenext",
    "types": ["node"],
    "jsx": "react-jsx",
    "jsxImportSource": "preact",
    "strict": true,${hasJavaScript ? '\n    "allowJs": true,' : ''}
    "skipLibCheck": true,
    "rootDir": ".",
    "outDir": "dist"
  }
}
`
}

export const ignoredPaths: readonly string[] = ['node_modules/', 'dist/', 'storage/']
