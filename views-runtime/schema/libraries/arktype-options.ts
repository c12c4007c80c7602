import type { JsonSchema } from '../json-schema.js'

/** What ArkType hands to `fallback`. `base` is the JSON Schema of all that it could express. */
interface Inexpressible {
  readonly code: string
  readonly base: JsonSchema
  readonly domain?: string
  readonly proto?: unknown
  readonly unit?: unknown
}

/** Makes ArkType describe the types that JSON lacks, and pass over rules that it cannot express. */
export const arktypeOptions = {
  fallback({ code, base, domain, proto, unit }: Inexpressible): JsonSchema {
    if (code === 'date') return { ...base, fieldType: 'datetime' }
    if (domain === 'bigint') return { ...base, fieldType: 'bigint' }
    if (proto === File || proto === Blob) return { ...base, fieldType: 'file' }
    return code === 'unit' && unit === undefined ? { type: 'undefined' } : base
  },
}
