import { createRequire } from 'node:module'
import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec'
import type { FieldType } from '../field.js'
import type { Zod } from '../libraries/zod.js'
import { type JsonSchema, jsonSchemaTarget as target } from './json-schema.js'

/** Zod's own JSON Schema, with what it would refuse or leave out: dates, bigints, times and computed defaults. */
export function zodJsonSchema(schema: StandardSchemaV1 & Zod): JsonSchema {
  // Zod copies its result through JSON, so a function can only travel as its number.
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
  // Only a bundle has `require`. Within `try`, its bundler minds neither a missing Zod nor `import.meta`.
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
  const format = schema.meta?.()?.format
  return { ...(fieldType && { fieldType }), ...(format && { format }) }
}

function fieldTypeOf({ _zod: { def, bag } }: Zod): FieldType | undefined {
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
