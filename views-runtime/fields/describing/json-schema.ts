import { type Choice, type Field, isJson, type ValueType } from '../field.js'

export const jsonSchemaTarget = 'draft-2020-12'

/** The part of JSON Schema that forms care for. */
export interface JsonSchema {
  $ref?: string
  type?: string | string[]
  /** Our own keyword, for the types that JSON lacks. */
  fieldType?: ValueType
  /** Our own keyword, for a default that may be computed. */
  giveDefault?: () => unknown
  /** Our own keyword: see `Field`. */
  precision?: number
  format?: string
  pattern?: string
  default?: unknown
  const?: unknown
  enum?: readonly unknown[]
  minimum?: number
  maximum?: number
  exclusiveMinimum?: number
  exclusiveMaximum?: number
  multipleOf?: number
  minLength?: number
  maxLength?: number
  minItems?: number
  maxItems?: number
  contentMediaType?: string
  items?: JsonSchema | boolean
  properties?: Record<string, JsonSchema>
  additionalProperties?: JsonSchema | boolean
  required?: string[]
  anyOf?: JsonSchema[]
  oneOf?: JsonSchema[]
  allOf?: JsonSchema[]
}

/** JSON Schema's own keywords, and ours. */
const keywords = new Set(
  `$schema $id $ref $defs $comment id title description examples deprecated readOnly writeOnly type format pattern default const
  enum minimum maximum exclusiveMinimum exclusiveMaximum multipleOf minLength maxLength minItems maxItems contentMediaType
  contentEncoding items prefixItems uniqueItems required properties additionalProperties patternProperties propertyNames
  anyOf oneOf allOf not nullable fieldType giveDefault precision`.split(/\s+/),
)

/** What an app's metadata adds to a schema, such as `currency`. Undefined where it adds nothing. */
export function ownKeywords(metadata: object = {}): Record<string, unknown> | undefined {
  const own = Object.entries(metadata).filter(([key]) => !keywords.has(key))
  return own.length > 0 ? Object.fromEntries(own) : undefined
}

const jsonTypes = new Set(['string', 'integer', 'number', 'boolean', 'array', 'object'])

const stringFormats = new Map<string | undefined, ValueType>([
  ['date', 'date'],
  ['time', 'time'],
  ['date-time', 'datetime'],
  ['local-date-time', 'datetime'],
  ['binary', 'file'],
])

export function readJsonSchema(root: JsonSchema): Field {
  const known = { required: new Map<JsonSchema, Field>(), optional: new Map<JsonSchema, Field>() }

  function read(node: JsonSchema, optional: boolean): Field {
    const fields = optional ? known.optional : known.required
    const seen = fields.get(node)
    if (seen) return seen

    const json = flattenJsonSchema(node, root)
    const field = ownFacts(json, optional, node !== root && isFreeform(json, root))
    // Known before its children are read, so that a recursive schema ends.
    fields.set(node, field)
    if (field.type === 'object' && json.properties) {
      const children = Object.entries(json.properties).map(
        ([name, child]) => [name, read(child, !json.required?.includes(name))] as const,
      )
      return Object.assign(field, { fields: new Map(children) })
    }
    const items = json.type === 'array' ? json.items : json.additionalProperties
    if (typeof items === 'object') Object.assign(field, { items: read(items, false) })
    if (!isJson(field) || !json.type) return field
    return Object.assign(field, { structure: { ...field, type: json.type, format: undefined } })
  }

  return read(root, false)
}

/** Whether no set of controls could hold it: an object with any keys, or a list of those or of lists. */
function isFreeform(json: JsonSchema, root: JsonSchema): boolean {
  if (json.type !== 'array') return isOpenObject(json) || (json.format === 'json' && !json.type)
  if (typeof json.items !== 'object') return false
  const items = flattenJsonSchema(json.items, root)
  return items.type === 'array' || isFreeform(items, root)
}

function ownFacts(json: JsonSchema & { nullable: boolean }, optional: boolean, isJson: boolean): Field {
  const choices = json.enum?.filter(isChoice)
  const type = isJson ? 'unknown' : typeOf(json, choices)
  const facts = {
    format: isJson ? 'json' : type === 'file' ? undefined : json.format,
    meta: ownKeywords(json),
    precision: json.precision,
    default: json.default,
    choices: choices?.length && type !== 'boolean' ? choices : undefined,
    patterned: type === 'string' && json.pattern !== undefined ? true : undefined,
    ...boundsOf(json, type),
  }
  const stated = Object.entries(facts).filter(([, value]) => value !== undefined)
  const field = { type, optional, nullable: json.nullable, ...Object.fromEntries(stated) }
  const { giveDefault } = json
  if (!giveDefault) return field
  return Object.defineProperty(field, 'default', { enumerable: true, get: giveDefault })
}

function isChoice(value: unknown): value is Choice {
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean'
}

function typeOf(json: JsonSchema, choices: readonly Choice[] = []): ValueType {
  if (json.fieldType) return json.fieldType
  const kinds = new Set(choices.map((choice) => typeof choice))
  const type = json.type ?? (kinds.size === 1 ? [...kinds][0] : undefined)
  if (type === 'string') return stringFormats.get(json.format) ?? type
  return jsonTypes.has(type as string) ? (type as ValueType) : 'unknown'
}

function boundsOf(json: JsonSchema, type: ValueType): Partial<Field> {
  if (type === 'string') return { minLength: json.minLength, maxLength: json.maxLength }
  if (type === 'array') return { minLength: json.minItems, maxLength: json.maxItems }
  if (type === 'file') {
    const options = [json, ...(json.anyOf ?? [])]
    const accept = options.flatMap(({ contentMediaType }) => contentMediaType ?? [])
    const maxSize = options.find(({ maxLength }) => maxLength !== undefined)?.maxLength
    return { accept: accept.length > 0 ? accept : undefined, maxSize }
  }
  if (type !== 'integer' && type !== 'number' && type !== 'bigint') return {}
  // A control has no exclusive bounds. For fractions, the bound itself is left to the schema to refuse.
  const gap = type === 'number' ? 0 : 1
  const { exclusiveMinimum: above, exclusiveMaximum: below } = json
  return {
    min: statedBound(above === undefined ? json.minimum : gap ? Math.floor(above) + gap : above),
    max: statedBound(below === undefined ? json.maximum : gap ? Math.ceil(below) - gap : below),
    step: json.multipleOf,
  }
}

/** Drops the safe-integer bounds that Zod gives every integer, since they mean nothing to a user. */
function statedBound(bound: number | undefined): number | undefined {
  return bound !== undefined && Math.abs(bound) < Number.MAX_SAFE_INTEGER ? bound : undefined
}

type Flat = JsonSchema & { nullable: boolean }

/** One node without `$ref`, `const`, `allOf` and alternatives: what holds for all values that it takes. */
export function flattenJsonSchema(
  node: JsonSchema,
  root: JsonSchema,
  trail: readonly JsonSchema[] = [],
): Flat {
  if (trail.includes(node)) return { nullable: false }
  const flatten = (part: JsonSchema): Flat => flattenJsonSchema(part, root, [...trail, node])
  const { $ref, allOf = [], oneOf, anyOf, type, ...own } = node
  const types = [type ?? []].flat()
  const values = 'const' in node ? [node.const] : node.enum
  const realTypes = types.filter((name) => name !== 'null')

  const parts = [...($ref ? [resolve($ref, root)] : []), ...allOf].map(flatten)
  const alternatives = anyOf ?? oneOf
  if (alternatives?.every(({ contentMediaType, type }) => contentMediaType && !type)) {
    parts.push({ anyOf: alternatives, nullable: false })
  } else if (alternatives) {
    parts.push(either(alternatives.map(flatten)))
  }
  parts.push({
    ...own,
    ...(values && { enum: values }),
    ...(realTypes.length === 1 && { type: realTypes[0] }),
    ...(type === 'null' && { type }),
    nullable: types.includes('null') || (values?.includes(null) ?? false),
  })
  return parts.reduce(both)
}

function resolve(reference: string, root: JsonSchema): JsonSchema {
  const steps = reference.split('/').slice(1)
  const keys = steps.map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'))
  return keys.reduce((node, key) => (node as Record<string, JsonSchema>)[key] ?? {}, root)
}

function both(a: Flat, b: Flat): Flat {
  const merged = { ...a, ...b, nullable: a.nullable || b.nullable }
  if (!a.properties || !b.properties) return merged
  const required = [...(a.required ?? []), ...(b.required ?? [])]
  return { ...merged, properties: { ...a.properties, ...b.properties }, required }
}

function either(alternatives: readonly Flat[]): Flat {
  const nullable = alternatives.some((alternative) => alternative.nullable)
  const real = alternatives.filter(({ type }) => type !== 'null' && type !== 'undefined')
  if (real.length === 1) return { ...real[0], nullable }
  if (real.every((alternative) => alternative.enum)) {
    return { enum: real.flatMap((alternative) => alternative.enum), nullable }
  }
  if (real.every(({ properties }) => properties)) return { ...eitherObject(real), nullable }
  const kinds = new Set(real.map(({ type, fieldType }) => fieldType ?? type))
  const { type, fieldType } = real[0] ?? {}
  if (kinds.size === 1) return { type, fieldType, nullable }
  return real.some(isOpenObject) ? { format: 'json', nullable } : { nullable }
}

/** Whether it is an object that takes any keys and names none. */
function isOpenObject({ type, properties, additionalProperties }: JsonSchema): boolean {
  if (type !== 'object') return false
  return !properties || (Object.keys(properties).length === 0 && Boolean(additionalProperties))
}

/** The fields of all variants. Only those that every variant requires are required. */
function eitherObject(variants: readonly JsonSchema[]): JsonSchema {
  const names = [...new Set(variants.flatMap(({ properties = {} }) => Object.keys(properties)))]
  const anyOf = (name: string): JsonSchema[] => variants.flatMap(({ properties }) => properties?.[name] ?? [])
  return {
    type: 'object',
    properties: Object.fromEntries(names.map((name) => [name, { anyOf: anyOf(name) }])),
    required: names.filter((name) => variants.every(({ required }) => required?.includes(name))),
  }
}
