import { block, importLine, list, quote, unlessEmpty } from '../../code/expressions.js'
import type { GeneratedNames } from '../../code/resource-names.js'
import { modelSource } from '../resource-files.js'
import { type FieldArgument, isSearchable } from './fields.js'

type Column = readonly [name: string, type: string]

/** `hasMany` holds the other ends of its references to itself, and `unlisted` columns that the schema does not have. */
export function modelFromFields(
  names: GeneratedNames,
  fields: readonly FieldArgument[],
  hasMany: readonly string[],
  unlisted: readonly Column[] = [],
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
    imports,
  })
}
