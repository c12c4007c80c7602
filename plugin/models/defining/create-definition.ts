import { describeSchema } from '../../../views-runtime/fields/describing/describe-schema.js'
import { type Field, unknownField } from '../../../views-runtime/fields/field.js'
import { searchName } from '../../../views-runtime/records/model.js'
import { currentLanguages, needLanguages } from '../../stores/languages.js'
import { type ModelStore, modelStore } from '../../stores/model-store.js'
import type { Row } from '../../stores/store.js'
import type { Definition } from '../definition.js'
import { peek } from '../preloading/preloaded.js'
import { changedFields, newRecord } from '../records.js'
import { knownFacts, timestampNames } from '../table-facts.js'
import { attachmentsOf, checkModel } from './check-model.js'
import { computedFields } from './computed-fields.js'
import { nameFieldOf, nameSources } from './display-name.js'
import { recordPrototype } from './record-prototype.js'
import { resolveAssociations } from './resolve-associations.js'

const timestamp: Field = { ...unknownField, type: 'datetime', format: 'timestamp' }

/** `author.name` is `author_name` in a query string, unless a column has that name. */
function searchNames(paths: readonly string[]): Map<string, string> {
  return new Map(
    paths
      .map(searchName)
      .map((name, index) => [name, paths.includes(name) ? name : (paths[index] as string)]),
  )
}

class ModelDefinition implements Definition {
  readonly schema: Field
  readonly fields: ReadonlyMap<string, Field>
  readonly schemaFields: ReadonlyMap<string, Field>
  readonly computed: ReadonlyMap<string, Field>
  readonly key: readonly string[]
  readonly attachments: Definition['attachments']
  readonly translated: ReadonlySet<string>
  readonly nameField: string | undefined
  readonly store: ModelStore
  readonly searchable: ReadonlyMap<string, string>
  readonly #readOnly: ReadonlySet<string>
  #prototype: object | undefined
  #associations: Definition['associations'] | undefined

  constructor(
    readonly name: string,
    readonly options: Definition['options'],
  ) {
    const schema = describeSchema(options.schema)
    const schemaFields = schema.fields ?? new Map<string, Field>()
    this.#readOnly = new Set(typeof options.readOnly === 'object' ? options.readOnly : [])
    const further = [...this.#readOnly].filter((column) => !schemaFields.has(column))
    const fields = new Map([...schemaFields, ...further.map((column) => [column, unknownField] as const)])
    this.schema = further.length > 0 ? { ...schema, fields } : schema
    this.fields = fields
    this.schemaFields = schemaFields
    this.key = [options.primaryKey ?? 'id'].flat() as string[]
    this.computed = computedFields(name, options, [...fields.keys(), ...this.key])
    this.attachments = attachmentsOf(options)
    this.translated = new Set<string>(options.translated)
    this.nameField = options.displayName ? undefined : nameFieldOf(fields)
    this.searchable = searchNames(options.searchable ?? [])
    const described = [
      ...[...this.attachments.keys()].map((field) => [field, { ...unknownField, format: 'json' }] as const),
      ...[...this.translated].map((field) => [field, { ...unknownField, format: 'translated' }] as const),
    ]
    const timestamps = [...timestampNames, options.softDelete ?? []]
      .flat()
      .map((column) => [column, timestamp] as const)
    this.store = modelStore(options.store, new Map([...timestamps, ...schemaFields, ...described]))
  }

  get languages(): Definition['languages'] {
    return currentLanguages()
  }

  get isReadOnly(): boolean {
    return this.options.readOnly === true || this.key.length === 0 || knownFacts(this)?.isReadOnly === true
  }

  get generatesKey(): boolean {
    return knownFacts(this)?.generatesKey ?? true
  }

  get prototype(): object {
    this.#prototype ??= recordPrototype(this)
    return this.#prototype
  }

  get associations(): Definition['associations'] {
    this.#associations ??= resolveAssociations(this)
    return this.#associations
  }

  nameSources(record?: object): string[] {
    return nameSources(this, record as Row | undefined)
  }

  hasColumn(column: string): boolean {
    return (knownFacts(this)?.columns ?? this.fields).has(column)
  }

  isDateColumn(column: string): boolean | undefined {
    const facts = knownFacts(this)
    return facts?.columns.get(column) === 'datetime' ? facts.dates?.includes(column) : undefined
  }

  peek(record: object, name: string): unknown {
    return peek(this, record as Row, name)
  }

  isTrashed(record: object): boolean {
    const { softDelete } = this.options
    return softDelete !== undefined && ((record as Row)[softDelete] ?? null) !== null
  }

  build(): object {
    return newRecord(this)
  }

  takes(field: string, isSaved: boolean): boolean {
    return (
      !this.#readOnly.has(field) &&
      field !== this.options.softDelete &&
      !knownFacts(this)?.generated.has(field) &&
      !(isSaved && this.key.includes(field))
    )
  }

  changedFields(record: object): string[] {
    return changedFields(this, record as Row)
  }
}

export function createDefinition(name: string, options: Definition['options']): Definition {
  checkModel(name, options)
  const definition = new ModelDefinition(name, options)
  if (definition.translated.size > 0) needLanguages()
  return definition
}
