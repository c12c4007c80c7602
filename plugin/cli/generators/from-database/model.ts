import { unknownField } from '../../../../views-runtime/fields/field.js'
import { nameFieldOf } from '../../../models/defining/display-name.js'
import type { CatalogColumn } from '../../catalog/catalog.js'
import { block, importLine, list, member, property, quote, unlessEmpty } from '../../code/expressions.js'
import { plainName } from '../../code/names.js'
import { modelSource } from '../resource-files.js'
import { idsSource, schemaSource, typeSource } from './columns.js'
import type { AssociationPlan, ResourcePlan, TablePlan } from './plan-table.js'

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

/** The columns that make a good display name for a row. Empty where there is only the key. */
function nameColumns({ fields, table, names, key }: TablePlan): CatalogColumn[] {
  const texts = fields.filter(
    ({ name, storage, choices }) =>
      storage === 'text' && !choices && !table.foreignKeys.some(({ columns }) => columns.includes(name)),
  )
  const called = (pattern: string): CatalogColumn[] =>
    texts.filter(({ name }) => new RegExp(`^(?:${pattern})$`, 'u').test(plainName(name))).slice(0, 1)
  const own = `(?:${names.singular}|${names.singular.split('_').at(-1)})`
  const person = [...called('(?:first|given)_?name'), ...called('(?:last|family|sur)_?name')]
  const candidates = [
    called(`(?:${own}_?|full_?|display_?|company_?)?name`),
    person.length === 2 ? person : [],
    called(`(?:${own}_?)?(?:title|label|subject|heading)|${own}`),
    called(`user_?name|login|email|${own}_?(?:desc|description|number|no|code)`),
    texts.filter(({ name }) => key.length === 1 && key[0] === name),
    texts.filter(({ nullable }) => !nullable || key.length === 0).slice(0, 1),
  ]
  return candidates.find((columns) => columns.length > 0) ?? []
}

/** A model's `displayName`. Undefined where the model finds the same name by itself. */
function displayNameSource(plan: TablePlan): string | undefined {
  const columns = nameColumns(plan)
  const strings = plan.fields.filter(
    ({ storage, choices }) => ['text', 'uuid', 'other'].includes(storage) && !choices,
  )
  const byDefault = nameFieldOf(
    new Map(strings.map(({ name }) => [name, { ...unknownField, type: 'string' }])),
  )
  const [first, second] = columns
  if (!second && first?.name === byDefault) return undefined

  const values = columns.map(({ name }) => member('row', name))
  if (second) return `(row) => [${values.join(', ')}].join(' ')`
  if (first) return `(row) => ${values[0]}${first.nullable ? ` ?? ''` : ''}`
  const parts = plan.key.map((name) => `\${${member('row', name)}}`)
  return parts.length > 0 ? `(row) => \`#${parts.join('_')}\`` : undefined
}
