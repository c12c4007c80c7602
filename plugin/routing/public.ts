export { defineRoutes, type RouteMapper, type RoutesDefinition } from './define-routes.js'
export type { ResourceOptions, RouteConstraints, RouteOptions, ScopeOptions } from './options.js'
export { redirect } from './redirect.js'
