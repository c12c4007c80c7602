import { inspect } from 'node:util'
import createError from '@fastify/error'
import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec'
import type { Field } from '../field.js'
import { isValibot, isZod } from '../libraries.js'
import { arktypeJsonSchema } from './arktype-json-schema.js'
import { type JsonSchema, jsonSchemaTarget, readJsonSchema } from './json-schema.js'
import { valibotJsonSchema } from './valibot-json-schema.js'
import { isZod3, zod3JsonSchema, zodJsonSchema } from './zod-json-schema.js'

const InvalidSchemaError = createError(
  'FST_MAGIC_INVALID_SCHEMA',
  'The schema is %s, which is no Standard Schema. Write one such as z.object({ ... }), with Zod 3.24 or later.',
)

interface Description {
  readonly field: Field
  /** Why there is no JSON Schema. */
  readonly failure?: string
}

const descriptions = new WeakMap<StandardSchemaV1, Description>()

/** What a schema says about its input. The type is `unknown` where its library does not tell. */
export function describeSchema(schema: StandardSchemaV1): Field {
  return descriptionOf(schema).field
}

/** Why a form cannot be made from the schema, and what to do about it. Undefined where its fields can be read. */
export function unreadableReason(schema: StandardSchemaV1): string | undefined {
  const { field, failure = 'it does not describe an object with named fields' } = descriptionOf(schema)
  if (field.fields) return undefined
  return `Its fields cannot be read, because ${failure}. Write an object schema with Zod 4, Valibot, ArkType or another library that implements Standard JSON Schema.`
}

/**
 * Whether the schema's library cannot describe it. A schema that accepts any keys on purpose, as `z.record()` does, is
 * not opaque.
 */
export function isOpaque(schema: StandardSchemaV1): boolean {
  return descriptionOf(schema).failure !== undefined
}

function descriptionOf(schema: StandardSchemaV1): Description {
  let description = descriptions.get(schema)
  if (!description) {
    if (!schema?.['~standard']) throw new InvalidSchemaError(inspect(schema, { depth: 0 }))
    description = describe(schema)
    descriptions.set(schema, description)
  }
  return description
}

function describe(schema: StandardSchemaV1): Description {
  const { vendor } = schema['~standard']
  const failed = (failure: string): Description => ({ field: readJsonSchema({}), failure })
  try {
    const json = jsonSchemaOf(schema)
    return json ? { field: readJsonSchema(json) } : failed(`${vendor} gives no JSON Schema for it`)
  } catch (error) {
    const message = error instanceof Error ? error.message : inspect(error)
    return failed(`${vendor} could not turn it into JSON Schema (${message.replace(/\s+/g, ' ')})`)
  }
}

function jsonSchemaOf(schema: StandardSchemaV1): JsonSchema | undefined {
  if (isZod(schema)) return zodJsonSchema(schema)
  if (isZod3(schema)) return zod3JsonSchema(schema)
  if (isValibot(schema)) return valibotJsonSchema(schema)
  const { vendor, jsonSchema } = schema['~standard'] as Partial<StandardJSONSchemaV1.Props>
  return vendor === 'arktype' ? arktypeJsonSchema(schema) : jsonSchema?.input({ target: jsonSchemaTarget })
}
