import type { Place } from '../../../views-runtime/core/place.js'
import { enterScope, otherScope, requestScope, type Scope } from '../../../views-runtime/core/scope.js'
import type { Site } from '../../../views-runtime/core/site.js'
import type { Visit } from '../../../views-runtime/core/visit.js'
import { parsePattern } from '../../../views-runtime/patterns/parse-pattern.js'
import { resolvePattern } from '../../../views-runtime/patterns/resolve-pattern.js'
import type { Turn } from '../sources/mention.js'

/** The scopes that a pattern may be used in, when its file runs at a place. Several mean that the sources cannot tell. */
export function scopesOf(
  site: Site,
  places: readonly Place[],
  start: Place,
  turns: readonly Turn[],
): Scope[] {
  function take(scope: Scope, { to, name }: Turn): Scope[] {
    const anywhere = (): Scope[] => places.map((place) => enterScope(otherScope(scope, {}), place))
    if (to === 'other') {
      // A plain object answers to the resource that a pattern names. Where none need be named, any may be meant.
      const isNamed = name !== undefined || site.magic.forceResourceNameDefinition === 'exception'
      const others = isNamed ? [] : places.map(({ resource }) => resource)
      return [name ?? {}, ...others].map((subject) => otherScope(scope, subject))
    }
    if (name === undefined) return anywhere()
    if (to === 'action') return [enterScope(scope, resolvePattern(scope, parsePattern(name, 'action')))]

    const association = site.models.get(scope.place?.resource ?? '')?.associations?.get(name)
    const resource = association?.target.name ?? site.inflector.plural(name)
    const rows = site.place(resource, scope.place?.context ?? site.defaultContext)
    return places.some((place) => place.resource === resource)
      ? [enterScope(otherScope(scope, {}), rows)]
      : anywhere()
  }

  function tryToTake(scope: Scope, turn: Turn): Scope[] {
    try {
      return take(scope, turn)
    } catch {
      // The turn's pattern is a mention of its own, and is reported there.
      return []
    }
  }

  let scopes = [scopeAt(site, start)]
  for (const turn of turns) {
    const next = scopes.flatMap((scope) => tryToTake(scope, turn))
    scopes = [...new Map(next.map((scope) => [scope.place ?? scope.given, scope])).values()]
  }
  return scopes
}

/** The scope of a request at a place. Its visit has no more than what resolving a pattern reads. */
function scopeAt(site: Site, place: Place): Scope {
  const visit: Pick<Visit, 'warn'> & { site: Site; scope?: Scope } = { site, warn() {} }
  visit.scope = requestScope(visit as Visit)
  visit.scope.place = place
  return visit.scope
}
