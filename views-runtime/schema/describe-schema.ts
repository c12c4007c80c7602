import { inspect } from 'node:util'
import createError from '@fastify/error'
import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec'
import type { Field } from './field.js'
import type { JsonSchema } from './json-schema.js'
import { valibotJsonSchema } from './libraries/valibot-json-schema.js'
import { zodOptions } from './libraries/zod-options.js'
import { readJsonSchema } from './read-json-schema.js'

const InvalidSchemaError = createError(
  'FST_MAGIC_INVALID_SCHEMA',
  'The schema is %s, which is no Standard Schema. Write one such as z.object({ ... }).',
)

const descriptions = new WeakMap<StandardSchemaV1, Field>()

/** What a schema says about its input. The type is `unknown` where its library does not tell. */
export function describeSchema(schema: StandardSchemaV1): Field {
  let field = descriptions.get(schema)
  if (!field) {
    if (!schema?.['~standard']) throw new InvalidSchemaError(inspect(schema, { depth: 0 }))
    field = readJsonSchema(jsonSchemaOf(schema))
    descriptions.set(schema, field)
  }
  return field
}

function jsonSchemaOf(schema: StandardSchemaV1): JsonSchema {
  const { vendor, jsonSchema } = schema['~standard'] as Partial<StandardJSONSchemaV1.Props>
  if (vendor === 'valibot') return valibotJsonSchema(schema)
  try {
    const libraryOptions = vendor === 'zod' ? zodOptions : undefined
    return jsonSchema?.input({ target: 'draft-2020-12', libraryOptions }) ?? {}
  } catch {
    // The standard lets a library throw for what JSON Schema cannot express. Such a schema still validates.
    return {}
  }
}

/** Why a form cannot be made from the schema, and what to do about it. Undefined where its fields can be read. */
export function unreadableReason(schema: StandardSchemaV1): string | undefined {
  const { type } = describeSchema(schema)
  if (type !== 'unknown') return undefined
  return `Its fields cannot be read, because ${schema['~standard'].vendor} gives no JSON Schema for it. Write an object schema with Zod 4, Valibot, ArkType or another library that implements Standard JSON Schema.`
}
