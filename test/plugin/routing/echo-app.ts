import { defineController, defineRoutes, type RouteMapper } from 'magic-resource'
import { drawRoutes } from '../../../plugin/routing/route-table.js'
import { createInflector } from '../../../views-runtime/words/inflector.js'
import { buildApp } from '../../support/app.js'

export function drawTable(draw: (mapper: RouteMapper) => void, { files = {}, inflections = {} } = {}) {
  return drawRoutes(defineRoutes(draw), {
    defaultContext: 'crud',
    inflector: createInflector(inflections),
    prefix: '',
    files: new Map(Object.entries(files)),
  })
}

export function targetOf({ resource, context, action }) {
  return `${resource}::${context}#${action}`
}

/** Controllers whose actions answer with their own pattern and the request's params. */
export function echoControllers(targets: string[]) {
  const actions = {}
  for (const target of targets) {
    const [controller, action] = target.split('#') as [string, string]
    actions[controller] = { ...actions[controller], [action]: (request) => [target, request.params] }
  }
  return Object.fromEntries(Object.keys(actions).map((name) => [name, defineController(actions[name])]))
}

/** An app with these routes and echoing controllers. `visit` gives `[target, params]`, or else the status. */
export async function echoApp(
  t,
  draw: (mapper: RouteMapper) => void,
  {
    options = {} as Record<string, unknown>,
    ...setup
  }: Parameters<typeof buildApp>[2] & { options?: Record<string, unknown> } = {},
) {
  const { routes } = drawTable(draw, options)
  const controllers = echoControllers(routes.filter(({ action }) => action).map(targetOf))
  const app = await buildApp(t, { routes: defineRoutes(draw), controllers, hosts: ['*'], ...options }, setup)
  return {
    app,
    path: (name: string, params = {}) => app.magicResource.path(name, params),
    table: app.magicResource.routes.map((route) =>
      [route.name ?? '-', route.methods.join('|'), route.path, targetOf(route)].join(' '),
    ),
    async visit(request) {
      const response = await app.inject(request)
      return response.statusCode === 200 ? response.json() : response.statusCode
    },
  }
}
