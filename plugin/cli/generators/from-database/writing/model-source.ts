import { block, importLine, list, member, property, quote, unlessEmpty } from '../../../code/expressions.js'
import { modelSource } from '../../resource-files.js'
import type { AssociationPlan, ResourcePlan } from '../planning/plan.js'
import { idsSource, schemaSource, typeSource } from './column-source.js'
import { displayNameSource } from './display-name-source.js'

function associationSource({ name, target, ...given }: AssociationPlan): string {
  const options = Object.entries(given).flatMap(([option, column]) =>
    column === undefined ? [] : `${option}: ${quote(column)}`,
  )
  const model = `() => ${target.model}`
  return `${property(name)}: ${options.length > 0 ? `{ model: ${model}, ${options.join(', ')} }` : model}`
}

function keySource(key: readonly string[]): string | undefined {
  if (key.length !== 1) return list('primaryKey: [', key.map(quote), ']')
  return key[0] === 'id' ? undefined : `primaryKey: ${quote(key[0] as string)}`
}

function readOnlySource({ isReadOnly, fields, timestamps = [] }: ResourcePlan): string[] {
  const shown = [...fields.filter(({ generated }) => generated).map(({ name }) => name), ...timestamps]
  return isReadOnly ? ['readOnly: true'] : unlessEmpty('readOnly: [', shown.map(quote), ']')
}

/** A form sends a file, and its column takes the bytes. */
function beforeSaveSource({ fields, isReadOnly }: ResourcePlan): string | undefined {
  const bytes = fields
    .filter(({ storage, generated }) => storage === 'binary' && !generated)
    .map(({ name }) => `${property(name)}: await ${member('values', name)}?.arrayBuffer()`)
  if (isReadOnly || bytes.length === 0) return undefined
  return list('beforeSave: async (values) => ({', ['...values', ...bytes], '})')
}

function optionsSource(plan: ResourcePlan): string[] {
  const { table, key, fields, timestamps, searchable, belongsTo, hasMany, ids } = plan
  const displayName = displayNameSource(plan)
  const schema = [
    ...fields.map((field) => `${property(field.name)}: ${schemaSource(field, plan)}`),
    ...ids.map(({ name, column }) => `${property(name)}: ${idsSource(column)}`),
  ]
  return [
    block('schema: z.object({', schema, '})'),
    `store: kyselyStore(db, ${quote(table.name)})`,
    keySource(key),
    ...readOnlySource(plan),
    timestamps ? undefined : 'timestamps: false',
    ...unlessEmpty('searchable: [', searchable.map(quote), ']'),
    ...unlessEmpty('belongsTo: {', belongsTo.map(associationSource), '}'),
    ...unlessEmpty('hasMany: {', hasMany.map(associationSource), '}'),
    displayName && `displayName: ${displayName}`,
    beforeSaveSource(plan),
  ].filter((option) => option !== undefined)
}

export function modelFromPlan(plan: ResourcePlan): string {
  const { table, names, belongsTo, hasMany } = plan
  return modelSource(names, {
    table: table.name,
    columns: table.columns.map((column) => [column.name, typeSource(column)]),
    options: optionsSource(plan),
    imports: [...belongsTo, ...hasMany]
      .filter(({ target }) => target !== names)
      .map(({ target }) => importLine(target.model, `${target.singular}.ts`, `${names.singular}.ts`)),
  })
}
