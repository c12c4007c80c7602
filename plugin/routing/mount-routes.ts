import type { FastifyInstance, FastifyReply, FastifyRequest, HookHandlerDoneFunction } from 'fastify'
import { type ActionRoute, leadsToAction } from '../../views-runtime/core/route.js'
import type { Redirect } from './redirect.js'
import type { DeclaredRoute, RouteTable } from './route-table.js'
import { redirectHandler } from './serving/redirect-handler.js'
import { routeChooser } from './serving/route-chooser.js'
import { routerSettings } from './serving/router-settings.js'
import { type UrlShape, urlShapes } from './serving/url-shapes.js'

type Handler = (this: FastifyInstance, request: FastifyRequest, reply: FastifyReply) => unknown

const routeKey = Symbol('magic-resource.route')

type RoutedRequest = FastifyRequest & { [routeKey]?: DeclaredRoute | undefined }

/** The declared route that took the request. It is known from the `preHandler` hooks on. */
export function matchedRoute(request: FastifyRequest): DeclaredRoute | undefined {
  return (request as RoutedRequest)[routeKey]
}

/** Where the app was first at a URL that no route names outright, it keeps that URL. */
function methodsToRegister(scope: FastifyInstance, url: string, methods: UrlShape['methods']): string[] {
  const full = scope.prefix + url
  // Fastify would add a second route for HEAD, and routes are much of the time that a large app takes to boot.
  const { exposeHeadRoutes = true } = scope.initialConfig as { exposeHeadRoutes?: boolean }
  const all = new Map(methods)
  if (exposeHeadRoutes && all.has('GET') && !all.has('HEAD')) all.set('HEAD', 'spelling')
  return [...all].flatMap(([method, need]) => {
    if (need === 'declared' || !scope.hasRoute({ method, url: full })) return method
    if (need === 'override') {
      scope.log.warn(
        `The app has its own route for POST ${full}, so forms cannot send PATCH, PUT or DELETE there.`,
      )
    }
    return []
  })
}

/**
 * Registers each shape of URL with Fastify once. Fastify's router knows neither order nor constraints nor `_method`,
 * so a hook then chooses among the declared routes.
 */
export function mountRoutes(
  scope: FastifyInstance,
  table: RouteTable,
  handlerFor: (route: DeclaredRoute & ActionRoute) => Handler,
): void {
  const settings = routerSettings(scope)
  const choose = routeChooser(table, settings)
  const handlers = table.routes.map(
    (route): Handler =>
      leadsToAction(route)
        ? handlerFor(route)
        : redirectHandler(route, route.redirect as Redirect, table.prefix.path),
  )

  function preValidation(request: RoutedRequest, reply: FastifyReply, done: HookHandlerDoneFunction): void {
    request[routeKey] = choose(request)
    if (request[routeKey]) done()
    else reply.callNotFound()
  }

  function handler(this: FastifyInstance, request: RoutedRequest, reply: FastifyReply): unknown {
    const { order } = request[routeKey] as DeclaredRoute
    return (handlers[order] as Handler).call(this, request, reply)
  }

  if (!scope.hasRequestDecorator(routeKey)) scope.decorateRequest(routeKey, undefined)
  for (const shape of urlShapes(table, settings)) {
    const url = scope.prefix.endsWith('/') ? shape.url.replace(/^\//, '') : shape.url
    const method = methodsToRegister(scope, url, shape.methods)
    if (method.length === 0) continue
    scope.route({ method, url, prefixTrailingSlash: 'slash', preValidation, handler })
  }
}
