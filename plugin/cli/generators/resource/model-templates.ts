import { block, indented, list, unlessEmpty } from '../../code/expressions.js'
import { importLine } from '../../code/import-line.js'
import { quote } from '../../code/quote.js'
import type { GeneratedNames } from '../../code/resource-names.js'
import type { FieldArgument } from './fields.js'

/** `hasMany` holds the other ends of its references to itself, and `unlisted` the types of further columns. */
export function modelTemplate(
  { resource, singular, model }: GeneratedNames,
  fields: readonly FieldArgument[],
  hasMany: readonly string[],
  unlisted: readonly string[] = [],
): string {
  const columns = fields.map(
    ({ name, stored, isOptional }) =>
      `${name}: ${stored}${isOptional && stored !== 'unknown' ? ' | null' : ''}`,
  )
  const schema = fields.map(
    ({ name, schema, filled = '', isOptional }) => `${name}: ${schema}${isOptional ? '.optional()' : filled}`,
  )
  const associations = fields.flatMap(({ association }) => association ?? [])
  const imports = associations
    .filter(({ parent }) => parent.resource !== resource)
    .map(({ parent }) => `${importLine(parent.model, parent.path, `app/models/${singular}.ts`)}\n`)
  const searchable = fields.filter(isSearchable).map(({ name }) => quote(name))
  const belongsTo = associations.map(({ name, parent }) => `${name}: () => ${parent.model}`)
  const attachments = fields.flatMap(({ name, isAttachment }) => (isAttachment ? quote(name) : []))
  const options = [
    `// What forms may write.\n${block('schema: z.object({', schema, '})')}`,
    `store: kyselyStore(db, '${resource}')`,
    `// What the list may be filtered and sorted by.\n${list('searchable: [', searchable, ']')}`,
    ...unlessEmpty('attachments: [', attachments, ']'),
    ...unlessEmpty('belongsTo: {', belongsTo, '}'),
    ...unlessEmpty('hasMany: {', hasMany, '}'),
  ]
  return `import type { Generated } from 'kysely'
import { ${attachments.length > 0 ? 'type Attachment, ' : ''}defineModel, type RecordOf } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { db } from '../../db/database.js'
${[...new Set(imports)].sort().join('')}
declare module '../../db/database.js' {
  interface Tables {
    ${resource}: {
      id: Generated<number>
      ${[...columns, ...unlisted].join('\n      ')}
      created_at: string
      updated_at: string
    }
  }
}

${block(`export const ${model} = defineModel('${resource}', {`, options, '})')}

export type ${model} = RecordOf<typeof ${model}>
`
}

/** A filter would let a visitor guess a secret a letter at a time. */
function isSearchable({ name, type }: FieldArgument): boolean {
  return (
    type === 'references' ||
    (!['text', 'json', 'file', 'files'].includes(type) && !/password|secret|token/i.test(name))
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

function columnSource({
  name,
  column,
  sqliteColumn,
  isOptional,
  isUnique,
  association,
}: FieldArgument): string {
  const type = sqliteColumn ? `isPostgres ? '${column}' : '${sqliteColumn}'` : `'${column}'`
  const rules = [
    isOptional ? '' : '.notNull()',
    isUnique ? '.unique()' : '',
    association ? `.references(${quote(`${association.parent.table}.${association.parent.key}`)})` : '',
  ].join('')
  return `.addColumn('${name}', ${type}${rules && `, (column) => column${rules}`})`
}

export function migrationTemplate(
  { resource }: GeneratedNames,
  fields: readonly FieldArgument[],
  unlisted: readonly string[] = [],
): string {
  const searched = fields
    .filter(isSearchable)
    .map(({ name, type }) => `${name}: '${comparedTypes[type] ?? 'string'}'`)
  const indexes =
    searched.length > 0 ? `\n${list(`await createIndexes(db, '${resource}', {`, searched, '})')}` : ''
  return `import { type Kysely, PostgresIntrospector } from 'kysely'${indexes && "\nimport { createIndexes } from 'magic-resource/kysely'"}

export async function up(db: Kysely<unknown>) {
  const isPostgres = db.introspection instanceof PostgresIntrospector
  await db.schema
    .createTable('${resource}')
    .addColumn('id', isPostgres ? 'serial' : 'integer', (column) =>
      isPostgres ? column.primaryKey() : column.primaryKey().autoIncrement(),
    )
    ${[...fields.map(columnSource), ...unlisted].join('\n    ')}
    .addColumn('created_at', 'timestamptz', (column) => column.notNull())
    .addColumn('updated_at', 'timestamptz', (column) => column.notNull())
    .execute()${indented([indexes])}
}

export async function down(db: Kysely<unknown>) {
  await db.schema.dropTable('${resource}').execute()
}
`
}
