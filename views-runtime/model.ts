import type { Field } from './schema/field.js'

export interface AssociationDescription {
  readonly name: string
  readonly kind: 'belongsTo' | 'hasMany'
  /** A column of this model for `belongsTo`, of the other for `hasMany`. */
  readonly foreignKey: string
  readonly target: ModelDescription
}

/** What the views need to know of a `defineModel` model. */
export interface ModelDescription {
  /** The resource name. */
  readonly name: string
  /** The model's schema: a field of the type `object`. */
  readonly schema: Field
  /** The field that a record is called by, unless the model works its name out. */
  readonly nameField?: string
  readonly associations?: ReadonlyMap<string, AssociationDescription>
  /** A new record that is not saved. */
  build(): object
}

/** A model and each of its records hold their description under this key. */
export const modelKey: unique symbol = Symbol.for('magic-resource.model')

export function modelOf(value: object): ModelDescription | undefined {
  return (value as { [modelKey]?: ModelDescription })[modelKey]
}
