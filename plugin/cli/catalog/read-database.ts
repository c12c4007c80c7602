import { createHash } from 'node:crypto'
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { didYouMean } from '../../../views-runtime/words/did-you-mean.js'
import { camelize, type Inflector } from '../../../views-runtime/words/inflector.js'
import { appFolderIn, importModule, modulesBelow } from '../../app/app-files.js'
import { historyTable } from '../../models/history.js'
import type { Database } from '../../stores/kysely/sql/dialect.js'
import { readModelFile } from '../code/model-file.js'
import { firstFree, type GeneratedNames, plainName, reservedFolders } from '../code/names.js'
import { readIfExists } from '../code/write-files.js'
import { inFolder, projectFolder } from '../folders.js'
import { InvalidProjectError, UsageError, withoutPasswords } from '../terminal/errors.js'
import {
  type CatalogColumn,
  type CatalogTable,
  fullName,
  type ListedTable,
  type Omission,
} from './catalog.js'
import { withGuessedReferences } from './guess-references.js'
import type { OpenDatabase } from './open-catalog.js'

export interface DatabaseTables {
  /** What the resource of each table is called, or would be. */
  readonly names: ReadonlyMap<string, GeneratedNames>
  /** The tables to write resources for. */
  readonly tables: readonly CatalogTable[]
  /** The tables that were not asked for, and that have their model already. */
  readonly existing: readonly CatalogTable[]
  /** Some of the rest, such as a migration tool's. Perhaps only their rows show how the database's owner writes. */
  readonly others: readonly CatalogTable[]
  readonly omissions: readonly Omission[]
}

const maxOthers = 20

/** A driver's error may hold the connection's settings, and its message the URL. */
function messageOf(error: unknown): string {
  const { message, code } = Object(error) as NodeJS.ErrnoException
  return withoutPasswords(String(message || code || error)).replace(/\.?$/, '.')
}

function unreadable(error: unknown): never {
  throw new InvalidProjectError(`The database cannot be read: ${messageOf(error)} Check DATABASE_URL.`)
}

async function appDatabase(): Promise<Database> {
  const file = modulesBelow(join(appFolderIn(projectFolder), 'db')).get('database')
  const { db } = file ? await importModule(file).catch(unreadable) : { db: undefined }
  if (db) return db as Database
  throw new InvalidProjectError(
    'The models need db/database.ts, with a Kysely instance as its export db. Run "npx magic-resource install --database <url>" first.',
  )
}

/** Whether an earlier run has written the table's model, and it is still where that put it. */
function hasModel(table: string, names: DatabaseTables['names']): boolean {
  const { resource, singular, model } = names.get(table) as GeneratedNames
  const path = `app/models/${singular}.ts`
  const file = existsSync(path) ? readModelFile(resource, path, readFileSync(path, 'utf8')) : undefined
  return file?.model === model && file.table === table
}

let opened: Database | undefined

/** For the end of a command. The app's instance cannot be opened again. */
export async function closeDatabase(): Promise<void> {
  await opened?.destroy()
}

/** Reads through the app's own connection, and so sees the tables as its models will. */
async function withCatalog<Result>(work: (catalog: OpenDatabase) => Promise<Result>): Promise<Result> {
  opened ??= await inFolder(projectFolder, appDatabase)
  // Kysely is an optional peer, which the other commands do without.
  const { openCatalog } = await import('./open-catalog.js')
  const catalog = openCatalog(opened)
  // The first query opens the database, whose path is from the project's folder.
  const list: OpenDatabase['list'] = () => inFolder(projectFolder, catalog.list)
  return work({ ...catalog, list })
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

/** The names of the tables that a configured database has, in lower case. */
export function readTableNames(): Promise<string[]> {
  return withCatalog(async (catalog) =>
    (await catalog.list().catch(unreadable)).map((table) => fullName(table).toLowerCase()),
  )
}

export function readDatabase(asked: readonly string[], inflector: Inflector): Promise<DatabaseTables> {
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
    const existing: CatalogTable[] = []
    for (const table of listed) {
      const isChosen = chosen.includes(table)
      if (!isChosen && !hasModel(fullName(table), names)) continue
      try {
        const found = isChosen ? tables : existing
        found.push(await catalog.read(table))
      } catch (error) {
        const reason = /\.| as /.test(table.name)
          ? 'Kysely would take a part of its name for a schema or an alias.'
          : `It cannot be read: ${messageOf(error)}`
        omissions.push({ subject: fullName(table), reason })
      }
    }
    const all = [...tables, ...existing]
    const rest = listed.filter(
      ({ name, schema, skipReason }) =>
        !schema && !skipReason && !name.startsWith('kysely') && !all.some((each) => each.name === name),
    )
    const others: CatalogTable[] = []
    for (const table of rest.slice(0, maxOthers))
      await catalog.read(table).then(
        (read) => others.push(read),
        () => {},
      )
    const linked: CatalogTable[] = []
    for (const table of all) linked.push(await withGuessedReferences(catalog, table, all, inflector))
    return {
      names,
      tables: linked.slice(0, tables.length),
      existing: linked.slice(tables.length),
      others,
      omissions,
    }
  })
}

/** The tables in which common migration tools record what has run. */
const migrationTables =
  /^(?:_*(?:kysely|knex|prisma|drizzle|django|schema|diesel_schema|sqlx|pg)?_?migrations?(?:_lock)?|ar_internal_metadata|alembic_version|flyway_schema_history|databasechangelog(?:lock)?|goose_db_version|sequelizemeta|__efmigrationshistory)$/i

/** Finds tables by their exact name, or else ignoring case. `sales.*` stands for all of a schema. */
function tablesCalled(given: string, listed: readonly ListedTable[]): ListedTable[] {
  const tests: ((table: ListedTable) => boolean)[] = [
    (table) => fullName(table) === given,
    (table) => fullName(table).toLowerCase() === given.toLowerCase(),
    ({ schema }) => given === (schema ? `${schema}.*` : '*'),
  ]
  const found = tests.map((test) => listed.filter(test)).find((tables) => tables.length > 0)
  if (found) return found
  const names = listed.map(fullName)
  const advice = didYouMean(given, names) || ` It has ${names.join(', ')}.`
  throw new UsageError(`The database has no table or view "${given}".${advice}`)
}

/** The named tables, or else all that are on the search path and hold the app's own data. */
function chooseTables(
  listed: readonly ListedTable[],
  names: readonly string[],
): { chosen: ListedTable[]; omissions: Omission[] } {
  const isAll = names.length === 0
  const asked = isAll ? listed : [...new Set(names.flatMap((name) => tablesCalled(name, listed)))]
  const signIn =
    readIfExists(tokensPath)
      .match(/(?:Table|From)\('\w+'\)/g)
      ?.join() ?? ''
  const chosen: ListedTable[] = []
  const reasons = new Map<string, string>()
  for (const table of asked) {
    if (isAll && table.schema) {
      const all = `${table.schema}.*`
      reasons.set(all, `That schema is not on the search path. Name its tables, or '${all}', to have them.`)
    } else if (table.skipReason) reasons.set(fullName(table), table.skipReason)
    else if (isAll && table.name === historyTable)
      reasons.set(table.name, 'It holds the history of other tables, whatever rules those have.')
    else if (isAll && signIn.includes(`'${table.name}'`))
      reasons.set(table.name, "It belongs to this app's sign-in.")
    else if (isAll && migrationTables.test(table.name))
      reasons.set(table.name, 'It seems to belong to a migration tool. Name it to have it.')
    else chosen.push(table)
  }
  return { chosen, omissions: [...reasons].map(([subject, reason]) => ({ subject, reason })) }
}

/** Besides the folders of app/views, these would clash with properties that every object has. */
const reservedResources = [...reservedFolders, 'constructors', 'prototypes']

const tokensPath = 'app/auth/tokens.ts'

/** The resources of a generated sign-in that have no table, such as `sessions`. */
function signInResources(): string[] {
  const listed = /\[('\w+', '\w+', '\w+'), '\w+'\]\.includes/.exec(readIfExists('app/auth/authentication.ts'))
  return listed?.[1]?.match(/\w+/g) ?? []
}

/** A model's file uses these identifiers already. */
const reservedModels = [
  'Buffer',
  'Date',
  'Generated',
  'GeneratedAlways',
  'Object',
  'Promise',
  'RecordOf',
  'Tables',
]

function namesFor(words: string, inflector: Inflector): GeneratedNames {
  const resource = /[a-z]$/.test(words) ? inflector.plural(words) : words
  const singular = inflector.singular(resource) || resource
  const model = camelize(`_${singular}`)
  return { resource, singular, model: reservedModels.includes(model) ? `${model}Record` : model }
}

/** A resource's name is in ASCII. A name in another script gets a number that is the same in every run. */
function wordsFor(table: ListedTable): string {
  const words = plainName(fullName(table))
  const number = /^\w*$/.test(words) ? [] : [createHash('sha256').update(words).digest().readUInt16BE()]
  const parts = [...(words.match(/[a-z\d]+/g) ?? []), ...number]
  return (/^[a-z]/.test(parts.join('')) ? parts : ['table', ...parts]).join('_')
}

/**
 * A resource for each table, by the table's full name. It names all that the database has, so a table gets the same
 * name whichever others are asked for.
 */
function nameTables(listed: readonly ListedTable[], inflector: Inflector): Map<string, GeneratedNames> {
  const taken = new Set([...reservedResources, ...signInResources()])
  const spellings = (words: string): string[] => Object.values(namesFor(words, inflector))
  // Of `user` and `users`, the one that is spelt as the resource keeps that name.
  const isSpeltSo = (table: ListedTable): number =>
    Number(namesFor(wordsFor(table), inflector).resource === fullName(table))

  const names = new Map<string, GeneratedNames>()
  for (const table of listed.toSorted((a, b) => isSpeltSo(b) - isSpeltSo(a))) {
    const own = wordsFor(table)
    const words = firstFree([own, `${namesFor(own, inflector).singular}_records`], (each) =>
      spellings(each).every((spelling) => !taken.has(spelling)),
    )
    for (const spelling of spellings(words)) taken.add(spelling)
    names.set(fullName(table), namesFor(words, inflector))
  }
  return names
}
