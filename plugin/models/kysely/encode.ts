import { isTime, timeText } from '../../../views-runtime/schema/moments.js'
import { type Column, holdsJson, type Storage, typeOfColumn } from './column.js'

/** Stands for a value that its column cannot hold. */
export const unfit: unique symbol = Symbol('unfit')

const uuid = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i
const escapedNul = /(?<!\\)(\\\\)*\\u0000/

function encodeInteger(value: unknown, { bits = 64 }: Column): unknown {
  const digits = typeof value === 'object' ? '' : String(value)
  if (!/^(0|-?[1-9]\d{0,18})$/.test(digits)) return unfit
  const integer = BigInt(digits)
  return BigInt.asIntN(bits, integer) === integer ? integer : unfit
}

function encodeNumber(value: unknown, { bits }: Column): unknown {
  const isNumber =
    typeof value === 'number'
      ? Number.isFinite(value)
      : typeof value !== 'object' && /^-?\d{1,300}(\.\d{1,300})?$/.test(String(value))
  if (!isNumber || (bits === 32 && !fitsReal(Number(value)))) return unfit
  return typeof value === 'number' ? value : String(value)
}

/** PostgreSQL raises an error for a number that a `real` would round to infinity or to zero. */
function fitsReal(number: number): boolean {
  const rounded = Math.fround(number)
  return Number.isFinite(rounded) && (rounded !== 0 || number === 0)
}

/** PostgreSQL refuses a NUL, and libsql cuts the text off there. */
function encodeText(value: unknown): unknown {
  const text = typeof value === 'object' ? undefined : String(value)
  return text === undefined || text.includes('\0') ? unfit : text
}

/** Only the years 1 to 9999 are read alike by both databases, and sort as text. */
function encodeMoment(value: unknown): string | typeof unfit {
  const moment = typeof value === 'string' ? new Date(value) : value
  if (!(moment instanceof Date)) return unfit
  return moment.getUTCFullYear() >= 1 && moment.getUTCFullYear() <= 9999 ? moment.toISOString() : unfit
}

function encodeDay(value: unknown): unknown {
  const moment = encodeMoment(value)
  if (moment === unfit) return unfit
  const day = moment.slice(0, 10)
  // Date takes the 30th of February for a day in March.
  return typeof value === 'string' && !value.startsWith(day) ? unfit : day
}

function encodeJson(value: unknown): unknown {
  const json = JSON.stringify(value, (_, item) => (typeof item === 'bigint' ? String(item) : item))
  return escapedNul.test(json) ? unfit : json
}

function encodeArray(value: unknown): unknown {
  const json = Array.isArray(value) ? encodeJson(value) : unfit
  return json === unfit ? unfit : JSON.parse(json as string)
}

function encodeBytes(value: unknown): unknown {
  if (value instanceof ArrayBuffer) return Buffer.from(value)
  return value instanceof Uint8Array ? Buffer.from(value.buffer, value.byteOffset, value.length) : unfit
}

function encodeBoolean(value: unknown): unknown {
  return typeof value === 'boolean' || value === 0 || value === 1 ? Boolean(value) : unfit
}

const encoders: Readonly<Record<Storage, (value: unknown, column: Column) => unknown>> = {
  integer: (value, column) => (typeof value === 'boolean' ? value : encodeInteger(value, column)),
  number: encodeNumber,
  boolean: encodeBoolean,
  text: (value, column) =>
    value instanceof Date || typeOfColumn(column) === 'datetime' ? encodeMoment(value) : encodeText(value),
  uuid: (value) => (typeof value === 'string' && uuid.test(value) ? value : unfit),
  date: encodeDay,
  time: (value) => (typeof value === 'string' && isTime(value) ? timeText(value) : unfit),
  timestamp: encodeMoment,
  json: encodeJson,
  array: encodeArray,
  binary: encodeBytes,
  other: encodeText,
}

/** A value in the form in which its column stores it, or `unfit`. */
export function encode(value: unknown, column: Column): unknown {
  if (value === null) return null
  return encoders[column.storage === 'text' && holdsJson(column) ? 'json' : column.storage](value, column)
}
