import type { FastifyInstance, FastifyRequest } from 'fastify'
import type { Endpoint } from './endpoint.js'

type Reported = FastifyRequest['routeOptions']

function fastifysOwn(request: FastifyRequest): Reported {
  let prototype = Object.getPrototypeOf(request)
  while ('routeOptions' in Object.getPrototypeOf(prototype)) prototype = Object.getPrototypeOf(prototype)
  return Reflect.get(prototype, 'routeOptions', request)
}

/** Makes `request.routeOptions` tell of the endpoint. It is a getter, since the app's first hooks run before ours. */
export function reportEndpoint(
  scope: FastifyInstance,
  endpointOf: (request: FastifyRequest) => Endpoint | undefined,
  serverLimit: number,
): void {
  scope.decorateRequest('routeOptions', {
    getter(this: FastifyRequest): Reported {
      const own = fastifysOwn(this)
      const endpoint = this.is404 ? undefined : endpointOf(this)
      if (!endpoint) return own
      const { method, url, config, schema, handler } = endpoint
      const { bodyLimit = serverLimit, attachValidation = false, logLevel = own.logLevel } = endpoint
      return {
        ...own,
        method,
        url,
        config,
        schema,
        handler,
        bodyLimit,
        attachValidation,
        logLevel,
      } as unknown as Reported
    },
  })
}
