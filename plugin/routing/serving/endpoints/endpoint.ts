import { isDeepStrictEqual } from 'node:util'
import type { FastifyInstance, FastifyReply, FastifyRequest, RouteOptions } from 'fastify'
import { type FastifyRouteOptions, HOOK_NAMES, type HookName } from '../../fastify-options.js'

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

export function endpointOf(options: RouteOptions): Endpoint {
  const { method, url, config } = options
  const hooks = eachHook((name) => [options[name] ?? []].flat() as RouteHook[])
  return { ...options, config: { ...config, url, method }, hooks }
}

/** What holds whichever of several endpoints takes a request. The first is the likeliest. */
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
