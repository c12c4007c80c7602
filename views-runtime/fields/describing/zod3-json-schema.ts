import type { StandardSchemaV1 } from '@standard-schema/spec'
import type { JsonSchema } from './json-schema.js'

/** What we read of a Zod 3 schema, which has no JSON Schema of its own. */
interface Zod3 {
  readonly _def: {
    readonly typeName: string
    readonly checks?: readonly Check[]
    /** What a wrapper holds: one of these four. `type` is also an array's item. */
    readonly innerType?: Zod3
    readonly schema?: Zod3
    readonly in?: Zod3
    readonly type?: Zod3
    readonly effect?: { readonly type: string }
    readonly valueType?: Zod3
    readonly options?: readonly Zod3[]
    readonly left?: Zod3
    readonly right?: Zod3
    readonly values?: readonly string[]
    readonly value?: unknown
    readonly shape?: () => Readonly<Record<string, Zod3>>
    readonly defaultValue?: () => unknown
  }
}

interface Check {
  readonly kind: string
  readonly value?: number | bigint
  readonly inclusive?: boolean
  readonly local?: boolean
}

const formats: Readonly<Record<string, string>> = {
  email: 'email',
  url: 'uri',
  uuid: 'uuid',
  date: 'date',
  time: 'time',
}

export function isZod3(schema: StandardSchemaV1): schema is StandardSchemaV1 & Zod3 {
  return schema['~standard'].vendor === 'zod' && '_def' in schema && !('_zod' in schema)
}

/** Undefined where the schema is no object with named fields. */
export function zod3JsonSchema(schema: Zod3): JsonSchema | undefined {
  const json = convert(schema)
  return json.properties || json.anyOf || json.allOf ? json : undefined
}

function convert({ _def: def }: Zod3): JsonSchema {
  const inner = (): JsonSchema => convert((def.innerType ?? def.schema ?? def.in ?? def.type) as Zod3)
  const checks = def.checks ?? []
  switch (def.typeName) {
    case 'ZodString':
      return Object.assign({ type: 'string' }, ...checks.map(stringKeywords))
    case 'ZodNumber':
      return Object.assign({ type: 'number' }, ...checks.map(numberKeywords))
    case 'ZodBigInt':
      return Object.assign({ fieldType: 'bigint' }, ...checks.map(numberKeywords))
    case 'ZodBoolean':
      return { type: 'boolean' }
    case 'ZodDate':
      return { fieldType: 'datetime' }
    case 'ZodNull':
      return { type: 'null' }
    case 'ZodLiteral':
      return { const: def.value }
    case 'ZodEnum':
      return { enum: def.values }
    case 'ZodArray':
      return { type: 'array', items: inner() }
    case 'ZodRecord':
      return { type: 'object', additionalProperties: convert(def.valueType as Zod3) }
    case 'ZodObject': {
      const entries = Object.entries(def.shape?.() ?? {})
      return {
        type: 'object',
        properties: Object.fromEntries(entries.map(([name, entry]) => [name, convert(entry)])),
        required: entries.flatMap(([name, entry]) => (mayBeAbsent(entry) ? [] : name)),
      }
    }
    case 'ZodUnion':
    case 'ZodDiscriminatedUnion':
      return { anyOf: def.options?.map(convert) }
    case 'ZodIntersection':
      return { allOf: [convert(def.left as Zod3), convert(def.right as Zod3)] }
    case 'ZodNullable':
      return { anyOf: [inner(), { type: 'null' }] }
    case 'ZodDefault':
      return { ...inner(), giveDefault: def.defaultValue }
    case 'ZodEffects':
      // `preprocess` may expect anything, so it gets what was sent.
      return def.effect?.type === 'preprocess' ? {} : inner()
    case 'ZodOptional':
    case 'ZodCatch':
    case 'ZodReadonly':
    case 'ZodBranded':
    case 'ZodPipeline':
      return inner()
    default:
      return {}
  }
}

/** Zod's own `isOptional()` runs the schema, which fails for an async one and says yes for `z.coerce.string()`. */
function mayBeAbsent({ _def: def }: Zod3): boolean {
  if (/^Zod(Optional|Default|Catch|Any|Unknown)$/.test(def.typeName)) return true
  const inner = def.innerType ?? def.schema ?? def.in
  return inner ? mayBeAbsent(inner) : (def.options?.some(mayBeAbsent) ?? false)
}

function stringKeywords({ kind, value, local }: Check): JsonSchema {
  if (kind === 'min') return { minLength: Number(value) }
  if (kind === 'max') return { maxLength: Number(value) }
  if (kind === 'regex') return { pattern: '' }
  if (kind === 'datetime') return { format: local ? 'local-date-time' : 'date-time' }
  return formats[kind] ? { format: formats[kind] } : {}
}

function numberKeywords({ kind, value, inclusive }: Check): JsonSchema {
  if (kind === 'int') return { type: 'integer' }
  if (kind === 'min') return { [inclusive ? 'minimum' : 'exclusiveMinimum']: Number(value) }
  if (kind === 'max') return { [inclusive ? 'maximum' : 'exclusiveMaximum']: Number(value) }
  return kind === 'multipleOf' ? { multipleOf: Number(value) } : {}
}
