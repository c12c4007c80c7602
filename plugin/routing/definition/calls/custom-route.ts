import type { Call } from '../arguments/call.js'
import type { Options } from '../arguments/read-options.js'
import type { RouteRequest } from '../declaring/declare-route.js'
import { placeScope } from '../scopes/resource-scope.js'
import { narrowScope, type RouteScope } from '../scopes/scope.js'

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
export function customRoute(outer: RouteScope, call: Call, name: string, options: Options): RouteRequest {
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
