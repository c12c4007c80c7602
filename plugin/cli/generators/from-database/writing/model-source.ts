import { block, indented, list, member, property, unlessEmpty } from '../../../code/expressions.js'
import { quote } from '../../../code/quote.js'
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

function importsSource({ names, belongsTo, hasMany }: ResourcePlan, types: readonly string[]): string {
  const wrappers = ['Generated', 'GeneratedAlways'].filter((name) =>
    types.some((type) => type.startsWith(`${name}<`)),
  )
  const others = [...new Set([...belongsTo, ...hasMany].map(({ target }) => target))]
    .filter((target) => target !== names)
    .sort((a, b) => a.singular.localeCompare(b.singular, 'en'))
  return [
    ...(wrappers.length > 0 ? [`import type { ${wrappers.join(', ')} } from 'kysely'`] : []),
    `import { defineModel, type RecordOf } from 'magic-resource'`,
    `import { kyselyStore } from 'magic-resource/kysely'`,
    `import { z } from 'zod'`,
    `import { db } from '../../db/database.js'`,
    ...others.map(({ model, singular }) => `import { ${model} } from './${singular}.js'`),
  ].join('\n')
}

export function modelSource(plan: ResourcePlan): string {
  const { table, names } = plan
  const types = table.columns.map(typeSource)
  const columns = table.columns.map(({ name }, index) => `${property(name)}: ${types[index]}`)
  return `${importsSource(plan, types)}

declare module '../../db/database.js' {
  interface Tables {
${indented([indented([`${property(table.name)}: {`, indented(columns), '}'])])}
  }
}

${block(`export const ${names.model} = defineModel('${names.resource}', {`, optionsSource(plan), '})')}

export type ${names.model} = RecordOf<typeof ${names.model}>
`
}
