import { describeSchema } from '../../../views-runtime/fields/describing/describe-schema.js'
import { type Field, unknownField } from '../../../views-runtime/fields/field.js'
import type { Row } from '../../stores/store.js'
import type { Definition } from '../definition.js'
import { InvalidModel } from '../errors.js'

/** What every record has already. */
const reserved = ['errors', 'persisted', 'toJSON', 'toString']

/** The fields of the option `computed`. Throws where one is malformed, or has a name that is taken. */
export function computedFields(
  model: string,
  { computed = {}, belongsTo, hasMany = {}, hasOne }: Definition['options'],
  ownNames: readonly string[],
): Map<string, Field> {
  const counts = Object.keys(hasMany).map((name) => `${name}_count`)
  const taken = [...reserved, ...ownNames, ...counts, ...Object.keys({ ...belongsTo, ...hasMany, ...hasOne })]
  const fields = Object.entries(computed).map(([name, declared]): [string, Field] => {
    if (taken.includes(name) || name.includes('.'))
      throw new InvalidModel(model, `its computed field "${name}" needs a name of its own, without a dot.`)
    if (typeof declared === 'function') return [name, unknownField]
    if (typeof declared?.value === 'function' && declared.schema)
      return [name, describeSchema(declared.schema)]
    throw new InvalidModel(
      model,
      `its computed field "${name}" must be a function of the record, or { schema, value }.`,
    )
  })
  return new Map(fields)
}

/** A computed field as a property that records inherit. It is worked out at each read, and cannot be assigned. */
export function computedProperty({ name: model, options }: Definition, name: string): PropertyDescriptor {
  const declared = options.computed?.[name]
  const compute = typeof declared === 'function' ? declared : declared?.value
  return {
    get(this: Row): unknown {
      const value: unknown = compute?.(this as never)
      if (!(value instanceof Promise)) return value
      value.catch(() => {})
      throw new InvalidModel(
        model,
        `its computed field "${name}" cannot be async. Read associations as properties.`,
      )
    },
  }
}
