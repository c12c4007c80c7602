import { ContentDisabledError } from '../core/errors.js'
import type { Scope } from '../core/scope.js'
import { breakRule } from '../core/scope.js'
import { parsePattern, resolvePattern } from '../patterns/patterns.js'

export function storeContent(scope: Scope, pattern: string, value: unknown): void {
  const { name, owners } = locate(scope, pattern)
  scope.visit.contents ??= new Map()
  const { contents } = scope.visit
  contents.set(owners[0], (contents.get(owners[0]) ?? new Map()).set(name, value))
}

export function readContent(scope: Scope, pattern: string): unknown {
  const { name, owners } = locate(scope, pattern)
  return owners
    .map((owner) => scope.visit.contents?.get(owner))
    .find((stored) => stored?.has(name))
    ?.get(name)
}

function locate(scope: Scope, source: string): { name: string; owners: unknown[] } {
  const pattern = parsePattern(source, 'content')
  breakRule(scope.visit, 'disableContentForHelper', () => new ContentDisabledError(source))
  const { resource } = resolvePattern(scope, pattern)
  const owners = [scope.record, scope.collection, resource].filter((owner) => owner !== undefined)
  // A hook may have stored content for the request before its record was assigned.
  const own = scope.visit.scope
  const isRequestSubject = scope.record === own.record && scope.collection === own.collection
  return { name: pattern.identifier, owners: isRequestSubject ? owners : owners.slice(0, 1) }
}
