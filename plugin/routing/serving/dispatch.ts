import { isDeepStrictEqual } from 'node:util'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { memoize } from '../../../views-runtime/bounded-cache.js'
import { hookChanges, withChanges } from '../../input/hook-changes.js'
import { ParamTooLongError } from '../errors.js'
import type { DeclaredRoute } from '../route-table.js'
import { commonEndpoint, type Endpoint, type RouteHook } from './endpoint.js'
import { type AppHooks, GUARD_PHASES, HookRerun, inOrder } from './rerun-hooks.js'
import type { MatchesFor, RouteMatch } from './route-finder.js'
import { OVERRIDABLE_METHODS, requestMethod } from './route-finder.js'

export interface Routing {
  find(url: string): MatchesFor
  /** In the order of the routes. */
  readonly endpoints: readonly Endpoint[]
  /** Returns what several endpoints have in common. They are given by their indexes, as in `3,4,6`. */
  common(places: string): Endpoint
  readonly maxParamLength: number
  readonly appHooks: AppHooks
}

export function commonEndpoints(endpoints: readonly Endpoint[]): Routing['common'] {
  return memoize((places) => {
    const [first, ...others] = places.split(',').map((place) => endpoints[Number(place)]) as [
      Endpoint,
      ...Endpoint[],
    ]
    return others.some((other) => other !== first) ? commonEndpoint(first, others) : first
  })
}

/**
 * Finds the declared route of one request. The URL gives the candidates, and `_method` and the constraints choose
 * among them.
 */
export class Dispatch {
  /** Set once it is settled. */
  route: DeclaredRoute | undefined
  /** Until then, what all the candidates have in common. */
  endpoint: Endpoint | undefined
  readonly candidates: readonly Endpoint[]

  readonly #routing: Routing
  readonly #request: FastifyRequest
  readonly #method: string
  readonly #matchesFor: MatchesFor
  readonly #fits: readonly RouteMatch[]
  readonly #firstMatch: RouteMatch | undefined
  /** The params as they were last set here, to detect what hooks have changed since. */
  #params: Readonly<Record<string, unknown>> = {}
  readonly #changes = new Map<string, unknown>()
  #reruns: Map<DeclaredRoute, HookRerun> | undefined

  constructor(routing: Routing, request: FastifyRequest) {
    const { method, url } = request
    this.#routing = routing
    this.#request = request
    this.#method = method
    this.#matchesFor = routing.find(url)
    this.#fits = this.#matchesFor(method)
    const all = [...this.#fits]
    if (method === 'POST') for (const other of OVERRIDABLE_METHODS) all.push(...this.#matchesFor(other))
    this.#firstMatch = all[0]
    this.candidates = all.map(({ route }) => routing.endpoints[route.order] as Endpoint)
    this.endpoint =
      all.length > 1 ? routing.common(all.map(({ route }) => route.order).join()) : this.candidates[0]
  }

  /** Puts the declared params in the place of the router's. What a hook has written stays. */
  begin(routed: Readonly<Record<string, unknown>>): void {
    if (!this.#firstMatch) return
    const { params } = this.#firstMatch
    for (const [key, value] of hookChanges(routed, this.#request.params)) {
      // To the router, the format is a part of the last param.
      const ending = `.${params.format}`
      const hasFormat =
        typeof value === 'string' && value.endsWith(ending) && routed[key] === params[key] + ending
      this.#changes.set(key, hasFormat ? value.slice(0, -ending.length) : value)
    }
    this.#setParams(params)
  }

  /**
   * Chooses the route, and says whether the request goes on. Where the early hooks saw another verb or other route
   * options than it turns out to have, they run again.
   */
  settle(reply: FastifyReply): boolean | Promise<boolean> {
    const request = this.#request
    const method = requestMethod(request)
    for (const [key, value] of hookChanges(this.#params, request.params)) this.#changes.set(key, value)
    const fits = method === this.#method ? this.#fits : this.#matchesFor(method)
    const early = this.endpoint as Endpoint
    this.endpoint = undefined
    for (const fit of fits) {
      const { route, params, tooLong } = fit
      if (tooLong) throw new ParamTooLongError(tooLong, this.#routing.maxParamLength)
      if (fit !== this.#firstMatch) this.#setParams(params)
      if (!route.tests.every((test) => test(request))) continue
      const endpoint = this.#routing.endpoints[route.order] as Endpoint
      this.route = route
      this.endpoint = withMissedHooks(endpoint, early)
      request.raw.method = method
      if (method === this.#method && isDeepStrictEqual(early.config, endpoint.config)) return true
      const hooks = inOrder(['onRequest', 'preParsing', 'preValidation'], (phase) => [
        ...this.#routing.appHooks(phase),
        ...(phase === 'preValidation'
          ? []
          : endpoint.hooks[phase].filter((hook) => early.hooks[phase].includes(hook))),
      ])
      return new HookRerun(hooks, request, reply).passes({ method, url: request.url, params })
    }
    reply.callNotFound()
    return false
  }

  /** Runs what a request to another route would pass before its handler: its constraints, and all hooks. */
  async passesHooksOf(
    route: DeclaredRoute,
    given: RouteMatch['params'],
    reply: FastifyReply,
  ): Promise<boolean> {
    const request = this.#request
    const endpoint = this.#routing.endpoints[route.order] as Endpoint
    this.#reruns ??= new Map()
    let rerun = this.#reruns.get(route)
    if (!rerun) {
      const hooks = inOrder(GUARD_PHASES, (phase) => [
        ...this.#routing.appHooks(phase),
        ...endpoint.hooks[phase],
      ])
      // Constraints may read what the early hooks have set, such as the user.
      const constraints: RouteHook = (_request, _reply, done) =>
        route.tests.every((test) => test(request)) ? (done as () => void)() : reply.callNotFound()
      rerun = new HookRerun([...hooks, constraints], request, reply)
      this.#reruns.set(route, rerun)
    }
    const values = route.params.map((name) => given[name])
    const own = Object.entries(given).filter(([name]) => route.params.includes(name))
    // A key that no URL can lead to, such as an empty string, is still shown to the guards.
    const url = route.fits(values)
      ? route.fill(values)
      : endpoint.url.replace(/:(\w+)/g, (_, name: string) => encodeURIComponent(given[name] ?? ''))
    const method = route.methods.find((verb) => verb !== 'GET' && verb !== 'HEAD') ?? 'GET'
    const settled = { route: this.route, endpoint: this.endpoint }
    Object.assign(this, { route, endpoint })
    try {
      return await rerun.passes({ method, url, params: { ...route.defaults, ...Object.fromEntries(own) } })
    } finally {
      Object.assign(this, settled)
    }
  }

  #setParams(params: RouteMatch['params']): void {
    this.#params = withChanges(params, this.#changes)
    this.#request.params = { ...this.#params }
  }
}

/**
 * Adds the route's `onRequest` and `preParsing` hooks that could not run before the route was known to the start of
 * its `preValidation` hooks.
 */
function withMissedHooks(endpoint: Endpoint, early: Endpoint): Endpoint {
  const { hooks } = endpoint
  if (endpoint === early || hooks.onRequest.length + hooks.preParsing.length === 0) return endpoint
  const missed = inOrder(['onRequest', 'preParsing'], (phase) =>
    hooks[phase].filter((hook) => !early.hooks[phase].includes(hook)),
  )
  return { ...endpoint, hooks: { ...hooks, preValidation: [...missed, ...hooks.preValidation] } }
}
