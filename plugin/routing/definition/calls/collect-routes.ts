import { drawKey, type RouteMapper, type RoutesDefinition } from '../../define-routes.js'
import { recordCall, refuse } from '../arguments/call.js'
import type { CallBlock } from '../arguments/read-arguments.js'
import type { RouteRequest } from '../declaring/declare-route.js'
import { topScope } from '../scopes/scope.js'
import { type CallRunner, type Drawing, type DrawingSettings, include } from './drawing.js'
import { INCLUDE_CALLS } from './include-calls.js'
import { ROUTE_CALLS } from './route-calls.js'
import { SCOPE_CALLS } from './scope-calls.js'

const HANDLERS: Record<keyof RouteMapper, CallRunner> = { ...ROUTE_CALLS, ...SCOPE_CALLS, ...INCLUDE_CALLS }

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
  const draw = definition[drawKey] as CallBlock
  include(drawing, topScope(), { name: 'defineRoutes', args: [draw] }, draw, mapper)
  return drawing.routes
}
