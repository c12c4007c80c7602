import type { FastifyRequest } from 'fastify'
import { ParamTooLongError } from '../errors.js'
import type { Capture } from '../patterns/match-pattern.js'
import { type ReadPath, readPath, squeezeSlashes } from '../patterns/read-path.js'
import type { DeclaredRoute, RouteTable } from '../route-table.js'
import { requestMethod } from './request-method.js'
import type { RouterSettings } from './router-settings.js'

function pathIn(url: string, { useSemicolonDelimiter }: RouterSettings): string {
  const end = url.search(useSemicolonDelimiter ? /[?#;]/ : /[?#]/)
  const path = end === -1 ? url : url.slice(0, end)
  // A request may name the whole URL, as it does to a proxy.
  return path.startsWith('/') ? path : path.replace(/^\w+:\/\/[^/]*\/?/, '/')
}

/** Makes the function that finds the first route that fits a request, and sets `request.params` for it. */
export function routeChooser(
  { index }: RouteTable,
  settings: RouterSettings,
): (request: FastifyRequest) => DeclaredRoute | undefined {
  function paramsOf(route: DeclaredRoute, path: ReadPath, captures: Capture | null): Record<string, string> {
    const params = { ...route.defaults }
    for (let capture = captures; capture; capture = capture.next) {
      const { param, start, end } = capture
      if (end - start > settings.maxParamLength && !param.glob) {
        throw new ParamTooLongError(param.name, settings.maxParamLength)
      }
      params[param.name] = path.decoded.slice(start, end)
    }
    return params
  }

  function firstFit(
    request: FastifyRequest,
    url: string,
    method: string,
    ignoreCase: boolean,
  ): DeclaredRoute | undefined {
    const hasRepeatedSlashes = url.includes('//')
    const path = readPath(hasRepeatedSlashes ? squeezeSlashes(url) : url)
    // Unless the server ignores them, only a glob takes repeated slashes: `//admin` must not slip past a guard.
    const asSent = hasRepeatedSlashes && !settings.ignoreDuplicateSlashes ? readPath(url) : undefined
    if (!path) return undefined

    for (const route of index.candidates(path.forText)) {
      const captures = route.methods.includes(method) ? route.match(path, ignoreCase) : undefined
      if (captures === undefined || (asSent && route.match(asSent, ignoreCase) === undefined)) continue
      request.params = paramsOf(route, path, captures)
      if (route.tests.length === 0 || route.tests.every((test) => test(request))) return route
    }
    return method === 'HEAD' ? firstFit(request, url, 'GET', ignoreCase) : undefined
  }

  return (request) => {
    const url = pathIn(request.url, settings)
    const method = requestMethod(request)
    const route = firstFit(request, url, method, false)
    return route || settings.caseSensitive ? route : firstFit(request, url, method, true)
  }
}
