import { isOptionalEntry, type Valibot } from '../libraries.js'
import { type JsonSchema, ownKeywords } from './json-schema.js'

const actionKeywords: Readonly<Record<string, JsonSchema>> = {
  integer: { type: 'integer' },
  safe_integer: { type: 'integer' },
  non_empty: { minLength: 1, minItems: 1 },
  email: { format: 'email' },
  rfc_email: { format: 'email' },
  url: { format: 'uri' },
  uuid: { format: 'uuid' },
  iso_date: { format: 'date' },
  iso_time: { format: 'time', precision: -1 },
  iso_time_second: { format: 'time', precision: 0 },
  iso_date_time: { format: 'local-date-time', precision: -1 },
  iso_date_time_second: { format: 'local-date-time', precision: 0 },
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
  max_size: ['maxLength'],
  length: ['minLength', 'minItems', 'maxLength', 'maxItems'],
}

/** A getter may build a new lazy schema at each call, and so never lead back to a known one. */
const maxLazyDepth = 6

interface Walk {
  /** What the lazy schemas stand for. A recursive one leads back to its own. */
  readonly lazy: Map<Valibot, JsonSchema>
  readonly depth: number
}

export function valibotJsonSchema(node: Valibot, walk: Walk = { lazy: new Map(), depth: 0 }): JsonSchema {
  const [first, ...actions] = node.pipe ?? []
  const json = first ? valibotJsonSchema(first, walk) : withoutActions(node, walk)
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

function behindLazy(node: Valibot, { lazy, depth }: Walk): JsonSchema {
  const known = lazy.get(node)
  if (known) return known
  const json: JsonSchema = {}
  lazy.set(node, json)
  // A getter that looks at the input stands for no one schema.
  const inner = node.getter?.length === 0 && depth < maxLazyDepth ? node.getter(undefined) : undefined
  if (!inner || inner instanceof Promise) return json
  return Object.assign(json, valibotJsonSchema(inner, { lazy, depth: depth + 1 }))
}

function defaultKeywords({ default: given, async }: Valibot): JsonSchema {
  if (typeof given === 'function') return async ? {} : { giveDefault: () => given() }
  return given === undefined ? {} : { giveDefault: () => given }
}

function withoutActions(node: Valibot, walk: Walk): JsonSchema {
  const { type, wrapped, entries, rest, item, value, options = [] } = node
  const read = (part: Valibot): JsonSchema => valibotJsonSchema(part, walk)
  if (type === 'lazy') return { allOf: [behindLazy(node, walk)] }
  if (wrapped) {
    const nulls = type === 'nullable' || type === 'nullish' ? [{ type: 'null' }] : []
    return { anyOf: [read(wrapped), ...nulls], ...defaultKeywords(node) }
  }
  if (entries) {
    const pairs = Object.entries(entries)
    return {
      type: 'object',
      properties: Object.fromEntries(pairs.map(([name, entry]) => [name, read(entry)])),
      required: pairs.filter(([, entry]) => !isOptionalEntry(entry)).map(([name]) => name),
      additionalProperties: rest ? read(rest) : type === 'loose_object',
    }
  }
  if (type === 'array' && item) return { type, items: read(item) }
  if (type === 'record' && value) return { type: 'object', additionalProperties: read(value) }
  if (type === 'picklist' || type === 'enum') return { enum: options }
  if (type === 'literal') return { const: node.literal }
  if (type === 'union' || type === 'variant') return { anyOf: (options as Valibot[]).map(read) }
  if (type === 'intersect') return { allOf: (options as Valibot[]).map(read) }
  if (type === 'date' || node.class === Date) return { fieldType: 'datetime' }
  if (type === 'file' || type === 'blob' || node.class === File) return { fieldType: 'file' }
  return type === 'bigint' ? { fieldType: type } : { type }
}

function keywordsOf({ type, requirement, metadata }: Valibot): JsonSchema | undefined {
  if (metadata) return { ...ownKeywords(metadata), ...(metadata.format && { format: metadata.format }) }
  if (type === 'regex') return { pattern: String(requirement) }
  if (type === 'mime_type')
    return { anyOf: (requirement as string[]).map((contentMediaType) => ({ contentMediaType })) }
  if (typeof requirement !== 'number' && typeof requirement !== 'bigint') return actionKeywords[type]
  return Object.fromEntries(boundKeywords[type]?.map((keyword) => [keyword, Number(requirement)]) ?? [])
}
