import type { FastifyRequest } from 'fastify'
import { markExact } from '../../views-runtime/edits/input.js'
import { shownKey, shownName } from '../../views-runtime/edits/shown.js'
import { isSubmitted } from '../../views-runtime/fields/values/submitted.js'
import { FieldNameError, InputTooDeepError, MalformedInputError, TooManyFieldsError } from './errors.js'
import { asRouted, hookChanges } from './hook-changes.js'
import type { InputLimits } from './limits.js'

export type Pair = readonly [name: string, value: unknown]

/** An object or an array that is being built. Which of the two is known only when all names have been read. */
class Group {
  readonly named = new Map<string, unknown>()
  /** What came as `name[]`. */
  readonly appended: unknown[] = []
}

/** The values of a plain key that a query repeats. */
class Repeated extends Array<unknown> {}

const shownEnding = `[${shownName}]`

const conflict =
  'is both a single value and a group of values, or both a list and an object. Rename one of them'

/**
 * Turns `property[rooms][0][name]` and `tags[]` into objects and lists, in linear time. Indexes give a list its
 * order and leave no gaps. An empty value gives way to a group of the same name, so a form can send one to say
 * "none" whatever follows.
 */
export function nest(
  pairs: Iterable<Pair>,
  limits: InputLimits,
  repeats: 'last' | 'all' = 'last',
): Record<string, unknown> {
  const root = new Group()
  // `_shown` fields are counted separately, so that they do not use up the limit of the form's own fields.
  const counts = { own: 0, shown: 0 }
  for (const [name, value] of pairs) {
    if (++counts[name.endsWith(shownEnding) ? 'shown' : 'own'] > limits.fields)
      throw new TooManyFieldsError(limits.fields)
    if (name !== '') insert(root, name, keysOf(name, limits), value, repeats)
  }
  return toObject(root)
}

function keysOf(name: string, { depth }: InputLimits): string[] {
  const keys = bracketedKeys(name) ?? [name]
  if (keys.length > depth) throw new InputTooDeepError(depth)
  if (keys.includes('__proto__')) throw refused(name, 'uses the reserved name __proto__. Rename it')
  return keys
}

/** Undefined for a name that is one plain key: it has no brackets, starts with one, or they do not pair up. */
function bracketedKeys(name: string): string[] | undefined {
  let open = name.indexOf('[')
  if (open <= 0) return undefined
  const keys = [name.slice(0, open)]
  while (open < name.length) {
    const close = name.indexOf(']', open)
    const key = name.slice(open + 1, close)
    if (name[open] !== '[' || close < 0 || key.includes('[')) return undefined
    keys.push(key)
    open = close + 1
  }
  return keys
}

function insert(
  root: Group,
  name: string,
  keys: readonly string[],
  value: unknown,
  repeats: 'last' | 'all',
): void {
  let group = root
  for (let level = 0; level < keys.length - 1; level++) {
    const key = keys[level] as string
    group = key === '' ? openRow(group, keys.slice(level + 1)) : openGroup(group, key, name)
  }
  const key = keys.at(-1) as string
  const before = group.named.get(key)
  if (key === '') group.appended.push(value)
  else if (before instanceof Group) {
    if (value !== '') throw refused(name, conflict)
  } else if (before === undefined || repeats === 'last') group.named.set(key, value)
  else if (before instanceof Repeated) before.push(value)
  else group.named.set(key, Repeated.of(before, value))
}

function openGroup(parent: Group, key: string, name: string): Group {
  const before = parent.named.get(key)
  if (before instanceof Group) return before
  if (before !== undefined && before !== '') throw refused(name, conflict)
  const group = new Group()
  parent.named.set(key, group)
  return group
}

/** As in Rails, `rooms[][name]` goes into the last row until that has a `name`, and then starts the next. */
function openRow(list: Group, rest: readonly string[]): Group {
  const last = list.appended.at(-1)
  const taken = rest.reduce((node, key) => (node instanceof Group ? node.named.get(key) : undefined), last)
  if (last instanceof Group && taken === undefined) return last
  const row = new Group()
  list.appended.push(row)
  return row
}

function toObject({ named }: Group): Record<string, unknown> {
  const object: Record<PropertyKey, unknown> = {}
  for (const [key, value] of named) object[key === shownName ? shownKey : key] = finish(value, key)
  return object
}

function finish(node: unknown, name: string): unknown {
  if (node instanceof Repeated) return [...node]
  if (!(node instanceof Group)) return node
  const keys = [...node.named.keys()]
  if (keys.every((key) => /^(0|[1-9]\d*)$/.test(key))) {
    // Compared as text, since an index may be too long for a number.
    keys.sort((a, b) => a.length - b.length || (a < b ? -1 : 1))
    return [...keys.map((key) => node.named.get(key)), ...node.appended].map((entry) => finish(entry, name))
  }
  if (node.appended.length > 0) throw refused(name, conflict)
  return toObject(node)
}

function refused(name: string, problem: string): Error {
  return new FieldNameError(name.length > 100 ? `${name.slice(0, 100)}…` : name, problem)
}

/** One pair at a time, so that a limit stops the work. `URLSearchParams` would turn bad bytes into U+FFFD. */
export function* urlencodedPairs(text: string): Generator<Pair> {
  for (let start = 0, end = 0; start < text.length; start = end + 1) {
    end = text.indexOf('&', start)
    if (end < 0) end = text.length
    if (end === start) continue
    const pair = text.slice(start, end)
    const equals = pair.indexOf('=')
    yield equals < 0 ? [decode(pair), ''] : [decode(pair.slice(0, equals)), decode(pair.slice(equals + 1))]
  }
}

/** A percent sign that starts no escape, as in a hand-typed `50%`, stands for itself. */
const lonePercent = /%(?![\da-f]{2})/gi

function decode(encoded: string): string {
  const text = encoded.includes('+') ? encoded.replace(/\+/g, ' ') : encoded
  if (!text.includes('%')) return text
  try {
    return decodeURIComponent(text.replace(lonePercent, '%25'))
  } catch {
    throw new MalformedInputError(
      'it has percent-escapes that are not UTF-8. Encode names and values as UTF-8',
    )
  }
}

/**
 * Parses the query into nested values. Where a hook has set or removed a name, the client's values for it are dropped.
 */
export function nestQuery(request: FastifyRequest, limits: InputLimits): Record<string, unknown> {
  const sent = urlencodedPairs(request.url.slice(request.url.indexOf('?') + 1))
  const changes = [...hookChanges(asRouted(request.server, request).query, request.query)]

  function* pairs(): Generator<Pair> {
    for (const pair of sent) {
      if (!changes.some(([name]) => pair[0] === name || pair[0].startsWith(`${name}[`))) yield pair
    }
    yield* changes.filter(([, value]) => value !== undefined)
  }
  return nest(pairs(), limits, 'all')
}

/** Holds parsed JSON to the limits, and nests the keys of a flat form: `{ "property[title]": "Loft" }`. */
export function nestJson(body: unknown, limits: InputLimits): unknown {
  const isFlatForm = isSubmitted(body) && Object.keys(body).some((name) => name.endsWith(']'))
  const nested = isFlatForm ? nest(Object.entries(body).flatMap(spreadList), limits) : body
  countValues(nested, 0, limits)
  if (!isFlatForm) markAllExact(nested)
  return nested
}

function spreadList([name, value]: Pair): Pair[] {
  if (!name.endsWith('[]') || !Array.isArray(value)) return [[name, value]]
  return value.length === 0 ? [[name.slice(0, -2), value]] : value.map((entry) => [name, entry])
}

function countValues(value: unknown, depth: number, limits: InputLimits): number {
  if (depth > limits.depth) throw new InputTooDeepError(limits.depth)
  if (typeof value !== 'object' || value === null) return 1
  let count = 0
  for (const child of Object.values(value)) {
    count += countValues(child, depth + 1, limits)
    if (count > limits.fields) throw new TooManyFieldsError(limits.fields)
  }
  return count || 1
}

/** Marks every nested object too, because a controller may pass any part of the body to `parseForm`. */
function markAllExact(value: unknown): void {
  if (typeof value !== 'object' || value === null) return
  markExact(value)
  Object.values(value).forEach(markAllExact)
}
