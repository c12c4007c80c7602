import { NoRouteError } from '../core/errors.js'
import type { Target } from '../core/place.js'
import { type Place, placeName } from '../core/place.js'
import type { Scope } from '../core/scope.js'
import type { Site } from '../core/site.js'
import { parsePattern, resolvePattern } from '../patterns/patterns.js'
import { didYouMean } from '../words/did-you-mean.js'

/** The action that a pattern means in a scope, where a route leads to it. */
export function findTarget(scope: Scope, source: string): Target | undefined {
  const pattern = parsePattern(source, 'action')
  return resolvePattern(scope, pattern).targets.get(pattern.identifier)
}

export function requireTarget(scope: Scope, source: string): Target {
  return scope.place?.targets.get(source) ?? resolveTarget(scope, source)
}

function resolveTarget(scope: Scope, source: string): Target {
  const pattern = parsePattern(source, 'action')
  return targetAt(scope.visit.site, resolvePattern(scope, pattern), pattern.identifier)
}

export function targetAt(site: Site, place: Place, action: string): Target {
  const target = place.targets.get(action)
  if (target) return target
  throw new NoRouteError(`${placeName(place)}#${action}`, advice(site, place, action))
}

function advice(site: Site, { resource, context, targets }: Place, action: string): string {
  const ofResource = site.routes.filter((route) => route.resource === resource)
  if (ofResource.length === 0) {
    const resources = new Set(site.routes.map((route) => route.resource))
    return `Declare resources('${resource}') in config/routes.ts.${didYouMean(resource, resources)}`
  }
  const contexts = new Set(
    ofResource.filter((route) => route.action === action).map((route) => route.context),
  )
  if (contexts.size > 0) {
    const patterns = [...contexts].map((other) => `"${resource}::${other}#${action}"`)
    return `Write ${patterns.join(' or ')}, or declare the route in config/routes.ts.`
  }
  if (site.routes.some((route) => route.name === action))
    return `That is a route name. Write r.path('${action}').`
  if (targets.size === 0) {
    const known = new Set(ofResource.map((route) => route.context))
    return `The contexts of ${resource} are: ${[...known].join(', ')}.${didYouMean(context, known)}`
  }
  return `The actions there are: ${[...targets.keys()].join(', ')}.${didYouMean(action, targets.keys())}`
}
