import { InvalidParamsError } from '../core/errors.js'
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

/** A lone surrogate has no encoding. Like a browser, write the replacement character for it. */
function encode(text: string): string {
  return encodeURIComponent(text.toWellFormed())
}

function encodeField(text: string): string {
  if (/^[\w.-]*$/.test(text)) return text
  return encode(text)
    .replace(/[!'()]/g, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`)
    .replaceAll('%20', '+')
}

function encodeFragment(text: string): string {
  return encode(text).replace(/%(?:2[46BCF]|3[ABDF]|40)/g, decodeURIComponent)
}

/** Whether the value is a bag of further params, rather than a record or a date. */
function isNested(value: unknown): value is object {
  if (typeof value !== 'object' || value === null || modelOf(value)) return false
  const isRecord = 'toParam' in value && typeof value.toParam === 'function'
  // Parsers of queries give their results an empty prototype of their own.
  return !isRecord && (Object.getPrototypeOf(value)?.constructor ?? Object) === Object
}

/** A record in place of the params would put all of its columns into the query. */
export function checkParams(params: unknown): void {
  if (params === undefined || isNested(params)) return
  const isObject = typeof params === 'object' && params !== null
  throw new InvalidParamsError(
    isObject ? 'a record or another class instance' : `the value ${String(params)}`,
  )
}

function pairsOf(name: string, value: unknown): string {
  if (Array.isArray(value) || value instanceof Set) {
    return joinPairs(Array.from(value, (item) => pairsOf(`${name}[]`, item)))
  }
  if (isNested(value)) {
    const pairs = Object.entries(value).map(([key, item]) => pairsOf(`${name}[${key}]`, item))
    // Inside a list, the order of the keys tells where the next item starts.
    return joinPairs(name.includes('[]') ? pairs : pairs.sort())
  }
  const text = toParam(value)
  return text === undefined ? '' : `${encodeField(name)}=${encodeField(text)}`
}

function joinPairs(pairs: readonly string[]): string {
  return pairs.filter(Boolean).join('&')
}

/**
 * `?a=1&q%5Bx%5D=2#top`, or an empty string, from the params that are not in `skip`. It is written as Rails writes
 * it: sorted, with `anchor` as the fragment, and without null and undefined.
 */
export function queryAndFragment(params: Readonly<Record<string, unknown>>, skip: readonly string[]): string {
  const pairs: string[] = []
  let fragment = ''
  for (const name of Object.keys(params)) {
    if (skip.includes(name)) continue
    if (name === 'anchor') fragment = encodeFragment(toParam(params[name]) ?? '')
    else pairs.push(pairsOf(name, params[name]))
  }
  const query = joinPairs(pairs.sort())
  return (query && `?${query}`) + (fragment && `#${fragment}`)
}
