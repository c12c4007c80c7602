import { isIP } from 'node:net'
import type { FastifyRequest } from 'fastify'
import type { ConstraintValue, RequestTest } from '../../options.js'
import { type Call, refuse } from '../arguments/call.js'

/** The texts of a request that a constraint is compared with. One must fit. */
type RequestProperty = (request: FastifyRequest) => string[]

function subdomainOf({ hostname }: FastifyRequest): string {
  if (hostname.startsWith('[') || isIP(hostname)) return ''
  return hostname.toLowerCase().split('.').slice(0, -2).join('.')
}

export const REQUEST_PROPERTIES: ReadonlyMap<string, RequestProperty> = new Map<string, RequestProperty>([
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
