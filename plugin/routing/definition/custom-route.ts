import type { Call } from './call.js'
import type { RouteRequest } from './declare-route.js'
import type { Options } from './read-options.js'
import { placeScope } from './resource-scope.js'
import { narrowScope, type Scope } from './scope.js'

function placed(scope: Scope, call: Call, on: Options['on']): Scope {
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
export function customRoute(outer: Scope, call: Call, name: string, options: Options): RouteRequest {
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
