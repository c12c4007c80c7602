import type { JsonSchema } from './json-schema.js'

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
export function isOpenObject({ type, properties, additionalProperties }: JsonSchema): boolean {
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
