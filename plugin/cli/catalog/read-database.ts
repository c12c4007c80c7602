import { existsSync, readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import type { Inflector } from '../../../views-runtime/words/inflector.js'
import { modulesBelow } from '../../app/loading/app-files.js'
import { importModule } from '../../app/loading/import-module.js'
import type { Database } from '../../stores/kysely/sql/dialect.js'
import { readModelFile } from '../code/model-file.js'
import type { GeneratedNames } from '../code/resource-names.js'
import { InvalidProjectError, withoutPasswords } from '../terminal/errors.js'
import { type CatalogColumn, type CatalogTable, fullName, type Omission } from './catalog.js'
import { chooseTables } from './choose-tables.js'
import { nameTables } from './name-tables.js'
import type { OpenDatabase } from './open-catalog.js'

export interface Findings {
  /** What the resource of each table is called, or would be. */
  readonly names: ReadonlyMap<string, GeneratedNames>
  /** The tables to write resources for. */
  readonly tables: readonly CatalogTable[]
  /** The tables that were not asked for, and that have their model already. */
  readonly neighbours: readonly CatalogTable[]
  readonly omissions: readonly Omission[]
}

/** A driver's error may hold the connection's settings, and its message the URL. */
function messageOf(error: unknown): string {
  const { message, code } = Object(error) as NodeJS.ErrnoException
  return withoutPasswords(String(message || code || error)).replace(/\.?$/, '.')
}

function unreadable(error: unknown): never {
  throw new InvalidProjectError(`The database cannot be read: ${messageOf(error)} Check DATABASE_URL.`)
}

async function appDatabase(): Promise<Database> {
  const file = modulesBelow(resolve('db')).get('database')
  const { db } = file ? await importModule(file).catch(unreadable) : { db: undefined }
  if (db) return db as Database
  throw new InvalidProjectError(
    'The models need db/database.ts, with a Kysely instance as its export db. Run "npx magic-resource install --database <url>" first.',
  )
}

/** Whether an earlier run has written the table's model, and it is still where that put it. */
function hasModel(table: string, names: Findings['names']): boolean {
  const { resource, singular, model } = names.get(table) as GeneratedNames
  const path = `app/models/${singular}.ts`
  const file = existsSync(path) ? readModelFile(resource, path, readFileSync(path, 'utf8')) : undefined
  return file?.model === model && file.table === table
}

/** Reads through the app's own connection, and so sees the tables as its models will. */
async function withCatalog<Result>(work: (catalog: OpenDatabase) => Promise<Result>): Promise<Result> {
  const db = await appDatabase()
  // Kysely is an optional peer, which the other commands do without.
  const { openCatalog } = await import('./open-catalog.js')
  return work(openCatalog(db)).finally(() => db.destroy())
}

/** The columns of some tables, by their full names. */
export function readColumns(names: readonly string[]): Promise<Map<string, readonly CatalogColumn[]>> {
  return withCatalog(async (catalog) => {
    const listed = await catalog.list().catch(unreadable)
    const columns = new Map<string, readonly CatalogColumn[]>()
    for (const name of names) {
      const table = listed.find((each) => fullName(each) === name)
      if (!table) {
        throw new InvalidProjectError(
          `The database has no table ${name}. If a migration creates it, start the app once.`,
        )
      }
      columns.set(name, (await catalog.read(table).catch(unreadable)).columns)
    }
    return columns
  })
}

export function readDatabase(asked: readonly string[], inflector: Inflector): Promise<Findings> {
  return withCatalog(async (catalog) => {
    const listed = await catalog.list().catch(unreadable)
    if (listed.length === 0) {
      throw new InvalidProjectError(
        'The database has no tables. Check that DATABASE_URL names the right one.',
      )
    }
    const { chosen, omissions } = chooseTables(listed, asked)
    const names = nameTables(listed, inflector)
    const tables: CatalogTable[] = []
    const neighbours: CatalogTable[] = []
    for (const table of listed) {
      const isChosen = chosen.includes(table)
      if (!isChosen && !hasModel(fullName(table), names)) continue
      try {
        const found = isChosen ? tables : neighbours
        found.push(await catalog.read(table))
      } catch (error) {
        const reason = /\.| as /.test(table.name)
          ? 'Kysely would take a part of its name for a schema or an alias.'
          : `It cannot be read: ${messageOf(error)}`
        omissions.push({ subject: fullName(table), reason })
      }
    }
    return { names, tables, neighbours, omissions }
  })
}
