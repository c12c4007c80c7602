import type { Inflector } from '../../../../views-runtime/words/inflector.js'
import { type Call, refuse } from '../arguments/call.js'
import type { Options } from '../arguments/read-options.js'
import { joinPaths } from './join-paths.js'
import { type Level, narrowScope, type Resource, type RouteScope } from './scope.js'

/** The scope in the block of `resources(name, options)` or `resource(name, options)`. */
export function resourceScope(
  outer: RouteScope,
  call: Call,
  name: string,
  options: Options,
  inflector: Inflector,
): RouteScope {
  const { path, as, only, except, param = 'id', params = new Map(), ...shared } = options
  const singular = call.name === 'resource'
  const controller = options.controller ?? (singular ? inflector.plural(name) : name)
  const ownName = typeof as === 'string' ? as : name
  const memberName = singular ? ownName : inflector.singular(ownName)
  const resource = {
    singular,
    path: path ?? name,
    name: controller.slice(controller.lastIndexOf('/') + 1),
    memberName,
    collectionName: !singular && memberName === ownName ? `${ownName}_index` : ownName,
    param,
  }

  // `shallow: true` already counts for the way in to the resource, `shallow: false` only inside it.
  const around = nestedIfInBlock(options.shallow ? { ...outer, shallow: true } : outer, call)
  const entries = [...params]
  const inside = narrowScope(around, call, {
    ...shared,
    controller,
    params: new Map(entries.filter(([, value]) => typeof value === 'string')),
  })
  const constraints = Object.fromEntries(entries.filter(([, value]) => value instanceof RegExp))
  const scope = narrowScope(inside, call, { constraints })
  return { ...scope, resource, place: 'block', inShallowResource: scope.inShallowResource || scope.shallow }
}

/** A resource or namespace right in a resource's block lies below one of its records. */
export function nestedIfInBlock(scope: RouteScope, call: Call): RouteScope {
  return scope.place === 'block' ? placeScope(scope, call, 'nested') : scope
}

/** The scope at one place of the enclosing resource, as in a `member` block. */
export function placeScope(scope: RouteScope, call: Call, place: Exclude<Level, 'block'>): RouteScope {
  const { resource } = scope
  if (!resource || scope.place !== 'block') {
    refuse(call, `"${place}" belongs right in the block of resources(...) or resource(...).`)
  }
  if (place === 'member') return recordScope(scope, resource, place, resource.param)
  if (place === 'nested') return nestedScope(scope, resource)
  const path = place === 'new' ? `${resource.path}/${scope.pathNames.get('new') ?? 'new'}` : resource.path
  return { ...scope, place, path: joinPaths(scope.path, path) }
}

function nestedScope(outer: RouteScope, resource: Resource): RouteScope {
  const param = `${resource.memberName}_${resource.param}`
  const scope = recordScope(outer, resource, 'nested', param)
  const own = scope.constraints.get(resource.param)
  return {
    ...scope,
    names: [...scope.names, resource.memberName],
    constraints:
      own?.value instanceof RegExp ? new Map(scope.constraints).set(param, own) : scope.constraints,
  }
}

function recordScope(
  scope: RouteScope,
  resource: Resource,
  place: 'member' | 'nested',
  param: string,
): RouteScope {
  if (resource.singular) return { ...scope, place, path: joinPaths(scope.path, resource.path) }
  const startsOver = scope.shallow && (place === 'member' || scope.inShallowResource)
  const { path, names } = startsOver ? scope.shallowBase : scope
  const record = { param, resource: resource.name, field: resource.param, owner: resource }
  return {
    ...scope,
    place,
    names,
    path: joinPaths(path, `${resource.path}/:${param}`),
    shallowParents: startsOver ? [...scope.shallowParents, ...scope.records] : scope.shallowParents,
    records: [...(startsOver ? [] : scope.records.filter((outer) => outer.param !== param)), record],
  }
}
