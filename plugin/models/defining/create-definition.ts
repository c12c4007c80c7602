import { describeSchema } from '../../../views-runtime/fields/describing/describe-schema.js'
import { type Field, unknownField } from '../../../views-runtime/fields/field.js'
import { searchName } from '../../../views-runtime/records/field-path.js'
import { currentLanguages, needLanguages } from '../../stores/languages.js'
import type { Row } from '../../stores/store.js'
import type { Definition } from '../definition.js'
import { peek } from '../preloading/preloaded.js'
import { changedFields, newRecord } from '../records.js'
import { knownFacts, timestampNames } from '../table-facts.js'
import { attachmentsOf, checkModel } from './check-model.js'
import { nameFieldOf, nameSources } from './display-name.js'
import { recordPrototype } from './record-prototype.js'
import { resolveAssociations } from './resolve-associations.js'

const timestamps = timestampNames.map((name): [string, Field] => [
  name,
  { ...unknownField, type: 'datetime', format: 'timestamp' },
])

/** `author.name` is `author_name` in a query string, unless a column has that name. */
function searchNames(paths: readonly string[]): Map<string, string> {
  return new Map(
    paths
      .map(searchName)
      .map((name, index) => [name, paths.includes(name) ? name : (paths[index] as string)]),
  )
}

export function createDefinition(name: string, options: Definition['options']): Definition {
  checkModel(name, options)
  const schema = describeSchema(options.schema)
  const schemaFields = schema.fields ?? new Map<string, Field>()
  const key = [options.primaryKey ?? 'id'].flat() as string[]
  const readOnly = new Set(typeof options.readOnly === 'object' ? options.readOnly : [])
  const further = [...readOnly].filter((column) => !schemaFields.has(column))
  const fields = new Map([...schemaFields, ...further.map((column) => [column, unknownField] as const)])
  const attachments = attachmentsOf(options)
  const described = [...attachments.keys()].map((field): [string, Field] => [
    field,
    { ...unknownField, format: 'json' },
  ])
  const translated = new Set<string>(options.translated)
  for (const field of translated) described.push([field, { ...unknownField, format: 'translated' }])
  if (translated.size > 0) needLanguages()
  let prototype: object | undefined
  let associations: Definition['associations'] | undefined

  const definition: Definition = {
    name,
    schema: further.length > 0 ? { ...schema, fields } : schema,
    fields,
    schemaFields,
    key,
    options,
    attachments,
    translated,
    get languages() {
      return currentLanguages()
    },
    nameField: options.displayName ? undefined : nameFieldOf(fields),
    nameSources: (record) => nameSources(definition, record as Row | undefined),
    store:
      options.store.withFields?.(new Map([...timestamps, ...schemaFields, ...described])) ?? options.store,
    searchable: searchNames(options.searchable ?? []),
    hasColumn: (column) => (knownFacts(definition)?.columns ?? fields).has(column),
    peek: (record, loadable) => peek(definition, record as Row, loadable),
    build: () => newRecord(definition),
    takes: (field, isSaved) =>
      !readOnly.has(field) &&
      !knownFacts(definition)?.generated.has(field) &&
      !(isSaved && key.includes(field)),
    changedFields: (record) => changedFields(definition, record as Row),
    get isReadOnly() {
      return options.readOnly === true || key.length === 0 || knownFacts(definition)?.isReadOnly === true
    },
    get makesUpKey() {
      return knownFacts(definition)?.makesUpKey ?? true
    },
    get prototype() {
      prototype ??= recordPrototype(definition)
      return prototype
    },
    get associations() {
      associations ??= resolveAssociations(definition)
      return associations
    },
  }
  return definition
}
