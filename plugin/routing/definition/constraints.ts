import { isIP } from 'node:net'
import type { FastifyRequest } from 'fastify'
import { didYouMean } from '../../../views-runtime/words/did-you-mean.js'
import type { ConstraintValue, RequestTest } from '../options.js'
import { type Call, describeCall, refuse } from './arguments.js'
import type { RouteScope } from './route-scope.js'

/** Returns the strings of a request that a constraint is compared with. One of them must match. */
type RequestProperty = (request: FastifyRequest) => string[]

function subdomainOf({ hostname }: FastifyRequest): string {
  if (hostname.startsWith('[') || isIP(hostname)) return ''
  return hostname.toLowerCase().split('.').slice(0, -2).join('.')
}

const REQUEST_PROPERTIES: ReadonlyMap<string, RequestProperty> = new Map<string, RequestProperty>([
  ['ip', ({ ip = '' }) => [ip.replace(/^::ffff:(?=\d+\.)/i, ''), ip]],
  ['host', ({ hostname }) => [hostname.toLowerCase()]],
  ['subdomain', (request) => [subdomainOf(request)]],
  ['protocol', ({ protocol }) => [protocol, `${protocol}://`]],
  ['userAgent', ({ headers }) => [headers['user-agent'] ?? '']],
])

/** The test for `{ subdomain: 'api' }` and its like. Undefined where the key is no property of a request. */
export function requestConstraint(key: string, value: ConstraintValue): RequestTest | undefined {
  const read = REQUEST_PROPERTIES.get(key)
  if (!read) return undefined
  // Unlike `test`, `search` keeps no position between calls when the RegExp has the flag g.
  if (value instanceof RegExp) return (request) => read(request).some((text) => text.search(value) !== -1)
  const isCaseless = key === 'host' || key === 'subdomain'
  const allowed = [value].flat().map((text) => (isCaseless ? String(text).toLowerCase() : String(text)))
  return (request) => read(request).some((text) => allowed.includes(text))
}

/** A promise is truthy, so an async constraint would let every request in. */
export function refusingPromises(test: RequestTest, call: Call): RequestTest {
  const fail = (): never =>
    refuse(call, 'a constraint must answer at once, not with a promise. Move the check to a "before" hook.')
  if (test.constructor.name === 'AsyncFunction') fail()
  return (request) => {
    const answer = test(request)
    if (typeof Object(answer).then !== 'function') return answer
    Promise.resolve(answer).catch(() => {})
    return fail()
  }
}

/**
 * Throws for a constraint whose key is neither a param nor a property of the request, since a misspelt one would block
 * nothing.
 */
export function checkConstraintKeys(scopes: readonly RouteScope[], pathParams: readonly string[]): void {
  const resourceParams = scopes.flatMap(({ resource, records }) => [
    ...(resource ? [resource.param] : []),
    ...records.map(({ field }) => field),
  ])
  const known = new Set([...REQUEST_PROPERTIES.keys(), 'id', 'format', ...pathParams, ...resourceParams])
  for (const { constraints, params } of scopes) {
    const regexps = [...params].filter(([, { value }]) => value instanceof RegExp)
    for (const [key, { call }] of [...constraints, ...regexps]) {
      if (known.has(key) || known.has(key.slice(key.lastIndexOf('_') + 1))) continue
      refuse(
        call,
        `the constraint "${key}" is neither a param of any path nor one of ${[...REQUEST_PROPERTIES.keys()].join(', ')}. A function of the request can test anything else.${didYouMean(key, known)}`,
      )
    }
  }
}

/** RegExp syntax that Ruby supports and JavaScript silently reads as something else. */
const RUBY_SYNTAX: readonly (readonly [found: RegExp, advice: string])[] = [
  [/^\\h$/, 'Write [\\da-fA-F].'],
  [/^\\H$/, 'Write [^\\da-fA-F].'],
  [/^\\[AzZ]$/, 'Write ^ or $.'],
  [/^\[:\^?[a-z]+:\]$/, 'Write the class out, such as [a-zA-Z\\d].'],
  [/^\\[pP]\{/, 'Add the flag u.'],
  [/^(?:\\[aeGKRX]|\{,\d+\}|&&\[)$/, 'Write it another way.'],
]
const TOKENS = /\\[pP]\{[^}]*\}|\\.|\[:\^?[a-z]+:\]|\{,\d+\}|&&\[/gs

/** Fastify's route options whose values could pass for a param's default. */
const FASTIFY_KEYS = ['bodyLimit', 'logLevel', 'attachValidation', 'handlerTimeout', 'exposeHeadRoute']

function rubyisms(value: unknown): string[] {
  if (!(value instanceof RegExp) || /[uv]/.test(value.flags)) return []
  return (value.source.match(TOKENS) ?? []).flatMap((token) =>
    RUBY_SYNTAX.filter(([found]) => found.test(token)).map(
      ([, advice]) => `${token} in ${value} does not mean in JavaScript what it means in Ruby. ${advice}`,
    ),
  )
}

function misplaced(key: string): string[] {
  if (!FASTIFY_KEYS.includes(key)) return []
  return [`"${key}" here is only the default of a param. Fastify's route options go under "fastify".`]
}

/** Warnings about what is valid in a routes file, but probably a mistake. */
export function routeWarnings(scopes: readonly RouteScope[]): string[] {
  const warnings = new Set<string>()
  const warn = (call: Call, problems: string[]): void => {
    for (const problem of problems) warnings.add(`In ${describeCall(call)}: ${problem}`)
  }
  for (const { constraints, params } of scopes) {
    for (const { value, call } of constraints.values()) warn(call, rubyisms(value))
    for (const [key, { value, call }] of params) warn(call, [...rubyisms(value), ...misplaced(key)])
  }
  return [...warnings]
}
