import type { FieldType } from '../field.js'

export const jsonSchemaTarget = 'draft-2020-12'

/** The part of JSON Schema that forms care for. */
export interface JsonSchema {
  $ref?: string
  type?: string | string[]
  /** Our own keyword, for the types that JSON lacks. */
  fieldType?: FieldType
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
