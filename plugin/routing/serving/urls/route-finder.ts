import type { Capture } from '../../patterns/match-pattern.js'
import { type ReadPath, readPath, squeezeSlashes } from '../../patterns/read-path.js'
import type { DeclaredRoute, RouteTable } from '../../route-table.js'
import type { RouterSettings } from './router-settings.js'

/** A route that takes a URL, if its constraints on the request hold. */
export interface Fit {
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

/** Makes the function that lists the routes for a verb and URL, in order, up to the first that is sure to take it. */
export function routeFinder(
  { index }: RouteTable,
  settings: RouterSettings,
): (method: string, url: string) => Fit[] {
  function fitOf(route: DeclaredRoute, path: ReadPath, captures: Capture | null): Fit {
    const params = { ...route.defaults }
    let tooLong: string | undefined
    for (let capture = captures; capture; capture = capture.next) {
      const { param, start, end } = capture
      if (end - start > settings.maxParamLength && !param.glob) tooLong ??= param.name
      params[param.name] = path.decoded.slice(start, end)
    }
    return { route, params, tooLong }
  }

  /** Adds to `fits`, and says whether the search is over. */
  function collect(fits: Fit[], url: string, method: string, ignoreCase: boolean): boolean {
    const hasRepeatedSlashes = url.includes('//')
    const path = readPath(hasRepeatedSlashes ? squeezeSlashes(url) : url)
    // Unless the server ignores them, only a glob takes repeated slashes: `//admin` must not slip past a guard.
    const asSent = hasRepeatedSlashes && !settings.ignoreDuplicateSlashes ? readPath(url) : undefined
    if (!path) return true

    for (const route of index.candidates(path.forText)) {
      const captures = route.methods.includes(method) ? route.match(path, ignoreCase) : undefined
      if (captures === undefined || (asSent && route.match(asSent, ignoreCase) === undefined)) continue
      fits.push(fitOf(route, path, captures))
      if (route.tests.length === 0) return true
    }
    return method === 'HEAD' && collect(fits, url, 'GET', ignoreCase)
  }

  return (method, url) => {
    const fits: Fit[] = []
    const path = pathIn(url, settings)
    if (!collect(fits, path, method, false) && !settings.caseSensitive) collect(fits, path, method, true)
    return fits
  }
}
