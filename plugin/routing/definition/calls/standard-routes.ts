import type { ResourceAction } from '../../options.js'
import type { Call } from '../arguments/call.js'
import type { Options } from '../arguments/read-options.js'
import type { RouteRequest } from '../declaring/declare-route.js'
import { placeScope } from '../scopes/resource-scope.js'
import type { RouteScope } from '../scopes/scope.js'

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

/** The routes that a resource has by itself, in Rails' order. */
export function standardRoutes(scope: RouteScope, call: Call, options: Options): RouteRequest[] {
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
