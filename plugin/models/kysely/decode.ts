import type { Field } from '../../../views-runtime/schema/field.js'
import { timeText } from '../../../views-runtime/schema/moments.js'
import { type Column, holdsJson, typeOfColumn } from './column.js'

function decodeInteger(value: unknown): unknown {
  if (typeof value !== 'bigint' && !(typeof value === 'string' && /^-?\d+$/.test(value))) return value
  return Number.isSafeInteger(Number(value)) ? Number(value) : BigInt(value)
}

/** A timestamp without a zone is in UTC. */
function decodeMoment(value: unknown, field: Field | undefined): Date | string {
  const zoneless = typeof value === 'string' && /^\d{4}-\d\d-\d\d[ T][\d:.]+$/.test(value)
  const moment = new Date(zoneless ? `${value.replace(' ', 'T')}Z` : (value as Date | string | number))
  return field?.format === 'date-time' ? moment.toISOString() : moment
}

/** Restores the values that JSON has no type for. */
function revive(value: unknown, field: Field | undefined): unknown {
  if (value === null || field === undefined) return value
  if (field.type === 'datetime') return decodeMoment(value, field)
  if (field.type === 'bigint') return BigInt(value as string)
  if (Array.isArray(value)) return value.map((item) => revive(item, field.items))
  if (typeof value !== 'object') return value
  return Object.fromEntries(
    Object.entries(value).map(([name, item]) => [name, revive(item, field.fields?.get(name))]),
  )
}

/** What the driver read, in the same type whichever database it came from. */
export function decode(value: unknown, column: Column): unknown {
  if (value === null) return null
  if (holdsJson(column)) return revive(typeof value === 'string' ? JSON.parse(value) : value, column.field)
  switch (typeOfColumn(column)) {
    case 'boolean':
      return Boolean(Number(value))
    case 'integer':
      return decodeInteger(value)
    case 'bigint':
      return BigInt(value as string | number)
    case 'number':
      return Number(value)
    case 'datetime':
      return decodeMoment(value, column.field)
    case 'time':
      return timeText(String(value))
    case 'string':
      return String(value)
    default:
      return value instanceof ArrayBuffer ? Buffer.from(value) : value
  }
}
