import { MissingPathParamError } from '../core/errors.js'
import { placeName } from '../core/place.js'
import type { Params, ParamValues } from '../core/route.js'
import type { Scope } from '../core/scope.js'
import type { Target, TargetRoute } from '../core/target.js'
import { checkParams, queryAndFragment } from './query-string.js'
import { slotValue } from './slot-value.js'
import { toParam, toPathParam } from './to-param.js'

/** Of the routes to an action, the one to take. Where none can be filled it is the first, which then says why. */
export function chooseRoute(
  scope: Scope,
  { routes }: Pick<Target, 'routes'>,
  given: Params | undefined,
): TargetRoute {
  checkParams(given)
  return routes.length === 1 ? (routes[0] as TargetRoute) : bestRoute(scope, routes, given)
}

function bestRoute(scope: Scope, routes: readonly TargetRoute[], given: Params | undefined): TargetRoute {
  let best = routes[0] as TargetRoute
  const currentParams = scope.visit.route?.params ?? []
  let bestUsed = -1
  let bestShared = -1
  for (const candidate of routes) {
    if (contradictsDefaults(candidate, given)) continue
    const used = given === undefined ? 0 : usedParams(candidate, given).length
    const shared = candidate.route.params.filter(
      (param) => param !== 'format' && currentParams.includes(param),
    ).length
    const isBetter = used > bestUsed || (used === bestUsed && shared > bestShared)
    if (!isBetter || !candidate.route.fits(valuesFor(scope, candidate, given))) continue
    best = candidate
    bestUsed = used
    bestShared = shared
  }
  return best
}

/** The same for a form. Among equals it takes the route that is nested least, because a parent in the path fixes a field. */
export function chooseFormRoute(scope: Scope, target: Target, given: Params | undefined): TargetRoute {
  const chosen = chooseRoute(scope, target, given)
  if (chosen.route.parents.length === 0) return chosen
  const routes = target.routes.toSorted((a, b) => a.route.parents.length - b.route.parents.length)
  return chooseRoute(scope, { routes }, given)
}

export function pathOf(scope: Scope, chosen: TargetRoute, given: Params | undefined): string {
  const { route, slots } = chosen
  const values = valuesFor(scope, chosen, given)
  const missing = slots.find(({ needsValue }, index) => needsValue && values[index] === undefined)?.param
  if (missing !== undefined)
    throw new MissingPathParamError(`${placeName(route)}#${route.action}`, route.path, missing, missing)
  const path = route.fill(values)
  return given === undefined ? path : path + queryAndFragment(given, usedParams(chosen, given))
}

export function pathTo(scope: Scope, target: Target, given: Params | undefined): string {
  return pathOf(scope, chooseRoute(scope, target, given), given)
}

function valuesFor(scope: Scope, { slots }: TargetRoute, given: Params | undefined): ParamValues {
  return slots.map((slot) => {
    const value = given?.[slot.param]
    return value === undefined ? slotValue(scope, slot) : toPathParam(value, slot.field)
  })
}

/** The given params that the path itself expresses. */
function usedParams({ route }: TargetRoute, given: Params): string[] {
  return Object.keys(given).filter((name) => {
    const value = given[name]
    if (value === undefined || value === null) return false
    return (
      route.params.includes(name) ||
      (Object.hasOwn(route.defaults, name) && route.defaults[name] === toParam(value))
    )
  })
}

function contradictsDefaults({ route }: TargetRoute, given: Params | undefined): boolean {
  if (given === undefined) return false
  return Object.entries(route.defaults).some(
    ([name, value]) => !route.params.includes(name) && (toParam(given[name]) ?? value) !== value,
  )
}
