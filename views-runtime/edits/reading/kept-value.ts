import { type Field, holdsRows } from '../../fields/field.js'
import { isPassword } from '../../fields/secrets.js'
import { readStoredText } from '../../fields/types/read-text.js'
import { holdsText } from '../../fields/types/registry.js'
import { dateText } from '../../fields/values/dates.js'
import type { Input, Position } from '../input.js'

/** The value that an emptied control stands for. */
export function blank(field: Field): unknown {
  if (field.type === 'array') return []
  if (field.nullable) return null
  if (field.type === 'unknown') return ''
  const staysText = holdsText(field) && (!field.optional || field.default !== undefined)
  return staysText ? '' : undefined
}

/** Whether a field's control never shows what is stored. */
export function isWriteOnly(name: string, field: Field): boolean {
  return field.type === 'file' || field.items?.type === 'file' || isPassword(name, field)
}

/**
 * The input for a field that was submitted unchanged. Rules and `beforeSave` get the stored value in the field's type.
 */
export function untouched({ field, path, stored }: Position): Input {
  return { field, path, stored, value: inFieldType(stored, field), kept: 'untouched', isExcused: true }
}

function inFieldType(stored: unknown, field: Field): unknown {
  if (stored === null || stored === undefined) {
    if (field.nullable) return null
    return field.type === 'boolean' ? false : blank(field)
  }
  if (field.type === 'integer' && Number.isSafeInteger(stored)) return stored
  const isScalar = typeof stored !== 'object' || (stored instanceof Date && !Number.isNaN(stored.getTime()))
  if (!isScalar || ['unknown', 'array', 'object'].includes(field.type)) return stored
  const timestamp =
    stored instanceof Date && (field.type === 'date' ? dateText(stored) : stored.toISOString())
  const value = readStoredText(timestamp || String(stored), field)
  return value !== undefined && typeof value !== typeof stored ? value : stored
}

/** A field that was not sent, with the record's value for the schema to check beside the new ones. */
export function unsent(name: string, position: Position, hasModel: boolean, isExcused: boolean): Input {
  const { field, path, stored } = position
  const isLeftOut = field.optional && (isWriteOnly(name, field) || (holdsRows(field) && !isExcused))
  const own = (hasModel ? placeholderFor(name, field) : undefined) ?? stored
  const value = isLeftOut || (own === null && !field.nullable) ? undefined : own
  return { field, path, stored, value, kept: 'unsent', isExcused }
}

/**
 * A placeholder for a password or upload that was left alone. The stored digest or attachment would fail a schema that
 * requires the field, so the schema gets this instead. It is never written.
 */
function placeholderFor(name: string, field: Field): unknown {
  const { type, items, accept, minLength = 0, maxLength } = field
  if (type === 'file') return new File(['-'], name, { type: accept?.[0] })
  if (items?.type === 'file') return Array.from({ length: minLength }, () => placeholderFor(name, items))
  return isPassword(name, field) ? 'Aa1!'.repeat(8).slice(0, maxLength).padEnd(minLength, '-') : undefined
}
