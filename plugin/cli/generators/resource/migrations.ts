import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { modulesBelow } from '../../../app/app-files.js'
import { indented, list, quote } from '../../code/expressions.js'
import { template } from '../../project/package-files.js'
import { type FieldArgument, isSearchable } from './fields.js'

const folder = 'db/migrations'

/** Of a constraint, on every database. */
const maxNameLength = 63

/**
 * The file of a migration such as `create_books`: the one that exists, or a new one that sorts after all the others.
 * `position` orders several new ones.
 */
export function migrationPath(name: string, position = 0): string {
  const files = existsSync(folder) ? readdirSync(folder) : []
  const existing = files.find((file) => file.replace(/^\d+/, '') === `_${name}.ts`)
  const now = Number(new Date().toISOString().replace(/\D/g, '').slice(0, 14))
  const timestamp = Math.max(now, ...files.map((file) => Number(/^\d{14}/.exec(file)) + 1))
  return `${folder}/${existing ?? `${timestamp + position}_${name}.ts`}`
}

function migrationSources(): string[] {
  return [...modulesBelow(folder).values()].sort().map((file) => readFileSync(file, 'utf8'))
}

/** The source of the migration that creates a table. Undefined for a table that was there before the app. */
export function migrationOf(table: string): string | undefined {
  const creation = /create\s*table[\s("'`]*(?:if not exists[\s"'`]+)?([\w.]+)/gi
  return migrationSources().find((source) =>
    [...source.matchAll(creation)].some(([, name]) => name === table),
  )
}

/** A column's name before and after a migration. An added one has none before, and a dropped one none after. */
export interface ColumnChange {
  readonly before?: string
  readonly after?: string
}

/** What the migrations do to a table's columns, in order, with Kysely's `alterTable` or in SQL. */
export function columnChanges(table: string): ColumnChange[] {
  const undoing = /\b(?:function|const)\s+down\b.*?(?=^export\b|$(?!\n))/gms
  const statement = /alter\s*table[\s(]+(?:if exists\s+)?([\w.]+)(.*?)(?=\.execute\b|;|alter\s*table|$)/gis
  const change =
    /\b(?:(add)(?:\s*column\b|\s)|(drop|rename)\s*column\b)[\s(]*(?:if (?:not )?exists\s+)?(\w+)(?:(?:\s*,|\s+to)\s+(\w+))?/gi
  return migrationSources()
    .map((source) => source.replace(/^\s*\/\/.*|["'`\r]/gm, '').replace(undoing, ''))
    .flatMap((code) => [...code.matchAll(statement)])
    .flatMap(([, name, changes = '']) => (name === table ? [...changes.matchAll(change)] : []))
    .map(([, isAdded, verb, column, renamed]) =>
      isAdded
        ? { after: column }
        : { before: column, after: verb?.toLowerCase() === 'drop' ? undefined : renamed },
    )
}

const comparedTypes: Readonly<Record<string, string>> = {
  integer: 'integer',
  references: 'unknown',
  float: 'number',
  decimal: 'decimal',
  boolean: 'boolean',
  date: 'date',
  datetime: 'datetime',
}

function columnSource({ name, column, isOptional, isUnique }: FieldArgument): string {
  // MySQL cannot index a long text.
  const type = isUnique && column === 'types.text' ? 'types.string' : column
  return `.addColumn('${name}', ${type}${isOptional ? '' : ', (column) => column.notNull()'})`
}

/** A constraint of the table, because MySQL overlooks a `references` in a column's definition. */
function foreignKeySource(table: string, { name, association }: FieldArgument): string[] {
  if (!association) return []
  const { table: parent, key } = association.parent
  const parts = [
    quote(`${table}_${name}_fkey`.slice(-maxNameLength)),
    `['${name}']`,
    quote(parent),
    `[${quote(key)}]`,
  ]
  return [`.addForeignKeyConstraint(${parts.join(', ')})`]
}

/** An index, because SQLite cannot drop a constraint, and `generate auth` may have to make this one per tenant. */
function uniqueIndexSource(table: string, { name, uniqueWithin }: FieldArgument): string {
  const columns = uniqueWithin ? [uniqueWithin, name] : [name]
  const index = [table, ...columns, 'unique'].join('_')
  return `await db.schema.createIndex('${index}').on('${table}').columns([${columns.map(quote).join(', ')}]).unique().execute()`
}

/** The columns that a table's migration makes unique by themselves: by one of our indexes, or in another way. */
export function uniqueColumns(table: string): { indexed: string[]; others: string[] } {
  const code = (migrationOf(table) ?? '').replace(/\s/g, '').replaceAll('"', "'")
  const indexes = [
    ...code.matchAll(/createIndex\('(\w+)'\)\.on\('\w+'\)\.columns\(\['(\w+)',?\]\)\.unique\(\)/g),
  ]
  const constraints = [...code.matchAll(/addColumn\('(\w+)'(?:(?!addColumn|execute).)*\.unique\(\)/g)]
  return {
    indexed: indexes.flatMap(([, index, column = '']) =>
      index === `${table}_${column}_unique` ? column : [],
    ),
    others: constraints.map(([, column = '']) => column),
  }
}

/** `unlisted` holds the source of further columns, which the model's schema does not have. */
export function migrationSource(
  table: string,
  fields: readonly FieldArgument[],
  unlisted: readonly string[] = [],
): string {
  const searched = fields
    .filter(isSearchable)
    .map(({ name, type }) => `${name}: '${comparedTypes[type] ?? 'string'}'`)
  const indexes = [
    ...fields.filter(({ isUnique }) => isUnique).map((field) => uniqueIndexSource(table, field)),
    ...(searched.length > 0 ? [list(`await createIndexes(db, '${table}', {`, searched, '})')] : []),
  ]
  return template('resource/migration.ts', {
    "'books'": quote(table),
    ".addColumn('title', types.string)": [...fields.map(columnSource), ...unlisted].join('\n    '),
    '\n    .execute()': ['', ...fields.flatMap((field) => foreignKeySource(table, field)), '.execute()'].join(
      '\n    ',
    ),
    ...(fields.some(({ column }) => column.startsWith('sql')) && {
      'type { Kysely }': '{ type Kysely, sql }',
    }),
    "\n  await createIndexes(db, 'books', { title: 'string' })": indented(['', ...indexes]),
    ...(searched.length === 0 && { ', createIndexes': '' }),
  })
}
