import type { RecordParam } from '../../../../views-runtime/core/route.js'
import { type FastifyRouteOptions, inheritOptions } from '../../fastify-options.js'
import type { ConstraintValue, RequestTest, RouteConstraints } from '../../options.js'
import type { Call } from '../arguments/call.js'
import type { Options } from '../arguments/read-options.js'
import { joinPaths } from './join-paths.js'

/** What a `resources` or `resource` call tells the calls in its block. */
export interface Resource {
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

/** Where in a resource a call stands. `block` is right in its block. */
export type Level = 'block' | 'member' | 'collection' | 'new' | 'nested' | 'root'

/** A path, and the words that route names get from it. */
interface Base {
  readonly path: string
  readonly names: readonly string[]
}

/** All that the enclosing calls have said about the routes in a block. */
export interface RouteScope
  extends Base,
    Pick<Options, 'context' | 'controller' | 'action' | 'to' | 'via' | 'format'> {
  /** Where shallow routes start over. */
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
  /** Those that shallow nesting has left out of the path. */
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
  // Below a parent's id, a path or name belongs to the nesting that shallow routes leave out.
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
