import { unknownField } from '../../../../views-runtime/fields/field.js'
import { humanize } from '../../../../views-runtime/words/inflector.js'
import { nameFieldOf } from '../../../models/defining/display-name.js'
import { isoFormat } from '../../../stores/kysely/values/timestamp-formats.js'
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

/** The timestamps that are not written in the store's own way. */
export function formattedColumns({ table, isReadOnly }: TablePlan): CatalogColumn[] {
  const columns = table.columns.filter(({ timestampFormat }) => timestampFormat)
  return isReadOnly || columns.every(({ timestampFormat }) => timestampFormat === isoFormat) ? [] : columns
}

function storeSource(plan: TablePlan): string {
  const { table, newKey } = plan
  const formats = formattedColumns(plan).map(({ name, timestampFormat = '' }) => [
    property(name),
    quote(timestampFormat),
  ])
  const [only, another] = new Set(formats.map(([, format]) => format))
  const options = [
    ...(newKey ? [`defaults: { ${property(newKey.name)}: () => ${newKey.source} }`] : []),
    ...(another
      ? [
          block(
            'timestampFormat: {',
            formats.map((entry) => entry.join(': ')),
            '}',
          ),
        ]
      : []),
    ...(only && !another ? [`timestampFormat: ${only}`] : []),
  ]
  const start = `store: kyselyStore(db, ${quote(table.name)}`
  return options.length > 0 ? block(`${start}, {`, options, '})') : `${start})`
}

function optionsSource(plan: ResourcePlan): string[] {
  const { key, fields, timestamps, softDelete, searchable, belongsTo, hasMany, ids } = plan
  const displayName = displayNameSource(plan)
  const schema = [
    ...fields.map((field) => `${property(field.name)}: ${schemaSource(field, plan)}`),
    ...ids.map(({ name, column }) => `${property(name)}: ${idsSource(column)}`),
  ]
  return [
    block('schema: z.object({', schema, '})'),
    storeSource(plan),
    keySource(key),
    softDelete && `softDelete: ${quote(softDelete)}`,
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

/** The columns that make a good display name for a row. The best come first. */
function nameColumns({ fields, table, names, key }: TablePlan): CatalogColumn[][] {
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
  return candidates.filter((columns) => columns.length > 0)
}

/** A model's `displayName`. Undefined where the model finds the same name by itself. */
function displayNameSource(plan: TablePlan): string | undefined {
  const [columns = [], ...others] = nameColumns(plan)
  const strings = plan.fields.filter(
    ({ storage, choices }) => ['text', 'uuid', 'other'].includes(storage) && !choices,
  )
  const byDefault = nameFieldOf(
    new Map(strings.map(({ name }) => [name, { ...unknownField, type: 'string' }])),
  )
  const [first, second] = columns
  if (!first && plan.key.length === 0) return undefined
  const mayBeEmpty = ({ nullable, holdsBlanks }: CatalogColumn): boolean => nullable || holdsBlanks === true
  const [spare] = columns.every(mayBeEmpty) ? others.flat().filter((each) => !mayBeEmpty(each)) : []
  if (first && !second && !spare && first.name === byDefault && !(plan.newKey && mayBeEmpty(first)))
    return undefined

  const values = columns.map(({ name }) => member('row', name))
  const own = second ? `[${values.join(', ')}].join(' ').trim()` : values[0]
  if (own && !columns.every(mayBeEmpty)) return `(row) => ${own}`
  const fallback = spare ? member('row', spare.name) : nameByKey(plan)
  return `(row) => ${own ? `${own} || ${fallback}` : fallback}`
}

/** `Order #12`. Of a long key, its end is enough to tell records apart. */
function nameByKey({ key, table, names }: TablePlan): string {
  const parts = key.map((name) => {
    const isLong = table.columns.some((each) => each.name === name && ['text', 'uuid'].includes(each.storage))
    return isLong ? `\${String(${member('row', name)}).slice(-8)}` : `\${${member('row', name)}}`
  })
  const noun = humanize(names.singular)
  return parts.length > 0 ? `\`${noun} #${parts.join('_')}\`` : quote(noun)
}
