import { isDeepStrictEqual } from 'node:util'
import type { FastifyInstance, FastifyReply, FastifyRequest, RouteOptions } from 'fastify'
import { type ActionRoute, leadsToAction } from '../../views-runtime/core/route.js'
import { asRouted, ownHook } from '../input/hook-changes.js'
import { InvalidRouteError } from './errors.js'
import type { Redirect } from './options.js'
import type { DeclaredRoute, RouteTable } from './route-table.js'
import { commonEndpoints, Dispatch, type Routing } from './serving/dispatch.js'
import type { RouteHandler } from './serving/endpoint.js'
import { registrar, reportEndpoint } from './serving/endpoint.js'
import { redirectHandler } from './serving/redirect-handler.js'
import { appHooksOf } from './serving/rerun-hooks.js'
import { routeFinder, routerSettings } from './serving/route-finder.js'
import { raisedLimits, shapeOptions } from './serving/shape-options.js'
import { routeUrl, type UrlShape, urlShapes } from './serving/url-shapes.js'

interface Mounting {
  handlerFor(route: DeclaredRoute & ActionRoute): RouteHandler
  /** Further options, for plugins that describe the routes. They do not act on requests. */
  document(route: DeclaredRoute, options: RouteOptions): Partial<RouteOptions>
  /** The limit on a multipart body, for a route without a `bodyLimit`. */
  readonly uploadSize: number
}

const dispatchKey = Symbol('magic-resource.dispatch')

type RoutedRequest = FastifyRequest & { [dispatchKey]?: Dispatch | undefined }

/** The declared route that took the request. It is known from the `preHandler` hooks on. */
export function matchedRoute(request: FastifyRequest): DeclaredRoute | undefined {
  return (request as RoutedRequest)[dispatchKey]?.route
}

/**
 * Runs the hooks that a request to `route` with these params would pass before its handler, for a request that acts
 * in its place, as a bulk action does. Resolves to false where a hook has replied, and rejects where one throws.
 * Await each call before the next.
 */
export function passesHooksOf(
  route: ActionRoute,
  params: Readonly<Record<string, string>>,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<boolean> {
  const dispatch = (request as RoutedRequest)[dispatchKey] as Dispatch
  return dispatch.passesHooksOf(route as DeclaredRoute & ActionRoute, params, reply)
}

/**
 * The verbs to register at a URL. If the app has registered one first, and no declared route names it exactly, the app
 * keeps it.
 */
function methodsToRegister(scope: FastifyInstance, url: string, methods: UrlShape['methods']): string[] {
  const full = scope.prefix + (scope.prefix.endsWith('/') ? url.replace(/^\//, '') : url)
  // Fastify would add a separate route for HEAD. Sharing one is faster, as registering routes dominates a large app's
  // boot.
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

function declaredOptions(route: DeclaredRoute, table: RouteTable, { handlerFor }: Mounting): RouteOptions {
  const { methods, fastify } = route
  // A resource's schema for bodies is also inherited by its pages, for which Fastify would refuse it.
  const { body, ...bodiless } = fastify.schema ?? {}
  const takesBody = methods.some((method) => method !== 'GET' && method !== 'HEAD')
  return {
    ...fastify,
    schema: body === undefined || takesBody ? fastify.schema : bodiless,
    method: methods.length === 1 ? (methods[0] as string) : [...methods],
    url: routeUrl(route, table),
    handler: leadsToAction(route)
      ? handlerFor(route)
      : redirectHandler(route, route.redirect as Redirect, table.prefix.path),
  }
}

/**
 * Fastify's router knows neither order nor optional parts nor `_method`. So the declared routes are only announced to
 * the app's `onRoute` hooks, and the router gets each shape of URL once, with options that stand in for theirs.
 * The scope must hold no other routes.
 */
export function mountRoutes(scope: FastifyInstance, table: RouteTable, mounting: Mounting): void {
  const settings = routerSettings(scope)
  const { announce, open } = registrar(scope)
  const endpoints = table.routes.map((route) =>
    announce(declaredOptions(route, table, mounting), (options) => mounting.document(route, options)),
  )
  const routing: Routing = {
    find: routeFinder(table, settings),
    endpoints,
    common: commonEndpoints(endpoints),
    maxParamLength: settings.maxParamLength,
    appHooks: appHooksOf(scope),
  }
  const limits = { body: scope.initialConfig.bodyLimit as number, upload: mounting.uploadSize }

  function dispatchOf(request: RoutedRequest): Dispatch {
    request[dispatchKey] ??= new Dispatch(routing, request)
    return request[dispatchKey]
  }

  scope.decorateRequest(dispatchKey, undefined)
  reportEndpoint(scope, (request) => dispatchOf(request).endpoint, limits.body)
  scope.addHook(
    'onRequest',
    ownHook((request, _reply, done) => {
      dispatchOf(request).begin(asRouted(scope, request).params)
      done()
    }),
  )

  const optionsFor = shapeOptions(scope, endpoints, dispatchOf, limits)
  const raised = raisedLimits(table, endpoints, limits)
  const constrained = endpoints.filter(({ constraints }) => constraints)
  for (const { url, methods, routes } of urlShapes(table, settings)) {
    const method = methodsToRegister(scope, url, methods)
    if (method.length === 0) continue
    const bodyLimit = Math.max(...[...routes].map((route) => raised.get(route) ?? 0)) || undefined
    const { constraints } = open({ method, url, ...optionsFor(bodyLimit) })
    const exposed = constrained.find((endpoint) => !isDeepStrictEqual(endpoint.constraints, constraints))
    if (exposed) {
      throw new InvalidRouteError(
        `${exposed.method} ${exposed.url}`,
        'an onRoute hook gave it constraints that other routes lack, and another URL could get past them. Use "constraints" in the routes file.',
      )
    }
  }
}
