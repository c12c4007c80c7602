import { isTime, timeText } from '../../../../views-runtime/fields/values/dates.js'
import { readBoolean, wordLike } from './booleans.js'
import {
  type Column,
  elementOf,
  holdsDecimals,
  holdsJson,
  holdsNumbers,
  type Storage,
  typeOfColumn,
} from './column.js'
import { fitsFloat, plainDecimal } from './decimals.js'
import { jsonText } from './json.js'
import { isNumberFormat, timestampAsNumber, timestampAsText } from './timestamp-formats.js'
import { dateAt, isoText, microsecondsOf, parseLooseTimestamp } from './timestamps.js'

/** JSON that is already serialized. */
export class JsonText {
  readonly text: string

  constructor(text: string) {
    this.text = text
  }
}

/** Stands for a value that its column cannot hold. */
export const unfit: unique symbol = Symbol('unfit')

const uuid = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i
const escapedNul = /(?<!\\)(\\\\)*\\u0000/

function encodeInteger(value: unknown, column: Column): unknown {
  const { bits = 64, isUnsigned } = column
  const text = typeof value === 'object' ? '' : String(value)
  const digits = holdsDecimals(column) ? (plainDecimal(value) ?? '') : text
  if (!/^(0|-?[1-9]\d{0,19})$/.test(digits)) return unfit
  const integer = BigInt(digits)
  return (isUnsigned ? BigInt.asUintN : BigInt.asIntN)(bits, integer) === integer ? integer : unfit
}

/** A string of digits is stored exactly or refused. Only a JavaScript number may be rounded. */
function encodeNumber(value: unknown, column: Column): unknown {
  const digits = plainDecimal(value)
  if (digits === undefined || (column.bits === 32 && !fitsReal(Number(value)))) return unfit
  if (typeof value === 'number') return value
  return column.bits === undefined || fitsFloat(digits, column) ? String(value) : unfit
}

/** PostgreSQL raises an error for a number that a `real` would round to infinity or to zero. */
function fitsReal(number: number): boolean {
  const rounded = Math.fround(number)
  return Number.isFinite(rounded) && (rounded !== 0 || number === 0)
}

/** PostgreSQL refuses a NUL, and libsql cuts the string off there. */
function encodeText(value: unknown): unknown {
  const text = typeof value === 'object' ? undefined : String(value)
  return text === undefined || text.includes('\0') ? unfit : text
}

/** Only the years 1 to 9999 are read alike by all databases, and sort as strings. */
function encodeTimestamp(value: unknown): string | typeof unfit {
  const isTimestamp = value instanceof Date || (typeof value === 'string' && !/^[\d.]+$/.test(value))
  const microseconds = isTimestamp
    ? (microsecondsOf(value) ?? microsecondsOf(parseLooseTimestamp(value)))
    : undefined
  if (microseconds === undefined) return unfit
  const year = dateAt(microseconds).getUTCFullYear()
  return year >= 1 && year <= 9999 ? isoText(microseconds) : unfit
}

function encodeDate(value: unknown): unknown {
  const timestamp = encodeTimestamp(value)
  if (timestamp === unfit) return unfit
  const date = timestamp.slice(0, 10)
  // `Date` turns February 30 into March 2.
  return typeof value === 'string' && !value.startsWith(date) ? unfit : date
}

function encodeJson(value: unknown): unknown {
  const json = value instanceof JsonText ? value.text : jsonText(value)
  return escapedNul.test(json) ? unfit : json
}

function encodeArray(value: unknown, column: Column): unknown {
  if (!Array.isArray(value) || encodeJson(value) === unfit) return unfit
  const element = elementOf(column)
  const item = (each: unknown): unknown => {
    if (each === null || each === undefined) return null
    if (element?.storage === 'json') return jsonText(each)
    if (Array.isArray(each)) return each.map(item)
    return each instanceof Uint8Array ? encodeBytes(each) : JSON.parse(jsonText(each))
  }
  return value.map(item)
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
  text(value, column) {
    if (value instanceof Date || typeOfColumn(column) === 'datetime') return encodeTimestamp(value)
    if (!column.isUntyped || column.field?.type === 'string' || typeof value === 'string')
      return encodeText(value)
    if (typeof value === 'object') return encodeBytes(value)
    return typeof value === 'bigint' ? encodeInteger(value, column) : value
  },
  uuid: (value) => (typeof value === 'string' && uuid.test(value) ? value : unfit),
  date: encodeDate,
  time: (value) => (typeof value === 'string' && isTime(value) ? timeText(value) : unfit),
  timestamp: encodeTimestamp,
  json: encodeJson,
  array: encodeArray,
  binary: encodeBytes,
  other: encodeText,
}

/** A timestamp or a boolean as the column's other rows hold theirs: as a number, or as a word such as `t`. */
export function inColumnsForm(value: unknown, column: Column): unknown {
  const { storage, sample, timestampFormat } = column
  if (typeof value === 'boolean') return wordLike(value, sample) ?? value
  const plain = storage === 'integer' ? 'seconds' : 'fractional seconds'
  const format = isNumberFormat(timestampFormat) ? timestampFormat : holdsNumbers(column) && plain
  const isTimestamp = value instanceof Date || column.field?.type === 'datetime' || storage === 'timestamp'
  const timestamp = format && isTimestamp ? encodeTimestamp(value) : unfit
  return format && timestamp !== unfit
    ? timestampAsNumber(microsecondsOf(timestamp) as bigint, format)
    : value
}

/** An encoded timestamp or time, spelt as the column's other rows are. Their owner may compare them as strings. */
export function inColumnsSpelling(encoded: unknown, column: Column): unknown {
  const { storage, sample, timestampFormat, isKey } = column
  if (typeof encoded !== 'string') return encoded
  if (storage === 'time') {
    const [, date, seconds] = /^(2000-01-01 |)\d\d:\d\d(:|$)/.exec(String(sample)) ?? []
    return seconds ? date + encoded.padEnd(8, ':00') : encoded
  }
  if (!timestampFormat || isNumberFormat(timestampFormat)) return encoded
  const microseconds = microsecondsOf(encoded)
  return microseconds === undefined ? encoded : timestampAsText(microseconds, timestampFormat, isKey)
}

/** A value in the form in which its column stores it, or `unfit`. */
export function encode(value: unknown, column: Column): unknown {
  if (holdsJson(column) && column.storage !== 'array') {
    const isJsonNull = !column.nullable && column.field?.format === 'json'
    return value === null && !isJsonNull ? null : encodeJson(value)
  }
  if (value === null) return null
  const own = inColumnsForm(value, column)
  const isFinal = !Object.is(own, value) && (typeof own === 'string' || !holdsNumbers(column))
  return isFinal ? own : encoders[column.storage](own, column)
}

/** In a key from a URL, bytes are hex digits, and a boolean is a word. */
export function fromKeyText(value: unknown, { storage }: Column): unknown {
  if (typeof value !== 'string') return value
  if (storage === 'binary' && /^(?:[\da-f]{2})*$/.test(value)) return Buffer.from(value, 'hex')
  return storage === 'boolean' ? (readBoolean(value) ?? value) : value
}
