import type { Visit } from '../core/scope.js'
import { queryAndFragment } from './params.js'

/** The request's own path and query, with some params changed. `undefined` drops one. Ticked rows belong to this page alone. */
export function currentPathWith(
  { route, params, query }: Visit,
  changes: Readonly<Record<string, unknown>>,
): string {
  const values = route?.params.map((param) => params[param]) ?? []
  const path = route?.fits(values) ? route.fill(values) : ''
  const { anchor, ...others }: Visit['query'] = { ...query, _ticked: undefined, ...changes }
  // Among a path's params `anchor` means the fragment, but here it came from the query.
  const kept = typeof anchor === 'string' ? `&${new URLSearchParams({ anchor })}` : ''
  return path + queryAndFragment(others, []) + kept
}

/** The path to return to after a save or a delete, from the param `_return`. It is never on another site. */
export function returnPath({ query: { _return: path } }: Visit): string | undefined {
  return isLocalPath(path) ? path : undefined
}

export function isLocalPath(path: unknown): path is string {
  return typeof path === 'string' && /^\/(?![/\\])[!-~]*$/.test(path)
}

/** A path with other values for one param of its query. */
export function withQueryParam(path: string, name: string, values: readonly string[]): string {
  const url = new URL(path, 'http://localhost')
  url.searchParams.delete(name)
  for (const value of values) url.searchParams.append(name, value)
  return url.pathname + url.search + url.hash
}

/** The params that lead back to the current page. An index without a query needs none: any page links to that. */
export function returnParams(visit: Visit): { readonly _return: string } | undefined {
  if (visit.method !== 'GET' || (visit.route?.action === 'index' && Object.keys(visit.query).length === 0))
    return undefined
  return visit.route && { _return: currentPathWith(visit, { _return: undefined }) }
}
