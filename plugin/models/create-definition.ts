import { describeSchema } from '../../views-runtime/schema/describe-schema.js'
import { type Field, unknownField } from '../../views-runtime/schema/field.js'
import { checkModel } from './check-model.js'
import type { Definition } from './definition.js'
import { nameFieldOf } from './display-name.js'
import { timestampNames } from './managed-columns.js'
import { recordPrototype } from './record-prototype.js'
import { newRecord } from './records.js'
import { resolveAssociations } from './resolve-associations.js'

const timestamps = timestampNames.map((name): [string, Field] => [
  name,
  { ...unknownField, type: 'datetime' },
])

export function createDefinition(name: string, options: Definition['options']): Definition {
  checkModel(name, options)
  const schema = describeSchema(options.schema)
  const fields = schema.fields ?? new Map<string, Field>()
  let prototype: object | undefined
  let associations: Definition['associations'] | undefined

  const definition: Definition = {
    name,
    schema,
    fields,
    options,
    nameField: options.displayName ? undefined : nameFieldOf(fields),
    store: options.store.withFields?.(new Map([...timestamps, ...fields])) ?? options.store,
    build: () => newRecord(definition),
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
