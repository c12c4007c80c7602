import { drawKey, type RouteMapper, type RoutesDefinition } from '../define-routes.js'
import { recordCall, refuse } from './call.js'
import type { RouteRequest } from './declare-route.js'
import { type Drawing, type DrawingSettings, type Handler, include } from './drawing.js'
import { INCLUDE_CALLS } from './include-calls.js'
import type { Block } from './read-arguments.js'
import { ROUTE_CALLS } from './route-calls.js'
import { topScope } from './scope.js'
import { SCOPE_CALLS } from './scope-calls.js'

const HANDLERS: Record<keyof RouteMapper, Handler> = { ...ROUTE_CALLS, ...SCOPE_CALLS, ...INCLUDE_CALLS }

/** Runs a routes file, and gives the routes that it asks for, in order. */
export function collectRoutes(definition: RoutesDefinition, settings: DrawingSettings): RouteRequest[] {
  const calls = Object.entries(HANDLERS).map(([name, handler]) => {
    function callee(...args: unknown[]): void {
      const call = recordCall(name, args, callee)
      if (!drawing.scope) refuse(call, 'it ran after defineRoutes had returned. Declare every route at once.')
      handler(drawing, drawing.scope, call)
    }
    return [name, callee]
  })
  const mapper = Object.fromEntries(calls) as RouteMapper
  const drawing: Drawing = {
    ...settings,
    mapper,
    routes: [],
    concerns: new Map(),
    included: new Set(),
    scope: undefined,
  }
  const draw = definition[drawKey] as Block
  include(drawing, topScope(), { name: 'defineRoutes', args: [draw] }, draw, mapper)
  return drawing.routes
}
