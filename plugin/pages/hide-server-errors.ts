import { STATUS_CODES } from 'node:http'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { isDevelopmentOrTest } from '../environment.js'

/**
 * Keeps what a server error says from clients, except in development and tests. The app's error handler, its hooks and the log need the
 * error as it is, and that handler may pass it on to Fastify's. So it is the answer that is changed, on its way out.
 */
export function hideServerErrors(scope: FastifyInstance): void {
  const failures = new WeakMap<FastifyRequest, unknown>()

  scope.addHook('onError', (request, _reply, error, done) => {
    if (!isDevelopmentOrTest()) failures.set(request, error)
    done()
  })

  scope.addHook('onSend', (request, reply, payload, done) => {
    const { statusCode } = reply
    if (statusCode < 500 || !failures.has(request) || !tellsOf(payload, reply, failures.get(request)))
      return done()
    const error = STATUS_CODES[statusCode]
    reply.type('application/json; charset=utf-8').removeHeader('content-length')
    done(null, JSON.stringify({ statusCode, error, message: error }))
  })
}

/** Fastify describes an `Error` in a body of its own, and sends anything else that was thrown as it is. */
function tellsOf(payload: unknown, { statusCode, request }: FastifyReply, thrown: unknown): boolean {
  if (typeof payload !== 'string') return false
  try {
    if (!(thrown instanceof Error) && (payload === thrown || payload === JSON.stringify(thrown))) return true
    const body = JSON.parse(payload)
    const isDescribed = body.statusCode === statusCode && body.error === STATUS_CODES[statusCode]
    // A response schema may have left out all but the message.
    const isFiltered = request.routeOptions.schema?.response !== undefined
    return isDescribed || (isFiltered && thrown instanceof Error && body.message === thrown.message)
  } catch {
    return false
  }
}
