import { Readable } from 'node:stream'
import type { FastifyRequest } from 'fastify'
import { remembering } from '../../../views-runtime/bounded-cache.js'
import { hookChanges, withChanges } from '../../input/hook-changes.js'
import { ParamTooLongError } from '../errors.js'
import type { DeclaredRoute } from '../route-table.js'
import { commonEndpoint, type Endpoint, type RouteHook } from './endpoints/endpoint.js'
import { OVERRIDABLE_METHODS, requestMethod } from './urls/request-method.js'
import type { Fit, FitsFor } from './urls/route-finder.js'

export interface Routing {
  find(url: string): FitsFor
  /** In the order of the routes. */
  readonly endpoints: readonly Endpoint[]
  /** What the endpoints at some places of that list have in common, as in `3,4,6`. */
  common(places: string): Endpoint
  readonly maxParamLength: number
}

export function commonEndpoints(endpoints: readonly Endpoint[]): Routing['common'] {
  return remembering((places) => {
    const [first, ...others] = places.split(',').map((place) => endpoints[Number(place)]) as [
      Endpoint,
      ...Endpoint[],
    ]
    return others.some((other) => other !== first) ? commonEndpoint(first, others) : first
  })
}

/** The way of one request to its declared route. The URL narrows it down, and the body and constraints settle it. */
export class Dispatch {
  /** Set once it is settled. */
  route: DeclaredRoute | undefined
  /** Until then, what all the candidates have in common. */
  endpoint: Endpoint | undefined
  readonly candidates: readonly Endpoint[]

  readonly #routing: Routing
  readonly #request: FastifyRequest
  readonly #method: string
  readonly #fitsFor: FitsFor
  readonly #fits: readonly Fit[]
  readonly #likeliest: Fit | undefined
  /** The params before the hooks that have run since they were last set. */
  #params: Readonly<Record<string, unknown>> = {}
  readonly #changes = new Map<string, unknown>()

  constructor(routing: Routing, request: FastifyRequest) {
    const { method, url } = request
    this.#routing = routing
    this.#request = request
    this.#method = method
    this.#fitsFor = routing.find(url)
    this.#fits = this.#fitsFor(method)
    const all = [...this.#fits]
    if (method === 'POST') for (const other of OVERRIDABLE_METHODS) all.push(...this.#fitsFor(other))
    this.#likeliest = all[0]
    this.candidates = all.map(({ route }) => routing.endpoints[route.order] as Endpoint)
    this.endpoint =
      all.length > 1 ? routing.common(all.map(({ route }) => route.order).join()) : this.candidates[0]
  }

  /** Puts the declared params in the place of the router's. What a hook has written stays. */
  begin(routed: Readonly<Record<string, unknown>>): void {
    if (!this.#likeliest) return
    const { params } = this.#likeliest
    for (const [key, value] of hookChanges(routed, this.#request.params)) {
      // To the router, the format is a part of the last param.
      const ending = `.${params.format}`
      const hasFormat =
        typeof value === 'string' && value.endsWith(ending) && routed[key] === params[key] + ending
      this.#changes.set(key, hasFormat ? value.slice(0, -ending.length) : value)
    }
    this.#setParams(params)
  }

  /** Chooses the route, and says whether there is one. */
  settle(): boolean {
    const request = this.#request
    const method = requestMethod(request)
    for (const [key, value] of hookChanges(this.#params, request.params)) this.#changes.set(key, value)
    const fits = method === this.#method ? this.#fits : this.#fitsFor(method)
    const early = this.endpoint
    this.endpoint = undefined
    for (const fit of fits) {
      const { route, params, tooLong } = fit
      if (tooLong) throw new ParamTooLongError(tooLong, this.#routing.maxParamLength)
      if (fit !== this.#likeliest) this.#setParams(params)
      if (!route.tests.every((test) => test(request))) continue
      this.route = route
      this.endpoint = caughtUp(this.#routing.endpoints[route.order] as Endpoint, early)
      request.raw.method = method
      return true
    }
    return false
  }

  #setParams(params: Fit['params']): void {
    this.#params = withChanges(params, this.#changes)
    this.#request.params = { ...this.#params }
  }
}

/** The early hooks that have not run, as the route was not known, come before those of `preValidation`. */
function caughtUp(endpoint: Endpoint, early: Endpoint | undefined): Endpoint {
  const { hooks } = endpoint
  if (endpoint === early || hooks.onRequest.length + hooks.preParsing.length === 0) return endpoint
  const missed = (name: 'onRequest' | 'preParsing'): RouteHook[] =>
    hooks[name].filter((hook) => !early?.hooks[name].includes(hook))
  const preValidation = [
    ...missed('onRequest'),
    ...missed('preParsing').map(withoutPayload),
    ...hooks.preValidation,
  ]
  return { ...endpoint, hooks: { ...hooks, preValidation } }
}

function withoutPayload(hook: RouteHook): RouteHook {
  return function run(request, reply, done) {
    return hook.call(this, request, reply, Readable.from([]), done)
  }
}
