import type { JsonSchema } from '../json-schema.js'
import type { Valibot } from './valibot.js'

const optionalTypes = new Set(['optional', 'exact_optional', 'nullish'])

const actionKeywords: Readonly<Record<string, JsonSchema>> = {
  integer: { type: 'integer' },
  safe_integer: { type: 'integer' },
  non_empty: { minLength: 1, minItems: 1 },
  email: { format: 'email' },
  rfc_email: { format: 'email' },
  url: { format: 'uri' },
  uuid: { format: 'uuid' },
  iso_date: { format: 'date' },
  iso_time: { format: 'time' },
  iso_date_time: { format: 'local-date-time' },
  iso_timestamp: { format: 'date-time' },
}

const boundKeywords: Readonly<Record<string, readonly (keyof JsonSchema)[]>> = {
  min_value: ['minimum'],
  max_value: ['maximum'],
  gt_value: ['exclusiveMinimum'],
  lt_value: ['exclusiveMaximum'],
  multiple_of: ['multipleOf'],
  min_length: ['minLength', 'minItems'],
  max_length: ['maxLength', 'maxItems'],
  length: ['minLength', 'minItems', 'maxLength', 'maxItems'],
}

export function valibotJsonSchema(schema: object): JsonSchema {
  const node = schema as Valibot
  const [first, ...actions] = node.pipe ?? []
  const json = first ? valibotJsonSchema(first) : withoutActions(node)
  for (const action of actions) {
    // What follows a change of type describes the output, not what a form must send.
    if (
      action.kind === 'schema' ||
      /^(transform|raw_transform|to_(number|date|bigint|boolean))$/.test(action.type)
    )
      break
    Object.assign(json, keywordsOf(action))
  }
  return json
}

function withoutActions(node: Valibot): JsonSchema {
  const { type, wrapped, entries, item, value, options = [] } = node
  if (wrapped) {
    const nulls = type === 'nullable' || type === 'nullish' ? [{ type: 'null' }] : []
    const fixed = typeof node.default === 'function' ? undefined : node.default
    return { anyOf: [valibotJsonSchema(wrapped), ...nulls], default: fixed }
  }
  if (entries) {
    const pairs = Object.entries(entries)
    return {
      type: 'object',
      properties: Object.fromEntries(pairs.map(([name, entry]) => [name, valibotJsonSchema(entry)])),
      required: pairs.filter(([, entry]) => !optionalTypes.has(entry.type)).map(([name]) => name),
    }
  }
  if (type === 'array' && item) return { type, items: valibotJsonSchema(item) }
  if (type === 'record' && value) return { type: 'object', additionalProperties: valibotJsonSchema(value) }
  if (type === 'picklist' || type === 'enum') return { enum: options }
  if (type === 'literal') return { const: node.literal }
  if (type === 'union' || type === 'variant') return { anyOf: (options as Valibot[]).map(valibotJsonSchema) }
  if (type === 'intersect') return { allOf: (options as Valibot[]).map(valibotJsonSchema) }
  if (type === 'date' || node.class === Date) return { fieldType: 'datetime' }
  if (type === 'file' || type === 'blob' || node.class === File) return { fieldType: 'file' }
  return type === 'bigint' ? { fieldType: type } : { type }
}

function keywordsOf({ type, requirement, metadata }: Valibot): JsonSchema | undefined {
  if (metadata?.format) return { format: metadata.format }
  if (type === 'regex') return { pattern: String(requirement) }
  if (type === 'mime_type')
    return { anyOf: (requirement as string[]).map((contentMediaType) => ({ contentMediaType })) }
  if (typeof requirement !== 'number' && typeof requirement !== 'bigint') return actionKeywords[type]
  return Object.fromEntries(boundKeywords[type]?.map((keyword) => [keyword, Number(requirement)]) ?? [])
}
