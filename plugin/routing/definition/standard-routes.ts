import type { ResourceAction } from '../options.js'
import type { Call } from './call.js'
import type { RouteRequest } from './declare-route.js'
import type { Options } from './read-options.js'
import { placeScope } from './resource-scope.js'
import type { Scope } from './scope.js'

type Row = readonly [action: ResourceAction, via: string, place: 'collection' | 'new' | 'member']

const CREATE: Row = ['create', 'post', 'collection']
const ON_A_RECORD: readonly Row[] = [
  ['new', 'get', 'new'],
  ['edit', 'get', 'member'],
  ['show', 'get', 'member'],
  ['update', 'patch', 'member'],
  ['update', 'put', 'member'],
  ['destroy', 'delete', 'member'],
]
const PLURAL: readonly Row[] = [['index', 'get', 'collection'], CREATE, ...ON_A_RECORD]
const SINGULAR: readonly Row[] = [...ON_A_RECORD, CREATE]

/** The routes that a resource has by itself, in Rails' order. */
export function standardRoutes(scope: Scope, call: Call, options: Options): RouteRequest[] {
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
