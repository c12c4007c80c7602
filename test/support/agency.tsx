import { defineRoutes } from 'magic-resource'
import { buildApp } from './app.js'

class Plain {
  [field: string]: unknown
  constructor(values = {}) {
    Object.assign(this, values)
  }
}

export class Property extends Plain {}
export class User extends Plain {}
export class Viewing extends Plain {}

export const agencyRoutes = defineRoutes(({ resources, resource, member, post }) => {
  resources('properties', { context: 'search', path: 'homes', as: 'homes', only: ['index', 'show'] })
  resources('properties', () => {
    member(() => post('publish'))
    resources('viewings')
  })
  resources('users')
  resource('profile', { controller: 'users', context: 'profile', only: ['show', 'edit', 'update'] })
})

const actions = ['index', 'show', 'new', 'create', 'edit', 'update', 'destroy', 'publish']
const places = ['properties::crud', 'properties::search', 'viewings::crud', 'users::crud', 'users::profile']

/**
 * An app whose every action runs the function that the test hands over.
 * - `run(url, action)` gives what the action returns, and throws what it throws.
 * - `html(url, action)` gives the JSX that it returns, rendered, and throws what rendering throws.
 */
export async function agency(
  t,
  { controllers = places, ...options }: Record<string, never> | object = {},
  setup = {},
) {
  let current = (_request, _reply): unknown => undefined
  let failure: unknown
  const controller = Object.fromEntries(
    actions.map((name) => [name, (...args: [never, never]) => current(...args)]),
  )
  const app = await buildApp(
    t,
    {
      routes: agencyRoutes,
      controllers: Object.fromEntries(controllers.map((name) => [name, controller])),
      views: {},
      ...options,
    },
    {
      before: (server) =>
        server.addHook('onError', async (_request, _reply, error) => {
          failure = error
        }),
      ...setup,
    },
  )

  function respond(request, action) {
    current = action
    failure = undefined
    return app.inject(request)
  }

  async function html(request, action) {
    const response = await respond(request, action)
    if (failure) throw failure
    return response.body
  }

  async function run(request, action) {
    let result: unknown
    await html(request, async (...args) => {
      result = await action(...args)
      return 'done'
    })
    return result
  }
  return { app, respond, html, run }
}
