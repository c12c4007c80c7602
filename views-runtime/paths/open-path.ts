import { isAllowed } from '../core/ability.js'
import type { Place, Target } from '../core/place.js'
import type { Params } from '../core/route.js'
import { enterScope, otherScope, resourceNameOf, type Scope } from '../core/scope.js'
import type { Site } from '../core/site.js'
import { pathTo } from './path-to.js'

/**
 * The path to an action, where there is one that the user may follow. There is none where no route leads there,
 * or where the route is nested and the record has no parent.
 */
export function openPath(scope: Scope, place: Place, action: string, params?: Params): string | undefined {
  const target = place.targets.get(action)
  return target && openPathTo(scope, target, params)
}

export function openPathTo(scope: Scope, target: Target, params?: Params): string | undefined {
  if (!isAllowed(scope, target)) return undefined
  try {
    return pathTo(enterScope(scope, target.place), target, params)
  } catch {
    return undefined
  }
}

const showing = new WeakMap<Site, Map<string, readonly Place[]>>()

/** The places that show any record of a resource, which a singular `profile` does not. */
function placesShowing(site: Site, name: string): readonly Place[] {
  const known = showing.get(site) ?? new Map<string, readonly Place[]>()
  const places =
    known.get(name) ??
    site.routes
      .filter(({ resource, action, record }) => resource === name && action === 'show' && record)
      .map(({ context }) => site.place(name, context))
  showing.set(site, known.set(name, places))
  return places
}

/** Makes the function that gives the path to a record's page: in the current context, the default one, or any that is open. */
export function recordPaths(current: Scope, params?: Params): (record: object) => string | undefined {
  const { site } = current.visit
  const rank = ({ context }: Place): number =>
    [site.defaultContext, current.place?.context].lastIndexOf(context)
  let names: readonly string[] | undefined
  let places: readonly Place[] = []
  return (record) => {
    const scope = otherScope(current, record)
    if (scope.names !== names)
      places = placesShowing(site, resourceNameOf(scope) ?? '').toSorted((a, b) => rank(b) - rank(a))
    names = scope.names
    for (const place of places) {
      const path = openPath(scope, place, 'show', params)
      if (path !== undefined) return path
    }
    return undefined
  }
}

export function recordPath(current: Scope, record: object, params?: Params): string | undefined {
  return recordPaths(current, params)(record)
}
