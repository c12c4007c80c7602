import type { RecordParam } from '../../../views-runtime/core/route.js'
import type { Inflector } from '../../../views-runtime/words/inflector.js'
import type { ConstraintValue, RequestTest, RouteConstraints } from '../options.js'
import { type FastifyRouteOptions, inheritOptions } from '../options.js'
import { type Call, type Options, refuse } from './arguments.js'

/** A path that may be empty as a whole: optional groups, of which all but the first start with a param. */
const ONLY_OPTIONAL = /^\(+[^)]+\)(?:\(+\/:[^)]+\))*$/

/**
 * Joins two paths with one slash, and none at the end. A slash before an optional part moves into it, so that
 * `/(:locale)/posts` is `(/:locale)/posts`, unless nothing else would be left of the path.
 */
export function joinPaths(outer: string, inner: string): string {
  const path = `/${`${outer}/${inner}`.split('/').filter(Boolean).join('/')}`
  if (!path.includes('(')) return path
  const moved = path.replace(/\/(\(+)\/?/g, '$1/')
  return ONLY_OPTIONAL.test(moved) ? moved.replace(/^(\(+)\//, '/$1') : moved
}

/** Fastify's prefix, as the start of every route's path. */
export interface Prefix {
  /** In the syntax of a routes file, without a final slash. */
  readonly path: string
  readonly params: readonly string[]
  /** Fastify serves nothing at `/app` under the prefix `/app/`, so the root keeps that slash. */
  readonly hasFinalSlash: boolean
}

export function readPrefix(prefix: string): Prefix {
  // Fastify goes on checking the RegExp of a param in its prefix, so only the name is needed here.
  const path = prefix.replace(/(:\w+)\(.*?\)(?=\/|$)/g, '$1').replace(/\/+$/, '')
  return {
    path,
    params: Array.from(path.matchAll(/:(\w+)/g), ([, name]) => name as string),
    hasFinalSlash: path !== '' && prefix.endsWith('/'),
  }
}

/** The resource that encloses the calls in a `resources` or `resource` block. */
interface Resource {
  readonly singular: boolean
  readonly path: string
  /** The resource name that its routes lead to. */
  readonly name: string
  /** `photo` in `edit_photo`. */
  readonly memberName: string
  /** `photos` in `search_photos`. */
  readonly collectionName: string
  readonly param: string
}

/** Where a call is inside a resource. `block` means directly in the resource's block. */
type Level = 'block' | 'member' | 'collection' | 'new' | 'nested' | 'root'

/** A path prefix, and the words that it adds to route names. */
interface Base {
  readonly path: string
  readonly names: readonly string[]
}

/** The options that the routes in a block inherit from the enclosing calls. */
export interface RouteScope
  extends Base,
    Pick<Options, 'context' | 'controller' | 'action' | 'to' | 'via' | 'format'> {
  /** The prefix that shallow routes start from. */
  readonly shallowBase: Base
  readonly shallow: boolean
  /** Whether one of the enclosing resources is itself shallow. */
  readonly inShallowResource: boolean
  readonly modules: readonly string[]
  readonly actions: Pick<Options, 'only' | 'except'>
  /** Not read-only: `resourcesPathNames` changes it for the calls that follow. */
  readonly pathNames: Map<string, string | undefined>
  readonly constraints: ReadonlyMap<string, { readonly value: ConstraintValue; readonly call: Call }>
  readonly tests: readonly RequestTest[]
  readonly defaults: ReadonlyMap<string, unknown>
  /** Constraints and defaults that were written as options of their own. They win over the two above. */
  readonly params: ReadonlyMap<string, { readonly value: RegExp | string; readonly call: Call }>
  readonly fastify: FastifyRouteOptions
  readonly resource?: Resource
  readonly place?: Level
  /** The params that stand for records of the enclosing resources, outermost first. */
  readonly records: readonly (RecordParam & { readonly owner: Resource })[]
  /** The parents' params that shallow nesting has left out of the path. */
  readonly shallowParents: readonly RecordParam[]
}

export function topScope(): RouteScope {
  return {
    path: '/',
    names: [],
    shallowBase: { path: '/', names: [] },
    shallow: false,
    inShallowResource: false,
    modules: [],
    actions: {},
    pathNames: new Map(),
    constraints: new Map(),
    tests: [],
    defaults: new Map(),
    params: new Map(),
    fastify: {},
    records: [],
    shallowParents: [],
  }
}

function extend(base: Base, path: Options['path'], name: Options['as']): Base {
  return {
    path: path ? joinPaths(base.path, path) : base.path,
    names: name ? [...base.names, name] : base.names,
  }
}

function withEntries<Value>(
  map: ReadonlyMap<string, Value>,
  added: [string, Value][],
): ReadonlyMap<string, Value> {
  return added.length === 0 ? map : new Map([...map, ...added])
}

function testIn(constraints: RouteConstraints): RequestTest | undefined {
  if (typeof constraints === 'function') return constraints
  return typeof constraints.matches === 'function' ? constraints.matches.bind(constraints) : undefined
}

/** The scope inside a call with these options. */
export function narrowScope(scope: RouteScope, call: Call, options: Options): RouteScope {
  const { path, as, only, except, pathNames, constraints = {}, defaults = {}, params = [] } = options
  const test = testIn(constraints)
  const values = test ? [] : Object.entries(constraints).filter(([, value]) => value !== undefined)
  // A path or name below a parent's id is part of the nesting, so shallow routes do not inherit it.
  const lasting = scope.place === 'nested' ? {} : { path, as }
  return {
    ...scope,
    ...extend(scope, path, as),
    shallowBase: extend(
      scope.shallowBase,
      options.shallowPath ?? lasting.path,
      options.shallowPrefix ?? lasting.as,
    ),
    shallow: options.shallow ?? scope.shallow,
    modules: options.module ? [...scope.modules, options.module] : scope.modules,
    context: options.context ?? scope.context,
    controller: options.controller ?? scope.controller,
    action: options.action ?? scope.action,
    to: options.to ?? scope.to,
    via: options.via ?? scope.via,
    format: options.format ?? scope.format,
    fastify: inheritOptions(scope.fastify, options.fastify),
    actions: only || except ? { only, except } : scope.actions,
    pathNames: pathNames ? new Map([...scope.pathNames, ...Object.entries(pathNames)]) : scope.pathNames,
    constraints: withEntries(
      scope.constraints,
      values.map(([key, value]) => [key, { value, call }]),
    ),
    tests: test ? [...scope.tests, test] : scope.tests,
    defaults: withEntries(scope.defaults, Object.entries(defaults)),
    params: withEntries(
      scope.params,
      [...params].map(([key, value]) => [key, { value, call }]),
    ),
  }
}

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

  // `shallow: true` also applies to the resource's own prefix, while `shallow: false` applies only inside its block.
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

/** A resource or namespace directly in a resource's block is nested below one of its records. */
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
