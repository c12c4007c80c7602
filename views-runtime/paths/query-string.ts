import { InvalidParamsError } from '../core/errors.js'
import { modelOf } from '../records/model.js'
import { toParam } from './to-param.js'

/** A lone surrogate has no encoding. Like a browser, write the replacement character for it. */
function encode(text: string): string {
  return encodeURIComponent(text.replace(/\p{Surrogate}/gu, '\ufffd'))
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
