import { type Field, unknownField } from '../fields/field.js'
import { camelize } from '../words/inflector.js'

export interface AssociationDescription {
  readonly name: string
  readonly kind: 'belongsTo' | 'hasMany' | 'hasOne' | 'through'
  /** A column of this model for `belongsTo`, its field of ids for `through`, and else a column of the other. */
  readonly foreignKey: string
  /** The column whose value the foreign key holds. */
  readonly references: string
  readonly target: ModelDescription
}

/** What the views need to know of a `defineModel` model. */
export interface ModelDescription {
  /** The resource name. */
  readonly name: string
  /** The model's schema: a field of the type `object`. */
  readonly schema: Field
  /** The fields that are worked out from a record. They are shown like the schema's, and never written. */
  readonly computed: ReadonlyMap<string, Field>
  /** The columns that name a row. None where its rows cannot be told apart. */
  readonly key: readonly string[]
  /** Whether the database gives a new row its key. */
  readonly generatesKey: boolean
  /** The field that a record is called by, unless the model works its name out. */
  readonly nameField?: string
  /** The fields that a record's name is made of. */
  nameSources(record?: object): readonly string[]
  readonly associations?: ReadonlyMap<string, AssociationDescription>
  /** The fields that have a text for each language. */
  readonly translated: ReadonlySet<string>
  /** The content languages of the current request. */
  readonly languages: Languages
  /** By the names of the fields that are stored on a disk. */
  readonly attachments: ReadonlyMap<string, unknown>
  /** Until the table has been read, this goes by the schema. */
  hasColumn(name: string): boolean
  /** Undefined where there is no such column, or its store does not tell. */
  isDateColumn(column: string): boolean | undefined
  /** The field paths that a query string may filter and sort by, under their names there: `author_name`. */
  readonly searchable: ReadonlyMap<string, string>
  /** What a record's association or count holds, where that is loaded or can load itself. Otherwise undefined. */
  peek(record: object, name: string): unknown
  isTrashed(record: object): boolean
  /** A new record that is not saved. */
  build(): object
  /** Whether input may write a field of a new record, or of a saved one. */
  takes(field: string, isSaved: boolean): boolean
  /** The fields of a saved record that the app has changed since it was loaded. */
  changedFields(record: object): readonly string[]
}

/** The most rows of one list that are loaded before someone asks for them. */
export const maxFormRows = 5000

/** The most records of one association that a page or a form lists at once. */
export const maxListedRecords = 50

/** The first records of an association, and the number of all. */
export interface ListStart {
  readonly records: readonly object[]
  readonly total: number
}

/** Under an association's name with this ending, `peek` gives its `ListStart`. */
export const listStartSuffix = '[start]'

/** A model and each of its records hold their description under this key. */
export const modelKey: unique symbol = Symbol.for('magic-resource.model')

export function modelOf(value: object): ModelDescription | undefined {
  return (value as { [modelKey]?: ModelDescription })[modelKey]
}

/** A field of a model's schema, or a computed one. */
export function fieldOf(model: ModelDescription | undefined, name: string): Field | undefined {
  return model?.schema.fields?.get(name) ?? model?.computed.get(name)
}

export function holdsMany({ kind }: AssociationDescription): boolean {
  return kind === 'hasMany' || kind === 'through'
}

/** Whether its records are chosen, by a foreign key or a list of ids. */
export function isChosen({ kind }: AssociationDescription): boolean {
  return kind === 'belongsTo' || kind === 'through'
}

/** The association whose foreign key, or list of ids, a field is. */
export function associationThrough<Association extends AssociationDescription>(
  model: { readonly associations?: ReadonlyMap<string, Association> } | undefined,
  field: string,
): Association | undefined {
  for (const association of model?.associations?.values() ?? []) {
    if (isChosen(association) && association.foreignKey === field) return association
  }
  return undefined
}

/** What ties a model to the parent that a path's param stands for: its `belongsTo`, or else the parent's `hasMany`. */
export function parentAssociation(
  child: ModelDescription,
  { param, resource }: { readonly param: string; readonly resource: string },
  parent: ModelDescription | undefined,
): AssociationDescription | undefined {
  const owners = [...(child.associations?.values() ?? [])].filter(
    ({ kind, target }) => kind === 'belongsTo' && target.name === resource,
  )
  if (owners.length === 1) return owners[0]
  const named = owners.find(({ foreignKey }) => foreignKey === param || foreignKey === camelize(param))
  if (named) return named
  const lists = [...(parent?.associations?.values() ?? [])].filter(
    (association) => !isChosen(association) && association.target === child,
  )
  return lists.length === 1 ? lists[0] : undefined
}

/** `title`, `author`, `author.name` or `comments_count`, as seen from a model. */
export interface FieldPath<Association extends AssociationDescription = AssociationDescription> {
  /** The associations that it goes through, with the one that it ends in or counts. */
  readonly via: readonly Association[]
  /** Whatever is no association or count is taken for a column of the last model. */
  readonly end: 'column' | 'association' | 'count'
  /** The name of that column, or else the path's last part. */
  readonly name: string
}

type Walked<Association> = Pick<ModelDescription, 'hasColumn'> & {
  readonly associations?: ReadonlyMap<string, Association>
}

/** The association whose records `comments_count` counts. */
export function countedBy<Association extends AssociationDescription>(
  model: Walked<Association>,
  name: string,
): Association | undefined {
  const association = name.endsWith('_count') ? model.associations?.get(name.slice(0, -6)) : undefined
  return association && holdsMany(association) && !model.hasColumn(name) ? association : undefined
}

/** A column wins over any other reading of its name. `tag_ids` is the key of `tags`. */
export function readFieldPath<Association extends AssociationDescription>(
  model: Walked<Association>,
  name: string,
): FieldPath<Association> {
  const named = model.associations?.get(name)
  if (named) return { via: [named], end: 'association', name }
  const counted = countedBy(model, name)
  if (counted) return { via: [counted], end: 'count', name }
  const listed = associationThrough(model, name)
  if (listed?.kind === 'through') return { via: [listed], end: 'column', name: listed.references }
  const dot = name.indexOf('.')
  const first = dot < 0 || model.hasColumn(name) ? undefined : model.associations?.get(name.slice(0, dot))
  if (!first) return { via: [], end: 'column', name }
  const rest = readFieldPath(first.target as Walked<Association>, name.slice(dot + 1))
  return { ...rest, via: [first, ...rest.via] }
}

/** `author.name` is `author_name` in a query string and in the key of a text. */
export function searchName(path: string): string {
  return path.replaceAll('.', '_')
}

/** The languages that translated fields are read and written in. */
export interface Languages {
  /** The app's, the default one first. */
  readonly all: readonly [string, ...string[]]
  /** Where a reader's text comes from: their own language first, and the default one last. */
  readonly wanted: readonly [string, ...string[]]
}

/** A translated field's texts by language stand under this name: in a record, in a form and in JSON. */
export function translationsName(field: string): string {
  return `${field}_translations`
}

const known = new WeakMap<Field, WeakMap<Languages['all'], Field>>()

/** The texts as an object, of which only the default language's must be filled as the field must. */
export function translationsField(text: Field, { all }: Languages): Field {
  const other: Field = { ...text, optional: true, nullable: true, default: undefined }
  const byLanguages = known.get(text) ?? new WeakMap<Languages['all'], Field>()
  const field = byLanguages.get(all) ?? {
    ...unknownField,
    type: 'object',
    optional: false,
    fields: new Map(all.map((tag, index) => [tag, index === 0 ? text : other])),
  }
  known.set(text, byLanguages.set(all, field))
  return field
}

export function isTrashed(record: object): boolean {
  return modelOf(record)?.isTrashed(record) ?? false
}

/** A field of timestamps, with whether its column holds only dates. */
export function withColumnType(model: ModelDescription | undefined, name: string, field: Field): Field {
  const isDate = field.type === 'datetime' || field.type === 'unknown' ? model?.isDateColumn(name) : undefined
  return isDate === undefined ? field : Object.freeze({ ...field, isDate })
}
