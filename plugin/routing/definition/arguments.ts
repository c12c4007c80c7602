import { METHODS } from 'node:http'
import { fileURLToPath } from 'node:url'
import { inspect } from 'node:util'
import { didYouMean } from '../../../views-runtime/words/did-you-mean.js'
import { camelize } from '../../../views-runtime/words/inflector.js'
import { InvalidRouteError } from '../errors.js'
import type { ResourceOptions, RouteOptions, ScopeOptions } from '../options.js'
import { FASTIFY_OPTION_NAMES, isRedirect } from '../options.js'
import { standardActions } from '../standard-actions.js'

/** One call in a routes file, such as `resources('posts')`. */
export interface Call {
  readonly name: string
  readonly args: readonly unknown[]
  /** Read only when the call's place in the source is needed, since formatting a stack is slow. */
  readonly stack?: string
}

export interface SourceLocation {
  readonly file: string
  readonly line: number
  readonly column: number
}

/** Records the call to `callee` that is running now. */
export function recordCall(name: string, args: readonly unknown[], callee: () => void): Call {
  const call = { name, args }
  Error.captureStackTrace(call, callee)
  return call
}

export function sourceOf(call: Call): SourceLocation | undefined {
  const [, place, line, column] = /^\s+at (?:.*? \()?(.+):(\d+):(\d+)\)?$/m.exec(call.stack ?? '') ?? []
  if (place === undefined) return undefined
  const file = place.startsWith('file:') ? fileURLToPath(place) : place
  return { file, line: Number(line), column: Number(column) }
}

/** A value as it would be written in a routes file. */
export function show(value: unknown): string {
  if (typeof value === 'function') return '() => …'
  if (isRedirect(value)) return `redirect(${show(value.target)})`
  return inspect(value, { breakLength: Number.POSITIVE_INFINITY, compact: true, depth: 1 })
}

export function describeCall(call: Call): string {
  const source = sourceOf(call)
  const place = source ? ` (${source.file}:${source.line})` : ''
  return `${call.name}(${call.args.map(show).join(', ')})${place}`
}

export function refuse(call: Call, problem: string): never {
  throw new InvalidRouteError(describeCall(call), problem)
}

type Named<T> = { [Key in keyof T as string extends Key ? never : Key]: T[Key] }

/** The validated options of any routing call. Options with unknown names are collected in `params`. */
export type Options = Named<RouteOptions> &
  Named<ScopeOptions> &
  Named<ResourceOptions> & { params?: ReadonlyMap<string, RegExp | string> }

/** Returns a description of the expected value, or undefined if the value is valid. */
type OptionRule = (value: unknown) => string | undefined

const VERBS = ['all', ...METHODS, ...METHODS.map((method) => method.toLowerCase())]

const isString = (value: unknown): value is string => typeof value === 'string'
const isScalar = (value: unknown): boolean => ['string', 'number', 'boolean'].includes(typeof value)
const isTexts = (value: unknown): boolean => [value].flat().every(isString)

export function isOptions(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false
  return [Object.prototype, null].includes(Object.getPrototypeOf(value)) && !isRedirect(value)
}

function rule(expected: string, test: (value: unknown) => boolean): OptionRule {
  return (value) => (test(value) ? undefined : `${expected}.`)
}

function among(words: readonly string[], expected: string): OptionRule {
  return (value) => {
    const wrong = [value].flat().filter((word) => !words.includes(word as string))
    return wrong.length === 0 ? undefined : `${expected}.${didYouMean(String(wrong[0]), words)}`
  }
}

function valuesAre(value: unknown, test: (item: unknown) => boolean): boolean {
  return isOptions(value) && Object.values(value).every((item) => item === undefined || test(item))
}

function isConstraints(value: unknown): boolean {
  if (typeof value === 'function' || typeof Object(value).matches === 'function') return true
  return valuesAre(value, (item) => item instanceof RegExp || typeof item === 'number' || isTexts(item))
}

const text = rule('a string', isString)
const textOrNull = rule('a string or null', (value) => isString(value) || value === null)
const word = rule('a word of letters, digits and "_"', (value) => isString(value) && /^\w+$/.test(value))
const actions = among(standardActions, `one or a list of ${standardActions.join(', ')}`)
const fastifyKeys = among(FASTIFY_OPTION_NAMES, `an object with any of ${FASTIFY_OPTION_NAMES.join(', ')}`)

const COMMON: Record<string, OptionRule> = {
  path: textOrNull,
  as: (value) => (value === false ? undefined : textOrNull(value)),
  controller: text,
  module: textOrNull,
  context: word,
  format: rule(
    'true, false, a string or a RegExp',
    (value) => typeof value === 'boolean' || isString(value) || value instanceof RegExp,
  ),
  defaults: rule('an object of strings, numbers and booleans', (value) =>
    valuesAre(value, (item) => item === null || isScalar(item)),
  ),
  constraints: rule(
    'an object of RegExps and strings, a function of the request, or an object with matches(request)',
    isConstraints,
  ),
  fastify: (value) => fastifyKeys(isOptions(value) ? Object.keys(value) : ''),
}
const to = rule(
  "like 'posts#show' or 'posts::admin#show', or a redirect(...)",
  (value) => isRedirect(value) || (isString(value) && /^[^#]*#[^#]+$/.test(value)),
)
const TARGET: Record<string, OptionRule> = {
  to,
  action: text,
  via: among(VERBS, "an HTTP verb, a list of them, or 'all'"),
}
const NESTING: Record<string, OptionRule> = {
  only: actions,
  except: actions,
  pathNames: rule("an object such as { new: 'neu' }", (value) => valuesAre(value, isString)),
  shallow: rule('true or false', (value) => typeof value === 'boolean'),
  shallowPath: text,
  shallowPrefix: text,
}
const on = rule("'member', 'collection' or 'new'", (value) =>
  ['member', 'collection', 'new'].includes(value as string),
)
const RULES = {
  route: new Map(Object.entries({ ...COMMON, ...TARGET, on })),
  scope: new Map(Object.entries({ ...COMMON, ...TARGET, ...NESTING })),
  resource: new Map(
    Object.entries({
      ...COMMON,
      ...NESTING,
      to,
      action: text,
      param: word,
      concerns: rule('a name or a list of names', isTexts),
    }),
  ),
}
const ALL_KEYS = new Set(Object.values(RULES).flatMap((rules) => [...rules.keys()]))

/**
 * Whether an unknown option is a param's default. A boolean under a name close to an option's, as in `shalow: true`,
 * counts as a typo.
 */
function isDefault(key: string, value: unknown): boolean {
  if (!isScalar(value) || ALL_KEYS.has(camelize(key))) return false
  return typeof value !== 'boolean' || didYouMean(key, ['shallow', 'format']) === ''
}

export function readOptions(call: Call, kind: keyof typeof RULES, given: object): Options {
  const rules = RULES[kind]
  const params = new Map<string, RegExp | string>()
  const options: Record<string, unknown> = { params }
  for (const [key, value] of Object.entries(given)) {
    if (value === undefined) continue
    const check = rules.get(key)
    if (check) {
      const expected = check(value)
      const hint = value instanceof RegExp ? ` For a param, write { constraints: { ${key}: ${value} } }.` : ''
      if (expected) refuse(call, `"${key}" is ${show(value)}, but must be ${expected}${hint}`)
      options[key] = value
    } else if (value instanceof RegExp) {
      params.set(key, value)
    } else if (isDefault(key, value)) {
      params.set(key, String(value))
    } else {
      const known = [...rules.keys()]
      const hint = fastifyKeys(key) ? didYouMean(key, known) : ` Write { fastify: { ${key}: … } }.`
      refuse(call, `"${key}" is not one of its options: ${known.join(', ')}.${hint}`)
    }
  }
  return options as Options
}

export type CallBlock = (...args: unknown[]) => unknown

interface Arguments {
  readonly names: readonly string[]
  readonly options: Record<string, unknown>
  readonly block: CallBlock
}

/** The arguments that a routing call accepts. */
interface Signature {
  readonly names?: 'one' | 'some' | 'any'
  readonly options?: true
  readonly block?: 'required' | 'optional'
  readonly example: string
}

/** Takes `call(...names, options?, block?)` apart. */
export function readArguments(call: Call, signature: Signature, args = call.args): Arguments {
  const rest = [...args]
  const takeLast = (test: (value: unknown) => boolean): unknown => {
    while (rest.length > 0 && rest.at(-1) === undefined) rest.pop()
    return test(rest.at(-1)) ? rest.pop() : undefined
  }
  const block = signature.block && takeLast((value) => typeof value === 'function')
  const options = signature.options && takeLast(isOptions)
  const names = rest.flat()
  const fail = (problem: string): never => refuse(call, `${problem}. Write it like ${signature.example}.`)

  const most = { none: 0, one: 1, some: names.length, any: names.length }[signature.names ?? 'none']
  const stray = names.findIndex((name, index) => typeof name !== 'string' || index >= most)
  if (stray !== -1) fail(`it has no place for ${show(names[stray])}`)
  if (names.length === 0 && (signature.names === 'one' || signature.names === 'some')) fail('it needs a name')
  if (signature.block === 'required' && !block) fail('it needs a block')

  return {
    names: names as string[],
    options: (options ?? {}) as Record<string, unknown>,
    block: (block ?? (() => {})) as CallBlock,
  }
}
