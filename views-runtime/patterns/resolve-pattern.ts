import { inspect } from 'node:util'
import {
  InvalidSubjectError,
  NoSubjectError,
  ResourceNameRequiredError,
  WrongResourceError,
} from '../core/errors.js'
import type { Place } from '../core/place.js'
import { breakRule, resourceNameOf, type Scope } from '../core/scope.js'
import { isSubject } from '../records/subject.js'
import { didYouMean } from '../words/did-you-mean.js'
import { type Pattern, spell } from './parse-pattern.js'

/** The resource and context that a pattern means in a scope. */
export function resolvePattern(scope: Scope, pattern: Pattern): Place {
  const { place } = scope
  if (place === undefined) return resolveOnOther(scope, pattern)
  if (pattern.resource === undefined && pattern.context === undefined) return place

  const resource = pattern.resource ?? place.resource
  if (resource !== place.resource && !scope.names.includes(resource)) {
    throw wrongResource(pattern, resource, place.resource)
  }
  return scope.visit.site.place(resource, pattern.context ?? place.context)
}

function resolveOnOther(scope: Scope, pattern: Pattern): Place {
  const { visit, names } = scope
  if (scope.outer === undefined) throw new NoSubjectError(pattern.source, pattern.resource ?? 'users')
  if (!isSubject(scope.given)) throw new InvalidSubjectError(pattern.source, inspect(scope.given))

  const resource = pattern.resource ?? resourceNameOf(scope)
  if (resource === undefined) {
    throw new ResourceNameRequiredError(pattern.source, spell({ ...pattern, resource: '<resource>' }))
  }
  if (pattern.resource === undefined) {
    breakRule(
      visit,
      'forceResourceNameDefinition',
      () => new ResourceNameRequiredError(pattern.source, spell({ ...pattern, resource })),
    )
  } else if (names.length > 0 && !names.includes(resource)) {
    throw wrongResource(pattern, resource, resourceNameOf(scope) as string)
  }
  return visit.site.place(resource, pattern.context ?? visit.site.defaultContext)
}

function wrongResource(pattern: Pattern, named: string, actual: string): Error {
  const isMisspelt = didYouMean(named, [actual]) !== ''
  const mayBeNested = pattern.context === undefined && (pattern.kind === 'text' || pattern.kind === 'view')
  const flat = `${named}_${pattern.identifier}`
  const nesting =
    mayBeNested && !isMisspelt
      ? ` If ${named} is a context, write "${spell({ ...pattern, resource: undefined, context: named })}". A name has no dots or subfolders: "${flat}".`
      : ''
  return new WrongResourceError(
    pattern.source,
    named,
    actual,
    spell({ ...pattern, resource: actual }),
    named,
    nesting,
  )
}
