import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec'
import { flattenJsonSchema, type JsonSchema, jsonSchemaTarget as target } from './json-schema.js'

interface Property {
  readonly key: string
  readonly default?: unknown
}

/** What ArkType hands to `fallback`. `base` is the JSON Schema of all that it could express. */
interface Unrepresentable {
  readonly code: string
  readonly base: JsonSchema
  readonly domain?: string
  readonly proto?: unknown
  readonly unit?: unknown
}

/** Makes ArkType describe the types that JSON lacks, and pass over rules that it cannot express. */
const libraryOptions = {
  fallback({ code, base, domain, proto, unit }: Unrepresentable): JsonSchema {
    if (code === 'date') return { ...base, fieldType: 'datetime' }
    if (domain === 'bigint') return { ...base, fieldType: 'bigint' }
    if (proto === File || proto === Blob) return { ...base, fieldType: 'file' }
    return code === 'unit' && unit === undefined ? { type: 'undefined' } : base
  },
}

/** ArkType's own JSON Schema, with the defaults of its fields, which it leaves out. */
export function arktypeJsonSchema(schema: StandardSchemaV1): JsonSchema | undefined {
  const { jsonSchema } = schema['~standard'] as Partial<StandardJSONSchemaV1.Props>
  const json: JsonSchema | undefined = jsonSchema?.input({ target, libraryOptions })
  if (!json) return undefined
  const root = flattenJsonSchema(json, json)
  const defaulted = propertiesOf(schema).flatMap(({ key, default: given }) => {
    const property = root.properties?.[key]
    if (!property || given === undefined) return []
    return [[key, { ...property, giveDefault: typeof given === 'function' ? given : () => given }]]
  })
  if (defaulted.length === 0) return json
  return { ...root, properties: { ...root.properties, ...Object.fromEntries(defaulted) } }
}

function propertiesOf(schema: object): readonly Property[] {
  try {
    return (schema as { readonly props?: readonly Property[] }).props ?? []
  } catch {
    // Only a single object type has them. The schema still fills its defaults in when it validates.
    return []
  }
}
