import type { FastifyInstance, RouteOptions } from 'fastify'
import { placeName } from '../../views-runtime/core/place.js'
import { type ActionRoute, leadsToAction, type Route } from '../../views-runtime/core/route.js'
import { camelize } from '../../views-runtime/words/inflector.js'
import type { App } from '../app/load-app.js'
import { learnSearchFields } from '../models/reading/search.js'
import { type Served, servedAt } from '../resource-controller/served.js'
import { operationSchema } from './operations.js'
import type { Schema } from './value-schemas.js'

/** What `@fastify/swagger` gives to a route's `swaggerTransform`. */
interface Documenting {
  readonly url: string
  readonly schema?: Schema
  readonly openapiObject?: { readonly openapi?: string }
}

const verbs: Readonly<Record<string, string>> = { index: 'list', show: 'get', destroy: 'delete' }

const hidden = ({ url }: Documenting): Documenting => ({ url, schema: { hide: true } })

/** A `swaggerTransform` of the app's own wins. */
function transformedBy(
  swaggerTransform: typeof hidden,
  config: RouteOptions['config'],
): Partial<RouteOptions> {
  return { config: { swaggerTransform, ...config } as RouteOptions['config'] }
}

/** The route's resource controller. Undefined where the app has written the action by hand, and for an action's question. */
function standardAt({ site, controllers }: App, route: ActionRoute): Served | undefined {
  const place = site.place(route.resource, route.context)
  if (place.actions.has(route.action) && route.methods.includes('GET')) return undefined
  const served = servedAt(place)
  const action = controllers.get(placeName(route))?.actions.get(route.action)
  return action && served?.standardActions.has(action) ? served : undefined
}

/** `listBooks`, `getAdminBook`, and `listAuthorBooks` below `/authors/:author_id`. */
function operationName({ site }: App, { resource, context, action, parents, methods }: ActionRoute): string {
  const { singular } = site.inflector
  const words = [
    methods.includes('PUT') && !methods.includes('PATCH') ? 'put' : (verbs[action] ?? action),
    ...(context === site.defaultContext ? [] : [context]),
    ...parents.map((parent) => singular(parent.resource)),
    action === 'index' ? resource : singular(resource),
  ]
  return camelize(words.join('_'))
}

/**
 * Makes the function that tells `@fastify/swagger` of a route, in options that it alone reads: so nothing is validated
 * or serialized by them. A route that answers no JSON is hidden, unless the app has given it a schema.
 */
export function documentRoutes(
  fastify: FastifyInstance,
  app: App,
): (route: Route, options: RouteOptions) => Partial<RouteOptions> {
  if (!fastify.hasDecorator('swagger')) return () => ({})
  const models = new Set(app.site.routes.flatMap((route) => standardAt(app, route)?.definition ?? []))
  // Without its table, a model is described by its schema alone.
  fastify.addHook(
    'onReady',
    async () => void (await Promise.allSettled([...models].map((model) => learnSearchFields(model)))),
  )
  const taken = new Map<string, number>()

  function uniqueName(route: ActionRoute): string {
    const name = operationName(app, route)
    const count = (taken.get(name) ?? 0) + 1
    taken.set(name, count)
    return count === 1 ? name : `${name}${count}`
  }

  return (route, { config, schema }) => {
    const served = leadsToAction(route) && standardAt(app, route)
    if (!served) return schema ? {} : transformedBy(hidden, config)
    const { site, options } = app
    const tags = [route.context === site.defaultContext ? route.resource : placeName(route)]
    const operationId = uniqueName(route)
    function swaggerTransform({ url, schema, openapiObject }: Documenting): Documenting {
      const version = openapiObject ? (openapiObject.openapi ?? '3.0.3') : '2.0'
      const isGuarded = options.authorize !== undefined
      const own = operationSchema({
        ...(served as Served),
        route: route as ActionRoute,
        site,
        version,
        isGuarded,
      })
      return { url, schema: own ? { tags, operationId, ...own, ...schema } : { hide: true } }
    }
    return transformedBy(swaggerTransform, config)
  }
}
