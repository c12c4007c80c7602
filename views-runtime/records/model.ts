import type { Field } from '../fields/field.js'
import { camelize } from '../words/inflector.js'
import type { Languages } from './translations.js'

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
  /** The field paths that a query string may filter and sort by, under their names there: `author_name`. */
  readonly searchable: ReadonlyMap<string, string>
  /** What a record's association or count holds, where that is loaded or can load itself. Otherwise undefined. */
  peek(record: object, name: string): unknown
  /** A new record that is not saved. */
  build(): object
  /** Whether input may write a field of a new record, or of a saved one. */
  takes(field: string, isSaved: boolean): boolean
  /** The fields of a saved record that the app has changed since it was loaded. */
  changedFields(record: object): readonly string[]
}

/** The most rows of one list that a form shows. */
export const maxFormRows = 5000

/** A model and each of its records hold their description under this key. */
export const modelKey: unique symbol = Symbol.for('magic-resource.model')

export function modelOf(value: object): ModelDescription | undefined {
  return (value as { [modelKey]?: ModelDescription })[modelKey]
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
