import type { ValueType } from '../../../../views-runtime/fields/field.js'
import { timeText } from '../../../../views-runtime/fields/values/dates.js'
import { readBoolean } from './booleans.js'
import { type Column, elementOf, holdsDecimals, holdsJson, typeOfColumn } from './column.js'
import { exactInteger, padded, plainDecimal } from './decimals.js'
import { Digits, parseJson, revive } from './json.js'
import { dateAt, exactDateAt, microsecondsOf, parseLooseTimestamp } from './timestamps.js'

function wholeNumber(value: unknown): string | undefined {
  const digits = plainDecimal(value)
  return digits?.includes('.') ? undefined : digits
}

/** A key or a whole number is never rounded: it stays a string instead. */
function decodeNumber(value: unknown, column: Column): unknown {
  if (plainDecimal(value) === undefined)
    return /^(NaN|-?Infinity)$/.test(String(value)) ? Number(value) : value
  const mustBeExact = column.isKey || wholeNumber(value) !== undefined
  return mustBeExact && plainDecimal(Number(value)) !== plainDecimal(value) ? String(value) : Number(value)
}

function readTimestamp(value: unknown, isKey: boolean): Date | undefined {
  const microseconds = microsecondsOf(value)
  if (microseconds === undefined) return isKey ? undefined : parseLooseTimestamp(value)
  return isKey ? exactDateAt(microseconds) : dateAt(microseconds)
}

function decodeTimestamp(value: unknown, { field, isKey }: Column): unknown {
  const timestamp = readTimestamp(value, isKey)
  if (!timestamp) return value
  return field?.format === 'date-time' ? timestamp.toJSON() : timestamp
}

function decodeDecimal(value: unknown, { scale }: Column): string {
  const digits = typeof value === 'string' ? undefined : plainDecimal(value)
  return digits === undefined ? String(value) : padded(digits, scale)
}

function decodeItems(value: unknown, column: Column): unknown {
  const element = elementOf(column)
  if (!element || holdsJson(element) || !Array.isArray(value)) return revive(value, column.field)
  return value.map((item) => {
    if (Array.isArray(item)) return decodeItems(item, { ...column, field: element.field })
    return item instanceof Digits ? decoderOf(element)(item.text) : revive(item, element.field)
  })
}

function decodeJson(value: unknown, column: Column): unknown {
  try {
    const parsed = parseJson(String(value))
    return parsed === undefined ? value : decodeItems(parsed, column)
  } catch {
    // It is nested more deeply than the stack allows.
    return value
  }
}

type Decoder = (value: unknown, column: Column) => unknown

const decoders: Partial<Record<ValueType, Decoder>> = {
  boolean: (value) => readBoolean(value) ?? value,
  integer: (value) => (typeof value === 'string' && /^-?\d+$/.test(value) ? exactInteger(value) : value),
  bigint: (value) => (wholeNumber(value) === undefined ? value : BigInt(wholeNumber(value) as string)),
  number: decodeNumber,
  datetime: decodeTimestamp,
  // On SQLite, Rails puts this date before every time of day.
  time: (value) => timeText(String(value).replace(/^2000-01-01 /, '')),
  date: String,
  string(value, column) {
    if (holdsDecimals(column)) return decodeDecimal(value, column)
    return column.isUntyped && column.field?.type !== 'string' ? value : String(value)
  },
}

/** Gives what the driver read the same type, whichever database it came from. What does not fit stays as it is. */
export function decoderOf(column: Column): (value: unknown) => unknown {
  const decode = holdsJson(column) ? decodeJson : decoders[typeOfColumn(column)]
  return (value) => {
    if (value === null || value === undefined) return value
    // Any other object is bytes, or a plugin of the app has already made something of it.
    if (typeof value === 'object' && !(value instanceof Date))
      return value instanceof ArrayBuffer ? Buffer.from(value) : value
    return decode ? decode(value, column) : value
  }
}
