import { stringify } from 'yaml'
import { block, importLine, indented, list, property, quote, unlessEmpty } from '../code/expressions.js'
import type { GeneratedNames } from '../code/names.js'
import { template } from '../project/package-files.js'
import { type FieldArgument, isSearchable } from './resource/fields.js'

// The files that `generate resource`, `generate auth` and `generate from-database` have in common.

interface ModelParts {
  readonly table: string
  /** The TypeScript type of each column. */
  readonly columns: readonly (readonly [name: string, type: string])[]
  /** The source of each option of `defineModel`. */
  readonly options: readonly string[]
  /** The import lines of the models that its associations lead to. */
  readonly imports: readonly string[]
}

export function modelSource(
  { resource, model }: GeneratedNames,
  { table, columns, options, imports }: ModelParts,
): string {
  const uses = (name: string): boolean => columns.some(([, type]) => new RegExp(`^${name}\\b`).test(type))
  const wrappers = ['Generated', 'GeneratedAlways'].filter(uses)
  const lines = [
    ...(wrappers.length > 0 ? [`import type { ${wrappers.join(', ')} } from 'kysely'`] : []),
    `import { ${uses('Attachment') ? 'type Attachment, ' : ''}defineModel, type RecordOf } from 'magic-resource'`,
    `import { kyselyStore${options.some((option) => option.includes(' randomKey(')) ? ', randomKey' : ''} } from 'magic-resource/kysely'`,
    `import { z } from 'zod'`,
    `import { db } from '../../db/database.js'`,
    ...[...new Set(imports)].sort(),
  ]
  const types = columns.map(([name, type]) => `${property(name)}: ${type}`)
  return `${lines.join('\n')}

declare module '../../db/database.js' {
  interface Tables {
${indented([indented([`${property(table)}: {`, indented(types), '}'])])}
  }
}

${block(`export const ${model} = defineModel('${resource}', {`, options, '})')}

export type ${model} = RecordOf<typeof ${model}>
`
}

export function controllerSource({ singular, model }: GeneratedNames, hasBulkRoute: boolean): string {
  return template('resource/controller.ts', {
    Book: model,
    '/book.js': `/${singular}.js`,
    ...(!hasBulkRoute && { "  bulkActions: ['destroy'],\n": '' }),
  })
}

/** A resource's locale file, by its path. `labels` go by the names of fields. */
export function localeFile(
  language: string,
  resource: string,
  [name_singular, name_plural]: readonly [singular: string, plural: string],
  labels: readonly (readonly [field: string, label: string])[],
): Record<string, string> {
  const texts = {
    name_singular,
    name_plural,
    ...Object.fromEntries(labels.map(([field, label]) => [`label_${field}`, label])),
  }
  return { [`config/locales/${language}/${resource}.yml`]: stringify({ [language]: { [resource]: texts } }) }
}

type Column = readonly [name: string, type: string]

/** `hasMany` holds the other ends of its references to itself, `unlisted` columns that the schema does not have, and `more` further options. */
export function modelFromFields(
  names: GeneratedNames,
  fields: readonly FieldArgument[],
  hasMany: readonly string[],
  unlisted: readonly Column[] = [],
  more: Partial<Pick<ModelParts, 'options' | 'imports'>> = {},
): string {
  const { resource, singular } = names
  const columns = fields.map(
    ({ name, stored, isOptional }): Column => [
      name,
      isOptional && stored !== 'unknown' ? `${stored} | null` : stored,
    ],
  )
  const schema = fields.map(
    ({ name, schema, filled = '', isOptional }) => `${name}: ${schema}${isOptional ? '.optional()' : filled}`,
  )
  const associations = fields.flatMap(({ association }) => association ?? [])
  const imports = associations
    .filter(({ parent }) => parent.resource !== resource)
    .map(({ parent }) => importLine(parent.model, parent.path, `app/models/${singular}.ts`))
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
    ...(more.options ?? []),
  ]
  return modelSource(names, {
    table: resource,
    columns: [
      ['id', 'Generated<number>'],
      ...columns,
      ...unlisted,
      ['created_at', 'string'],
      ['updated_at', 'string'],
    ],
    options,
    imports: [...imports, ...(more.imports ?? [])],
  })
}
