import { isDeepStrictEqual } from 'node:util'
import type { FastifyInstance, FastifyReply, FastifyRequest, RouteOptions } from 'fastify'
import { FASTIFY_OPTION_NAMES, type FastifyRouteOptions, HOOK_NAMES, type HookName } from '../options.js'

export type RouteHandler = (this: FastifyInstance, request: FastifyRequest, reply: FastifyReply) => unknown

/** The last argument is `done`. */
export type RouteHook = (this: FastifyInstance, request: FastifyRequest, ...rest: unknown[]) => unknown

/** A declared route's options for Fastify, with all that the app's `onRoute` hooks made of them. */
export interface Endpoint
  extends Omit<FastifyRouteOptions, HookName | 'config'>,
    Pick<RouteOptions, 'constraints'> {
  readonly method: string | string[]
  readonly url: string
  readonly config: Readonly<Record<string, unknown>>
  readonly handler: RouteHandler
  readonly hooks: Readonly<Record<HookName, readonly RouteHook[]>>
}

function eachHook(list: (name: HookName) => readonly RouteHook[]): Endpoint['hooks'] {
  return Object.fromEntries(HOOK_NAMES.map((name) => [name, list(name)])) as Endpoint['hooks']
}

function endpointOf(options: RouteOptions): Endpoint {
  const { method, url, config } = options
  const hooks = eachHook((name) => [options[name] ?? []].flat() as RouteHook[])
  return { ...options, config: { ...config, url, method }, hooks }
}

/**
 * The hooks and config that several endpoints share, for use until it is known which takes the request. `first` is the
 * most likely one.
 */
export function commonEndpoint(first: Endpoint, others: readonly Endpoint[]): Endpoint {
  const { method, url, handler } = first
  const isShared = ([key, value]: [string, unknown]): boolean =>
    others.every(({ config }) => isDeepStrictEqual(config[key], value))
  const hooks = eachHook((name) => {
    const own = first.hooks[name]
    const end = own.findIndex((hook, index) => others.some((other) => other.hooks[name][index] !== hook))
    // The body is read once, so a hook that decodes it cannot wait.
    return end === -1 || name === 'preParsing' ? own : own.slice(0, end)
  })
  const shared = Object.fromEntries(Object.entries(first.config).filter(isShared))
  return { method, url, handler, hooks, config: { ...shared, url, method } }
}

interface Registrar {
  /** Shows a route to the app's `onRoute` hooks, and has Fastify check it, but keeps it out of the router. */
  announce(options: RouteOptions, document: (options: RouteOptions) => Partial<RouteOptions>): Endpoint
  /** Puts a URL into the router. What the hooks attach to it is dropped, as the endpoints behind it have their own. */
  open(options: RouteOptions): Pick<RouteOptions, 'constraints'>
}

const oursKey = Symbol('magic-resource.registration')
const CLEARED = Object.fromEntries(FASTIFY_OPTION_NAMES.map((name) => [name, undefined]))

/** Copies the options' lists and objects, because `onRoute` hooks mutate them. */
function copyOptions(options: RouteOptions): RouteOptions {
  const lists = HOOK_NAMES.flatMap((name) => (options[name] ? [[name, [options[name]].flat()]] : []))
  const { config, schema } = options
  return { ...options, ...Object.fromEntries(lists), config: { ...config }, schema: schema && { ...schema } }
}

/**
 * Registers routes through an `onRoute` hook that runs after the app's, and so decides their final options. The scope
 * must hold no other routes.
 */
export function registrar(scope: FastifyInstance): Registrar {
  let amend: (options: RouteOptions) => Partial<RouteOptions>
  let seen: { live: RouteOptions; asLeft: RouteOptions }

  scope.addHook('onRoute', (live) => {
    // A hook may add routes of its own.
    if (!Reflect.has(live, oursKey)) return
    Reflect.deleteProperty(live, oursKey)
    seen = { live, asLeft: { ...live } }
    Object.assign(live, amend(live))
  })

  function register(options: RouteOptions, last: typeof amend): typeof seen {
    const given = {
      ...copyOptions(options),
      [oursKey]: true,
      exposeHeadRoute: false,
      prefixTrailingSlash: 'slash' as const,
    }
    amend = last
    scope.route({ ...given, url: scope.prefix.endsWith('/') ? given.url.replace(/^\//, '') : given.url })
    return seen
  }

  return {
    announce(options, document) {
      const { live, asLeft } = register(options, () => ({ method: [], url: '/' }))
      // Plugins such as @fastify/swagger keep the object, and read it later.
      Object.assign(live, asLeft, document(asLeft))
      return endpointOf(asLeft)
    },
    open({ method, url, handler, ...own }) {
      const hidden = { schema: { hide: true } as RouteOptions['schema'] }
      const last = ({ logLevel, config }: RouteOptions): Partial<RouteOptions> => ({
        ...CLEARED,
        logLevel,
        config,
        attachValidation: false,
        ...hidden,
        ...own,
        handler,
      })
      return register({ method, url, handler, ...hidden }, last).asLeft
    },
  }
}

type Reported = FastifyRequest['routeOptions']

function fastifysOwn(request: FastifyRequest): Reported {
  let prototype = Object.getPrototypeOf(request)
  while ('routeOptions' in Object.getPrototypeOf(prototype)) prototype = Object.getPrototypeOf(prototype)
  return Reflect.get(prototype, 'routeOptions', request)
}

/**
 * Makes `request.routeOptions` describe the declared route. It is a getter, since the app's first hooks run before
 * ours.
 */
export function reportEndpoint(
  scope: FastifyInstance,
  endpointOf: (request: FastifyRequest) => Endpoint | undefined,
  serverLimit: number,
): void {
  scope.decorateRequest('routeOptions', {
    getter(this: FastifyRequest): Reported {
      const own = fastifysOwn(this)
      const endpoint = this.is404 ? undefined : endpointOf(this)
      if (!endpoint) return own
      const { method, url, config, schema, handler } = endpoint
      const { bodyLimit = serverLimit, attachValidation = false, logLevel = own.logLevel } = endpoint
      return {
        ...own,
        method,
        url,
        config,
        schema,
        handler,
        bodyLimit,
        attachValidation,
        logLevel,
      } as unknown as Reported
    },
  })
}
