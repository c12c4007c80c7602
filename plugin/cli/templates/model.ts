import type { Field } from '../generators/fields.js'
import type { ResourceNames } from '../generators/resource-names.js'
import { quote } from '../quote.js'

export function modelTemplate({ resource, model }: ResourceNames, fields: readonly Field[]): string {
  const columns = fields.map(
    ({ name, stored, isOptional }) => `${name}: ${stored}${isOptional ? ' | null' : ''}`,
  )
  const schema = fields.map(
    ({ name, schema, filled = '', isOptional }) =>
      `${name}: ${schema}${isOptional ? '.optional()' : filled},`,
  )
  return `import type { Generated } from 'kysely'
import { defineModel, type RecordOf } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { db } from '../../db/database.js'

declare module '../../db/database.js' {
  interface Tables {
    ${resource}: {
      id: Generated<number>
      ${columns.join('\n      ')}
      created_at: string
      updated_at: string
    }
  }
}

export const ${model} = defineModel('${resource}', {
  // What forms may write.
  schema: z.object({
    ${schema.join('\n    ')}
  }),
  store: kyselyStore(db, '${resource}'),
  // What the list may be filtered and sorted by.
  searchable: [${fields
    .filter(isSearchable)
    .map(({ name }) => quote(name))
    .join(', ')}],
})

export type ${model} = RecordOf<typeof ${model}>
`
}

/** A filter would let a visitor guess a secret a letter at a time. */
function isSearchable({ name, type }: Field): boolean {
  return type !== 'text' && !/password|secret|token/i.test(name)
}

export function migrationTemplate({ resource }: ResourceNames, fields: readonly Field[]): string {
  const columns = fields.map(({ name, column, isOptional, isUnique }) => {
    const rules = (isOptional ? '' : '.notNull()') + (isUnique ? '.unique()' : '')
    return `.addColumn('${name}', '${column}'${rules && `, (column) => column${rules}`})`
  })
  return `import type { Kysely } from 'kysely'

export async function up(db: Kysely<unknown>) {
  await db.schema
    .createTable('${resource}')
    .addColumn('id', 'integer', (column) => column.primaryKey().autoIncrement())
    ${columns.join('\n    ')}
    .addColumn('created_at', 'timestamptz', (column) => column.notNull())
    .addColumn('updated_at', 'timestamptz', (column) => column.notNull())
    .execute()
}

export async function down(db: Kysely<unknown>) {
  await db.schema.dropTable('${resource}').execute()
}
`
}
