import { createRequire } from 'node:module'
import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec'
import type { ValueType } from '../field.js'
import type { Zod } from '../libraries.js'
import { type JsonSchema, ownKeywords, jsonSchemaTarget as target } from './json-schema.js'

/** Zod's own JSON Schema, with what it would refuse or leave out: dates, bigints, times and computed defaults. */
export function zodJsonSchema(schema: StandardSchemaV1 & Zod): JsonSchema {
  // Zod copies its result through JSON, so each function is stored here and passed as its index.
  const defaults: (() => unknown)[] = []
  const libraryOptions = {
    unrepresentable: 'any',
    override({ zodSchema, jsonSchema }: { zodSchema: Zod; jsonSchema: JsonSchema }): void {
      const { def } = zodSchema._zod
      Object.assign(jsonSchema, typeKeywords(zodSchema), ...checkKeywords(zodSchema))
      if (def.type !== 'default' && def.type !== 'prefault') return
      delete jsonSchema.default
      Object.assign(jsonSchema, { giveDefault: defaults.push(() => def.defaultValue) - 1 })
    },
  }
  const { jsonSchema } = schema['~standard'] as Partial<StandardJSONSchemaV1.Props>
  const json = jsonSchema
    ? jsonSchema.input({ target, libraryOptions })
    : zodCore().toJSONSchema(schema, { ...libraryOptions, target, io: 'input' })
  return JSON.parse(JSON.stringify(json), (key, value) =>
    key === 'giveDefault' && typeof value === 'number' ? defaults[value] : value,
  )
}

/** `zod/mini`, and Zod before 4.2, do not carry the converter with them. */
function zodCore(): { toJSONSchema(schema: Zod, options: object): object } {
  // Only a bundle has `require`. Inside `try`, bundlers complain neither about a missing Zod nor about `import.meta`.
  try {
    return typeof require === 'function'
      ? require('zod/v4/core')
      : createRequire(import.meta.url)('zod/v4/core')
  } catch (cause) {
    throw new Error('zod/v4/core cannot be loaded. Install zod where magic-resource can import it.', {
      cause,
    })
  }
}

function typeKeywords(schema: Zod): JsonSchema {
  const fieldType = fieldTypeOf(schema)
  // Before 4.2, each copy of Zod keeps its metadata to itself.
  const metadata = schema.meta?.()
  const format = metadata?.format
  return { ...ownKeywords(metadata), ...(fieldType && { fieldType }), ...(format && { format }) }
}

function fieldTypeOf({ _zod: { def, bag } }: Zod): ValueType | undefined {
  if (def.type === 'date' || bag.Class === Date) return 'datetime'
  if (def.type === 'bigint') return 'bigint'
  return bag.Class === File || bag.Class === Blob ? 'file' : undefined
}

function checkKeywords({ _zod: { def } }: Zod): JsonSchema[] {
  const checks = [def, ...(def.checks ?? []).map(({ _zod }) => _zod.def)]
  return checks.map(({ check, format, local, precision, value, inclusive }) => {
    const timing = { precision: precision ?? undefined }
    if (format === 'time') return { format, ...timing }
    if (format === 'datetime') return { format: local ? 'local-date-time' : 'date-time', ...timing }
    if (def.type !== 'bigint') return {}
    if (check === 'greater_than') return { [inclusive ? 'minimum' : 'exclusiveMinimum']: Number(value) }
    return check === 'less_than' ? { [inclusive ? 'maximum' : 'exclusiveMaximum']: Number(value) } : {}
  })
}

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
