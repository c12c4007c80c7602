import type { Field } from '../../views-runtime/fields/field.js'
import { isPassword } from '../../views-runtime/fields/secrets.js'
import { fieldTypeOf } from '../../views-runtime/fields/types/registry.js'
import { withoutUndefined } from '../app/options.js'
import { type Definition, nestedAssociations } from '../models/definition.js'
import { knownFacts } from '../models/table-facts.js'

export type Schema = Readonly<Record<string, unknown>>
type Fields = ReadonlyMap<string, Field>

export interface Describing {
  /** The OpenAPI version: `2.0`, `3.0.3` or `3.1.0`. Each writes nullable types differently. */
  readonly version: string
  /** A request is held to the schema's rules. An answer shows what is stored, which may be older than they are. */
  readonly side: 'request' | 'answer'
  /** Whether the controllers' `fields` and `permit` let a model's field appear on that side. */
  includes(model: Definition, path: string): boolean
  /** The objects that this value lies in. A recursive schema is described once. */
  readonly around?: readonly Fields[]
}

function orNull(schema: Schema, { version }: Describing): Schema {
  if (schema.type === undefined) return schema
  if (version.startsWith('2')) return { ...schema, 'x-nullable': true }
  const choices = Array.isArray(schema.enum) ? { enum: [...schema.enum, null] } : {}
  const type = version.startsWith('3.0') ? { nullable: true } : { type: [schema.type, 'null'] }
  return { ...schema, ...choices, ...type }
}

function rulesOf({ type, format, min, max, minLength, maxLength }: Field): Schema {
  if (type === 'string') return withoutUndefined({ format, minLength, maxLength })
  if (type === 'array') return withoutUndefined({ minItems: minLength, maxItems: maxLength })
  return type === 'integer' || type === 'number' ? withoutUndefined({ minimum: min, maximum: max }) : {}
}

/** The JSON Schema of a non-null value. `model` is given if the value is one of its records, or a list of them. */
export function valueSchema(field: Field, how: Describing, model?: Definition): Schema {
  const { type, items, fields, choices } = field
  const rules = how.side === 'request' ? rulesOf(field) : {}
  if (type === 'array') return { type, items: items ? memberSchema(items, how, model) : {}, ...rules }
  if (type === 'object') {
    if (fields && !how.around?.includes(fields)) return objectSchema(fields, how, model)
    return { type, additionalProperties: true }
  }
  return withoutUndefined({ enum: choices && [...choices], ...rules, ...fieldTypeOf(field).jsonSchema })
}

function memberSchema(field: Field, how: Describing, model?: Definition): Schema {
  const schema = valueSchema(field, how, model)
  return field.nullable || (field.optional && how.side === 'answer') ? orNull(schema, how) : schema
}

function keySchemas(model: Definition, how: Describing): [string, Schema][] {
  return model.key.map((column) => {
    const type = model.fields.get(column)?.type ?? knownFacts(model)?.columns.get(column) ?? 'unknown'
    return [column, valueSchema({ type, optional: false, nullable: false }, how)]
  })
}

export function objectSchema(fields: Fields, outer: Describing, model?: Definition): Schema {
  const how = { ...outer, around: [...(outer.around ?? []), fields] }
  const isRow = model !== undefined && outer.around !== undefined
  const nested = new Map(model && nestedAssociations(model, fields).map(({ name, target }) => [name, target]))
  const listed = [...fields].filter(
    ([name, field]) =>
      field.type !== 'file' &&
      (!isRow || how.includes(model, name)) &&
      (how.side === 'request' || !isPassword(name, field)),
  )
  const computed = [...(how.side === 'answer' && model ? model.computed : [])].filter(
    ([name, field]) => model && how.includes(model, name) && !isPassword(name, field),
  )
  const key = model && (how.side === 'answer' || isRow) ? keySchemas(model, how) : []
  const properties = Object.fromEntries([
    ...key,
    ...listed.map(([name, field]) => [name, memberSchema(field, how, nested.get(name))]),
    ...computed.map(([name, field]) => [name, { ...memberSchema(field, how), readOnly: true }]),
    ...(isRow && how.side === 'request' ? [['_destroy', { type: 'boolean' }]] : []),
  ])
  return {
    type: 'object',
    properties,
    ...(how.side === 'answer' && key.length > 0 && { required: model?.key }),
  }
}
