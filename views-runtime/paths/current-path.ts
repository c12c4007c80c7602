import type { Visit } from '../core/visit.js'
import { queryAndFragment } from './query-string.js'

/** The request's own path and query, with some params changed. `undefined` drops one. */
export function currentPathWith(
  { route, params, query }: Visit,
  changes: Readonly<Record<string, unknown>>,
): string {
  const values = route?.params.map((param) => params[param]) ?? []
  const path = route?.fits(values) ? route.fill(values) : ''
  const { anchor, ...others } = { ...query, ...changes }
  // Among a path's params `anchor` means the fragment, but here it came from the query.
  const kept = typeof anchor === 'string' ? `&${new URLSearchParams({ anchor })}` : ''
  return path + queryAndFragment(others, []) + kept
}
