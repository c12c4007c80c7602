import { didYouMean } from '../../../views-runtime/words/did-you-mean.js'
import type { Inflector } from '../../../views-runtime/words/inflector.js'
import type { RouteMapper, RoutesDefinition } from '../define-routes.js'
import type { ResourceAction } from '../options.js'
import {
  type Call,
  type CallBlock,
  isOptions,
  type Options,
  readArguments,
  readOptions,
  refuse,
} from './arguments.js'
import type { RouteRequest } from './declare-route.js'
import { narrowScope, placeScope, type RouteScope, resourceScope } from './route-scope.js'

export interface RoutesFileSettings {
  readonly inflector: Inflector
  /** The files of `config/routes/`, by the name that `draw` takes. */
  readonly files: ReadonlyMap<string, RoutesDefinition>
}

/** The state of a routes file while it runs. */
export interface RoutesFile extends RoutesFileSettings {
  readonly mapper: RouteMapper
  readonly routes: RouteRequest[]
  readonly concerns: Map<string, CallBlock>
  /** The concerns and files that are running now. */
  readonly included: Set<unknown>
  /** Undefined once the file has run. */
  scope: RouteScope | undefined
}

/** Carries out one call of a routes file. */
export type CallRunner = (routesFile: RoutesFile, scope: RouteScope, call: Call) => void

export function runBlock(routesFile: RoutesFile, scope: RouteScope, call: Call, block: () => unknown): void {
  const outer = routesFile.scope
  routesFile.scope = scope
  try {
    const result = block()
    if (!(result instanceof Promise)) return
    result.catch(() => {})
    refuse(call, 'routes are declared at once, so the function cannot be async. Await before defineRoutes.')
  } finally {
    routesFile.scope = outer
  }
}

export function include(
  routesFile: RoutesFile,
  scope: RouteScope,
  call: Call,
  block: CallBlock,
  argument: unknown,
): void {
  if (routesFile.included.has(block)) refuse(call, 'it includes itself, without end. Remove the inner call.')
  routesFile.included.add(block)
  runBlock(routesFile, scope, call, () => block(argument))
  routesFile.included.delete(block)
}

export function includeConcern(
  routesFile: RoutesFile,
  scope: RouteScope,
  call: Call,
  name: string,
  options: object,
): void {
  const block = routesFile.concerns.get(name)
  if (!block) {
    const suggestion = didYouMean(name, routesFile.concerns.keys())
    refuse(call, `no concern is named "${name}". Declare it first: concern('${name}', () => …).${suggestion}`)
  }
  include(routesFile, scope, call, block, options)
}

type StandardRoute = readonly [action: ResourceAction, via: string, place: 'collection' | 'new' | 'member']

const CREATE: StandardRoute = ['create', 'post', 'collection']
const ON_A_RECORD: readonly StandardRoute[] = [
  ['new', 'get', 'new'],
  ['edit', 'get', 'member'],
  ['show', 'get', 'member'],
  ['update', 'patch', 'member'],
  ['update', 'put', 'member'],
  ['destroy', 'delete', 'member'],
]
const PLURAL: readonly StandardRoute[] = [['index', 'get', 'collection'], CREATE, ...ON_A_RECORD]
const SINGULAR: readonly StandardRoute[] = [...ON_A_RECORD, CREATE]

/** The standard routes of a resource, in Rails' order. */
function standardRoutes(scope: RouteScope, call: Call, options: Options): RouteRequest[] {
  const { only, except = [] } = options.only || options.except ? options : scope.actions
  const isWanted = (action: ResourceAction): boolean =>
    [only ?? action].flat().includes(action) && ![except].flat().includes(action)
  const places = {
    collection: placeScope(scope, call, 'collection'),
    new: placeScope(scope, call, 'new'),
    member: placeScope(scope, call, 'member'),
  }
  return (scope.resource?.singular ? SINGULAR : PLURAL)
    .filter(([action]) => isWanted(action))
    .map(([action, via, place]) => ({
      call,
      scope: places[place],
      word: action,
      path: action === 'edit' ? (scope.pathNames.get('edit') ?? 'edit') : '',
      via,
      to: scope.to,
      action: scope.action ?? action,
    }))
}

function placed(scope: RouteScope, call: Call, on: Options['on']): RouteScope {
  if (on) return placeScope(scope, call, on)
  if (scope.place !== 'block') return scope
  return placeScope(scope, call, scope.resource?.singular ? 'member' : 'nested')
}

/** `reports/year-end` leads to `reports#year_end` where nothing else is said. */
function targetInPath(path: string): string | undefined {
  const [, controller, action] = /^\/?([\w-][\w/-]*)\/([\w-]+)(?:\(\.:format\))?$/.exec(path) ?? []
  return controller && `${controller}#${action}`.replaceAll('-', '_')
}

/** The route of `match(name, options)`, or of a verb's call. */
function customRoute(outer: RouteScope, call: Call, name: string, options: Options): RouteRequest {
  const { path, as, on, ...shared } = options
  const scope = narrowScope(placed(outer, call, on), call, shared)
  const word = /^[\w/-]+$/.test(name) ? name : undefined
  const action = scope.action ?? (word?.includes('/') ? undefined : word?.replaceAll('-', '_'))
  const namesTarget = options.action !== undefined || (outer.controller && outer.action)
  const renamed = name === 'new' || name === 'edit' ? undefined : scope.pathNames.get(name)
  return {
    call,
    scope,
    word,
    path: path ?? renamed ?? name,
    as,
    via: scope.via,
    to: scope.to ?? (namesTarget ? undefined : targetInPath(name)),
    action,
  }
}

const resources: CallRunner = (routesFile, outer, call) => {
  const example = `${call.name}('photos', { only: ['show'] }, () => …)`
  const args = readArguments(call, { names: 'some', options: true, block: 'optional', example })
  const options = readOptions(call, 'resource', args.options)
  for (const name of args.names) {
    const scope = resourceScope(outer, call, name, options, routesFile.inflector)
    runBlock(routesFile, scope, call, args.block)
    for (const concern of [options.concerns ?? []].flat())
      includeConcern(routesFile, scope, call, concern, {})
    routesFile.routes.push(...standardRoutes(scope, call, options))
  }
}

const match: CallRunner = (routesFile, scope, call) => {
  const example = `${call.name}('about', { to: 'pages#about' })`
  const { names, options } = readArguments(call, { names: 'some', options: true, example })
  const checked = readOptions(call, 'route', call.name === 'match' ? options : { ...options, via: call.name })
  for (const name of names) routesFile.routes.push(customRoute(scope, call, name, checked))
}

const action: CallRunner = (routesFile, scope, call) => {
  const example = "resources('orders', () => action('ship'))"
  const { names, options } = readArguments(call, { names: 'some', options: true, example })
  if (!scope.resource) refuse(call, `it belongs in the block of a resource: ${example}.`)
  if ('via' in options) refuse(call, 'an action has GET for its page and POST to run it. Leave out "via".')
  const on = scope.place === 'block' ? 'member' : undefined
  const { as, ...checked } = readOptions(call, 'route', { on, ...options })
  for (const name of names) {
    routesFile.routes.push(customRoute(scope, call, name, { ...checked, as, via: 'get' }))
    routesFile.routes.push(customRoute(scope, call, name, { ...checked, as: null, via: 'post' }))
  }
}

const root: CallRunner = (routesFile, outer, call) => {
  const [to, ...rest] = isOptions(call.args[0]) ? [undefined, ...call.args] : call.args
  const { options } = readArguments(call, { options: true, example: "root('pages#home')" }, rest)
  const checked = readOptions(call, 'route', { as: 'root', via: 'get', to, ...options })
  const isInCollection = outer.place === 'block' && !outer.resource?.singular
  routesFile.routes.push(
    customRoute(isInCollection ? placeScope(outer, call, 'root') : outer, call, '/', checked),
  )
}

/** The calls that add routes. */
export const ROUTE_CALLS = {
  resources,
  resource: resources,
  root,
  action,
  match,
  get: match,
  post: match,
  patch: match,
  put: match,
  delete: match,
} satisfies Record<string, CallRunner>
