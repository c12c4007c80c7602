import type { FastifyInstance, RouteOptions } from 'fastify'
import { FASTIFY_OPTION_NAMES, HOOK_NAMES } from '../../fastify-options.js'
import { type Endpoint, endpointOf } from './endpoint.js'

interface Registrar {
  /** Shows a route to the app's `onRoute` hooks, and has Fastify check it, but keeps it out of the router. */
  announce(options: RouteOptions, document: (options: RouteOptions) => Partial<RouteOptions>): Endpoint
  /** Puts a URL into the router. What the hooks attach to it is dropped, as the endpoints behind it have their own. */
  open(options: RouteOptions): Pick<RouteOptions, 'constraints'>
}

const oursKey = Symbol('magic-resource.registration')
const CLEARED = Object.fromEntries(FASTIFY_OPTION_NAMES.map((name) => [name, undefined]))

/** Hooks push onto these lists, and write into these objects. */
function unshared(options: RouteOptions): RouteOptions {
  const lists = HOOK_NAMES.flatMap((name) => (options[name] ? [[name, [options[name]].flat()]] : []))
  const { config, schema } = options
  return { ...options, ...Object.fromEntries(lists), config: { ...config }, schema: schema && { ...schema } }
}

/** Registers routes with the last word on their options. The scope must be one of its own. */
export function registrar(scope: FastifyInstance): Registrar {
  let amend: (options: RouteOptions) => Partial<RouteOptions>
  let seen: { live: RouteOptions; asLeft: RouteOptions }

  scope.addHook('onRoute', (live) => {
    // A hook may add routes of its own.
    if (!Reflect.has(live, oursKey)) return
    Reflect.deleteProperty(live, oursKey)
    seen = { live, asLeft: { ...live } }
    Object.assign(live, amend(live))
  })

  function register(options: RouteOptions, last: typeof amend): typeof seen {
    const given = {
      ...unshared(options),
      [oursKey]: true,
      exposeHeadRoute: false,
      prefixTrailingSlash: 'slash' as const,
    }
    amend = last
    scope.route({ ...given, url: scope.prefix.endsWith('/') ? given.url.replace(/^\//, '') : given.url })
    return seen
  }

  return {
    announce(options, document) {
      const { live, asLeft } = register(options, () => ({ method: [], url: '/' }))
      // Plugins such as @fastify/swagger keep the object, and read it later.
      Object.assign(live, asLeft, document(asLeft))
      return endpointOf(asLeft)
    },
    open({ method, url, handler, ...own }) {
      const hidden = { schema: { hide: true } as RouteOptions['schema'] }
      const last = ({ logLevel, config }: RouteOptions): Partial<RouteOptions> => ({
        ...CLEARED,
        logLevel,
        config,
        attachValidation: false,
        ...hidden,
        ...own,
        handler,
      })
      return register({ method, url, handler, ...hidden }, last).asLeft
    },
  }
}
