import type { Route } from '../../views-runtime/core/route.js'
import { checkParams, queryAndFragment, toPathParam } from '../../views-runtime/paths/params.js'
import { didYouMean } from '../../views-runtime/words/did-you-mean.js'
import type { Inflector } from '../../views-runtime/words/inflector.js'
import { type PathBuilder, pathBuilder, templateBuilder } from './building/path-builder.js'
import { pathTemplate } from './building/path-template.js'
import type { RoutesDefinition } from './define-routes.js'
import { type Call, type SourceLocation, sourceOf } from './definition/arguments.js'
import { collectRoutes } from './definition/collect-routes.js'
import { checkConstraintKeys, routeWarnings } from './definition/constraints.js'
import { type CompiledRoute, compileRoute, declareRoute } from './definition/declare-route.js'
import { type Prefix, readPrefix } from './definition/route-scope.js'
import { InvalidPathParamError, UnknownRouteNameError } from './errors.js'
import { indexRoutes, type RouteIndex } from './patterns/route-index.js'

export interface DeclaredRoute extends Route, CompiledRoute {
  /** Where the call that declared the route stands. */
  source(): SourceLocation | undefined
}

export interface RouteTable {
  /** In declared order. */
  readonly routes: readonly DeclaredRoute[]
  readonly index: RouteIndex<DeclaredRoute>
  readonly prefix: Prefix
  readonly warnings: readonly string[]
  /** Throws for a name that no route has. */
  named(name: string): DeclaredRoute
  /** The path of a named route. Params that it has no place for become the query. */
  path(name: string, params?: Readonly<Record<string, unknown>>): string
}

interface DrawSettings {
  readonly defaultContext: string
  readonly inflector: Inflector
  /** Fastify's prefix, with those of the enclosing plugins. */
  readonly prefix: string
  /** The files of `config/routes/`, by the name that `draw` takes. */
  readonly files?: ReadonlyMap<string, RoutesDefinition>
}

/** Adds path building to a route. Most routes are never linked to, so the builder is created on first use. */
function withPaths(
  route: CompiledRoute,
  call: Call,
  prefix: Prefix,
  overlapping: () => readonly CompiledRoute[],
): DeclaredRoute {
  const template: Route['template'] = () =>
    prefix.hasFinalSlash ? undefined : pathTemplate(route, overlapping())
  const createBuilder = (): PathBuilder =>
    templateBuilder(template(), keepingFinalSlash(pathBuilder(route, overlapping()), prefix))
  let build: PathBuilder | undefined
  const own: Omit<DeclaredRoute, keyof CompiledRoute> = {
    source: () => sourceOf(call),
    template,
    fits(values) {
      build ??= createBuilder()
      return typeof build(values) === 'string'
    },
    fill(values) {
      build ??= createBuilder()
      const path = build(values)
      if (typeof path === 'string') return path
      throw new InvalidPathParamError(
        route.name ? `${route.path} of "${route.name}"` : route.path,
        path.problem,
      )
    },
  }
  return { ...route, ...own }
}

function keepingFinalSlash(build: PathBuilder, prefix: Prefix): PathBuilder {
  if (!prefix.hasFinalSlash) return build
  const depth = prefix.path.split('/').length
  return (values) => {
    const path = build(values)
    return typeof path === 'string' && path.split('/').length === depth ? `${path}/` : path
  }
}

function namedPath(route: DeclaredRoute, params: Readonly<Record<string, unknown>>): string {
  checkParams(params)
  const values = route.params.map((name) => {
    const value = Object.hasOwn(params, name) ? params[name] : undefined
    return toPathParam(
      value,
      [route.record, ...route.parents].find((record) => record?.param === name)?.field,
    )
  })
  return route.fill(values) + queryAndFragment(params, [...route.params, ...Object.keys(route.defaults)])
}

/** Runs a routes file. A wrong definition throws an error that names the call. */
export function drawRoutes(definition: RoutesDefinition | undefined, settings: DrawSettings): RouteTable {
  const { defaultContext, inflector, files = new Map() } = settings
  const prefix = readPrefix(settings.prefix)
  const requests = definition ? collectRoutes(definition, { inflector, files }) : []
  const named = new Map<string, DeclaredRoute>()

  const routes = requests.map((request, order): DeclaredRoute => {
    const compiled = compileRoute(declareRoute(request, named, { defaultContext, prefix }), order)
    const route: DeclaredRoute = withPaths(compiled, request.call, prefix, () => index.overlapping(route))
    if (route.name !== undefined) named.set(route.name, route)
    return route
  })
  const index = indexRoutes(routes)
  const scopes = requests.map(({ scope }) => scope)
  checkConstraintKeys(
    scopes,
    routes.flatMap(({ params }) => params),
  )

  function routeNamed(name: string): DeclaredRoute {
    const route = named.get(name)
    if (!route) throw new UnknownRouteNameError(name, didYouMean(String(name), named.keys()))
    return route
  }

  return {
    routes,
    index,
    prefix,
    warnings: routeWarnings(scopes),
    named: routeNamed,
    path: (name, params = {}) => namedPath(routeNamed(name), params),
  }
}
