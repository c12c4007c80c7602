import { Readable } from 'node:stream'
import type {
  FastifyError,
  FastifyInstance,
  FastifyReply,
  FastifyRequest,
  RequestPayload,
  RouteOptions,
} from 'fastify'
import { checkSize, hasContentType, limitedChunks } from '../../input/limits.js'
import { HOOK_NAMES, type HookName } from '../options.js'
import type { DeclaredRoute, RouteTable } from '../route-table.js'
import type { Dispatch } from './dispatch.js'
import type { Endpoint, RouteHook } from './endpoint.js'
import { schemaRules } from './endpoint-schema.js'

type Done = (error?: Error | null, payload?: unknown) => void
type ShapeOptions = Omit<RouteOptions, 'method' | 'url'>

/**
 * Makes the options of a URL in Fastify's router, which stand in for those of whichever endpoint takes a request.
 * `bodyLimit` is given where an endpoint there may need more than the server allows.
 */
export function shapeOptions(
  scope: FastifyInstance,
  endpoints: readonly Endpoint[],
  dispatchOf: (request: FastifyRequest) => Dispatch,
  limits: DefaultLimits,
): (bodyLimit: number | undefined) => ShapeOptions {
  const schemas = endpoints.map((endpoint) => endpoint.schema && schemaRules(scope, endpoint))
  const rulesOf = (request: FastifyRequest): (typeof schemas)[number] =>
    schemas[dispatchOf(request).route?.order ?? -1]
  const anyHas = (name: keyof Endpoint): boolean => endpoints.some((endpoint) => endpoint[name])

  /**
   * Creates as many delegating hooks as the longest endpoint has, so that Fastify itself runs each of an endpoint's
   * hooks.
   */
  function delegatingHooks(name: HookName): RouteHook[] {
    const names: HookName[] = name === 'preValidation' ? ['onRequest', 'preParsing', name] : [name]
    const length = Math.max(0, ...endpoints.map(({ hooks }) => names.flatMap((each) => hooks[each]).length))
    return Array.from(
      { length },
      (_, place): RouteHook =>
        function standIn(request, ...rest) {
          const hook = dispatchOf(request).endpoint?.hooks[name][place]
          return hook ? hook.call(this, request, ...rest) : (rest.at(-1) as Done)()
        },
    )
  }

  function settle(request: FastifyRequest, reply: FastifyReply, done: Done): void {
    const goesOn = dispatchOf(request).settle(reply)
    if (goesOn === true) done()
    else if (goesOn)
      goesOn.then(
        (passed) => passed && done(),
        (error) => done(error ?? new Error('A hook failed.')),
      )
  }

  function setLogLevel(request: FastifyRequest, reply: FastifyReply, done: Done): void {
    const level = dispatchOf(request).endpoint?.logLevel
    if (level && level !== request.log.level) reply.log = request.log = request.log.child({}, { level })
    done()
  }

  function validate(request: FastifyRequest, _reply: FastifyReply, done: Done): void {
    const rules = rulesOf(request)
    if (rules) rules.validate(request).then(() => done(), done)
    else done()
  }

  function chooseSerializer(
    request: FastifyRequest,
    reply: FastifyReply,
    _payload: unknown,
    done: Done,
  ): void {
    rulesOf(request)?.chooseSerializer(reply)
    done()
  }

  function errorHandler(
    this: FastifyInstance,
    error: FastifyError,
    request: FastifyRequest,
    reply: FastifyReply,
  ): unknown {
    const own = dispatchOf(request).endpoint?.errorHandler
    if (!own) throw error
    return own.call(this, error, request, reply)
  }

  function handler(this: FastifyInstance, request: FastifyRequest, reply: FastifyReply): unknown {
    return (dispatchOf(request).endpoint as Endpoint).handler.call(this, request, reply)
  }

  function bodyGuards(isRaised: boolean): { before: unknown; after: unknown } {
    const limitOf = (request: FastifyRequest, endpoint: Endpoint | undefined): number =>
      endpoint?.bodyLimit ?? (isRaised ? defaultLimit(request, limits) : Number.POSITIVE_INFINITY)
    return {
      before(request: FastifyRequest, _reply: FastifyReply, payload: RequestPayload, done: Done): void {
        const { candidates } = dispatchOf(request)
        const all = (candidates.length > 0 ? candidates : [undefined]).map((each) => limitOf(request, each))
        done(null, all.some(Number.isFinite) ? limitedBody(request, payload, Math.max(...all)) : payload)
      },
      after(request: FastifyRequest, _reply: FastifyReply, done: Done): void {
        checkBodySize(request, limitOf(request, dispatchOf(request).endpoint))
        done()
      },
    }
  }

  const hooks = Object.fromEntries(HOOK_NAMES.map((name) => [name, delegatingHooks(name)])) as Record<
    HookName,
    RouteHook[]
  >
  const logging = anyHas('logLevel') ? [setLogLevel] : []
  const [hasSchemas, hasLimits] = [anyHas('schema'), anyHas('bodyLimit')]
  const handlers = { handler, errorHandler: anyHas('errorHandler') ? errorHandler : undefined }

  return (bodyLimit) => {
    const body = hasLimits ? bodyGuards(bodyLimit !== undefined) : undefined
    const lists = {
      ...hooks,
      onRequest: [...logging, ...hooks.onRequest],
      preParsing: [...hooks.preParsing, body?.before],
      preValidation: [settle, body?.after, ...logging, ...hooks.preValidation, hasSchemas && validate],
      preSerialization: [...hooks.preSerialization, hasSchemas && chooseSerializer],
    }
    const used = Object.entries(lists).map(([name, list]) => [name, list.filter(Boolean)])
    return { ...Object.fromEntries(used), ...handlers, bodyLimit }
  }
}

/** The limits of a route that has none of its own. */
interface DefaultLimits {
  readonly body: number
  readonly upload: number
}

function defaultLimit(request: FastifyRequest, { body, upload }: DefaultLimits): number {
  return hasContentType(request, 'multipart/form-data') ? upload : body
}

/** For each route, the highest limit among those that may share a URL with it, where that is above the server's. */
export function raisedLimits(
  { routes, index }: RouteTable,
  endpoints: readonly Endpoint[],
  defaults: DefaultLimits,
): Map<DeclaredRoute, number> {
  const raised = new Map<DeclaredRoute, number>()
  if (!endpoints.some(({ bodyLimit = 0 }) => bodyLimit > defaults.body)) return raised
  const raise = (route: DeclaredRoute, by: DeclaredRoute): void => {
    const limit = endpoints[by.order]?.bodyLimit ?? 0
    if (limit > defaults.body) raised.set(route, Math.max(limit, defaults.upload, raised.get(route) ?? 0))
  }
  for (const route of routes) {
    for (const earlier of [route, ...index.overlapping(route)]) {
      raise(route, earlier)
      raise(earlier, route)
    }
  }
  return raised
}

const sizes = new WeakMap<FastifyRequest, number>()

function checkBodySize(request: FastifyRequest, limit: number): void {
  checkSize(sizes.get(request) ?? Number(request.headers['content-length']), limit)
}

/** The same body, which fails as soon as it is past the limit. */
function limitedBody(request: FastifyRequest, payload: RequestPayload, limit: number): RequestPayload {
  checkBodySize(request, limit)
  const chunks = limitedChunks(payload, limit, (size) => sizes.set(request, size))
  const body = Readable.from(chunks, { objectMode: false })
  // A parser that has failed has removed its listener, and an unhandled `error` event would end the process.
  body.on('error', () => {})
  return Object.defineProperty(body, 'receivedEncodedLength', { get: () => payload.receivedEncodedLength })
}
