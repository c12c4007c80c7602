import { keyOf, keyText } from '../records/key.js'
import { modelOf } from '../records/model.js'
import { camelize } from '../words/inflector.js'

/** The value of a record's field, spelled `photo_id` or `photoId`. */
export function fieldOf(record: object, field: string): unknown {
  const fields = record as Readonly<Record<string, unknown>>
  const value = fields[field]
  return value === undefined && field.includes('_') ? fields[camelize(field)] : value
}

/**
 * What stands for a value in a URL. A record gives its `toParam()`, or else its `field`; `id` means its key.
 * Undefined where there is nothing to write: for null, or a record that is not saved yet.
 */
export function toParam(value: unknown, field = 'id'): string | undefined {
  if (typeof value === 'string') return value
  if (value === null || value === undefined) return undefined
  if (typeof value !== 'object') return `${value}`
  if (value instanceof Date) return value.toISOString()
  const hasOwnParam = 'toParam' in value && typeof value.toParam === 'function'
  if (!hasOwnParam && value instanceof Uint8Array) return keyText(value)
  if (!hasOwnParam && field === 'id') return keyOf(value)
  const own = hasOwnParam ? (value as { toParam(): unknown }).toParam() : fieldOf(value, field)
  if (own === null || own === undefined) return undefined
  // A model finds its record again by this text.
  return !hasOwnParam && modelOf(value) ? keyText(own) : String(own)
}

/** The same for a given path param, where a list stands for the segments of a glob. */
export function toPathParam(value: unknown, field: string | undefined): string | undefined {
  return Array.isArray(value) ? value.map((part) => toParam(part)).join('/') : toParam(value, field)
}
