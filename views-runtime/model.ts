import type { Field } from './schema/field.js'

/** What the views need to know of a `defineModel` model. */
export interface ModelDescription {
  /** The resource name. */
  readonly name: string
  /** The model's schema: a field of the type `object`. */
  readonly schema: Field
  /** A new record that is not saved. */
  build(): object
}

/** A model and each of its records hold their description under this key. */
export const modelKey: unique symbol = Symbol.for('magic-resource.model')

export function modelOf(value: object): ModelDescription | undefined {
  return (value as { [modelKey]?: ModelDescription })[modelKey]
}
