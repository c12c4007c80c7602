import { type Choice, type Field, type FieldType, isJson } from '../field.js'
import { flattenJsonSchema, isOpenObject } from './flatten-json-schema.js'
import type { JsonSchema } from './json-schema.js'

const jsonTypes = new Set(['string', 'integer', 'number', 'boolean', 'array', 'object'])

const stringFormats = new Map<string | undefined, FieldType>([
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

function typeOf(json: JsonSchema, choices: readonly Choice[] = []): FieldType {
  if (json.fieldType) return json.fieldType
  const kinds = new Set(choices.map((choice) => typeof choice))
  const type = json.type ?? (kinds.size === 1 ? [...kinds][0] : undefined)
  if (type === 'string') return stringFormats.get(json.format) ?? type
  return jsonTypes.has(type as string) ? (type as FieldType) : 'unknown'
}

function boundsOf(json: JsonSchema, type: FieldType): Partial<Field> {
  if (type === 'string') return { minLength: json.minLength, maxLength: json.maxLength }
  if (type === 'array') return { minLength: json.minItems, maxLength: json.maxItems }
  if (type === 'file') {
    const accept = [json, ...(json.anyOf ?? [])].flatMap(({ contentMediaType }) => contentMediaType ?? [])
    return { accept: accept.length > 0 ? accept : undefined }
  }
  if (type !== 'integer' && type !== 'number' && type !== 'bigint') return {}
  // A control has no exclusive bounds. For fractions, the bound itself is left to the schema to refuse.
  const gap = type === 'number' ? 0 : 1
  const { exclusiveMinimum: above, exclusiveMaximum: below } = json
  return {
    min: meant(above === undefined ? json.minimum : gap ? Math.floor(above) + gap : above),
    max: meant(below === undefined ? json.maximum : gap ? Math.ceil(below) - gap : below),
    step: json.multipleOf,
  }
}

/** Zod bounds every integer by the safe range, which is no news to a person. */
function meant(bound: number | undefined): number | undefined {
  return bound !== undefined && Math.abs(bound) < Number.MAX_SAFE_INTEGER ? bound : undefined
}
