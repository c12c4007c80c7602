import type { FieldType } from '../field.js'
import type { JsonSchema } from '../json-schema.js'

interface ZodInternals {
  readonly def: {
    readonly type: string
    readonly format?: string
    readonly local?: boolean
    readonly defaultValue?: unknown
    readonly checks?: readonly { readonly _zod: { readonly def: ZodCheck } }[]
  }
  readonly bag: { readonly Class?: unknown }
}

interface ZodCheck {
  readonly check: string
  readonly value?: unknown
  readonly inclusive?: boolean
}

function fieldType({ def, bag }: ZodInternals): FieldType | undefined {
  if (def.type === 'date' || bag.Class === Date) return 'datetime'
  if (def.type === 'bigint') return 'bigint'
  if (bag.Class === File || bag.Class === Blob) return 'file'
  return undefined
}

function addBigintBounds({ def }: ZodInternals, json: JsonSchema): void {
  for (const { check, value, inclusive } of def.checks?.map(({ _zod }) => _zod.def) ?? []) {
    if (check === 'greater_than') json[inclusive ? 'minimum' : 'exclusiveMinimum'] = Number(value)
    if (check === 'less_than') json[inclusive ? 'maximum' : 'exclusiveMaximum'] = Number(value)
  }
}

/** Makes Zod's JSON Schema keep what it would refuse or leave out: dates, bigints, times and defaults. */
export const zodOptions = {
  unrepresentable: 'any',
  override({ zodSchema, jsonSchema }: { zodSchema: { _zod: ZodInternals }; jsonSchema: JsonSchema }): void {
    const { def } = zodSchema._zod
    const type = fieldType(zodSchema._zod)
    if (type) jsonSchema.fieldType = type
    if (type === 'bigint') addBigintBounds(zodSchema._zod, jsonSchema)
    if (def.format === 'time') jsonSchema.format = 'time'
    if (def.format === 'datetime') jsonSchema.format = def.local ? 'local-date-time' : 'date-time'
    if (def.type !== 'default') return
    // A computed default, such as the current time, would be stale on every later form.
    if (isComputed(def)) delete jsonSchema.default
    else jsonSchema.default = typeof def.defaultValue === 'bigint' ? `${def.defaultValue}` : def.defaultValue
  },
}

function isComputed(def: ZodInternals['def']): boolean {
  const [first, second] = [def.defaultValue, def.defaultValue]
  // Zod hands out a fresh copy of a list or plain object even where the default is fixed.
  return first !== second && (typeof first !== 'object' || first instanceof Date)
}
