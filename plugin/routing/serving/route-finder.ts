import type { FastifyInstance, FastifyRequest } from 'fastify'
import { type Capture, type ReadPath, readPath, squeezeSlashes } from '../patterns/match-pattern.js'
import type { DeclaredRoute, RouteTable } from '../route-table.js'

export interface RouterSettings {
  readonly ignoreTrailingSlash: boolean
  readonly ignoreDuplicateSlashes: boolean
  readonly caseSensitive: boolean
  readonly useSemicolonDelimiter: boolean
  readonly maxParamLength: number
}

const defaults: RouterSettings = {
  ignoreTrailingSlash: false,
  ignoreDuplicateSlashes: false,
  caseSensitive: true,
  useSemicolonDelimiter: false,
  maxParamLength: 100,
}

/** The server's options for its router, which Fastify takes both under `routerOptions` and beside it. */
export function routerSettings({ initialConfig }: FastifyInstance): RouterSettings {
  const outer: Partial<RouterSettings> = initialConfig
  const inner: Partial<RouterSettings> = initialConfig.routerOptions ?? {}
  // Fastify 5.12.5 and earlier report defaults under `routerOptions` for what was set beside it.
  const setting = <Name extends keyof RouterSettings>(name: Name): RouterSettings[Name] =>
    [inner[name], outer[name]].find((value) => value !== undefined && value !== defaults[name]) ??
    defaults[name]
  return {
    ignoreTrailingSlash: setting('ignoreTrailingSlash'),
    ignoreDuplicateSlashes: setting('ignoreDuplicateSlashes'),
    caseSensitive: setting('caseSensitive'),
    useSemicolonDelimiter: setting('useSemicolonDelimiter'),
    maxParamLength: setting('maxParamLength'),
  }
}

/** The verbs that a form can ask for with `_method`. */
export const OVERRIDABLE_METHODS: readonly string[] = ['PATCH', 'PUT', 'DELETE']

/** The verb that a request means. `_method` counts only in the body of a POST. */
export function requestMethod(request: FastifyRequest): string {
  const { method } = request
  if (method !== 'POST') return method
  const override = (request.body as { _method?: unknown } | null | undefined)?._method
  const wanted = typeof override === 'string' ? override.toUpperCase() : method
  return OVERRIDABLE_METHODS.includes(wanted) ? wanted : method
}

/** A route that matches a URL. It takes the request if its constraints hold. */
export interface RouteMatch {
  readonly route: DeclaredRoute
  readonly params: Readonly<Record<string, string>>
  /** A param that is longer than the server allows. */
  readonly tooLong: string | undefined
}

function pathIn(url: string, { useSemicolonDelimiter }: RouterSettings): string {
  const end = url.search(useSemicolonDelimiter ? /[?#;]/ : /[?#]/)
  const path = end === -1 ? url : url.slice(0, end)
  // A request may name the whole URL, as it does to a proxy.
  return path.startsWith('/') ? path : path.replace(/^\w+:\/\/[^/]*\/?/, '/')
}

/** Lists the routes that match one URL and verb, in order, up to the first that has no constraints. */
export type MatchesFor = (method: string) => RouteMatch[]

export function routeFinder({ index }: RouteTable, settings: RouterSettings): (url: string) => MatchesFor {
  function toMatch(route: DeclaredRoute, path: ReadPath, captures: Capture | null): RouteMatch {
    const params = { ...route.defaults }
    let tooLong: string | undefined
    for (let capture = captures; capture; capture = capture.next) {
      const { param, start, end } = capture
      if (end - start > settings.maxParamLength && !param.glob) tooLong ??= param.name
      params[param.name] = path.decoded.slice(start, end)
    }
    return { route, params, tooLong }
  }

  return (url) => {
    const sent = pathIn(url, settings)
    const hasRepeatedSlashes = sent.includes('//')
    const path = readPath(hasRepeatedSlashes ? squeezeSlashes(sent) : sent)
    // Its percent-encoding is broken.
    if (!path) return () => []
    // Unless the server ignores them, only a glob takes repeated slashes: `//admin` must not slip past a guard.
    const asSent = hasRepeatedSlashes && !settings.ignoreDuplicateSlashes ? readPath(sent) : undefined
    const candidates = index.candidates(path.forText)

    /** Adds to `fits`, and says whether the search is over. */
    const collect = (fits: RouteMatch[], method: string, ignoreCase: boolean): boolean => {
      for (const route of candidates) {
        const captures = route.methods.includes(method) ? route.match(path, ignoreCase) : undefined
        if (captures === undefined || (asSent && route.match(asSent, ignoreCase) === undefined)) continue
        fits.push(toMatch(route, path, captures))
        if (route.tests.length === 0) return true
      }
      return method === 'HEAD' && collect(fits, 'GET', ignoreCase)
    }
    return (method) => {
      const fits: RouteMatch[] = []
      if (!collect(fits, method, false) && !settings.caseSensitive) collect(fits, method, true)
      return fits
    }
  }
}
