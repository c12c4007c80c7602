import { STATUS_CODES } from 'node:http'
import type { FastifyError, FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { enterScope, otherScope } from '../../views-runtime/core/scope.js'
import { BareLayout, ErrorPage, type ErrorPageLocals } from '../../views-runtime/display/error-page.js'
import { findLayout, firstView } from '../../views-runtime/rendering/find-view.js'
import { limitsOf } from '../app/options.js'
import { isDevelopmentOrTest } from '../environment.js'
import { Refusal } from '../models/refusal.js'
import { hostRefusal } from '../requests/hosts.js'
import { type RequestVisit, visitOf } from '../requests/request-visit.js'
import type { Server } from '../requests/server.js'
import { withinLimits } from '../requests/time-limits.js'
import { addVary, isFromBrowser } from './negotiation.js'
import { renderDocument, sendHtml } from './send-page.js'

type Failure = Partial<FastifyError> & { readonly status?: number; readonly headers?: Record<string, string> }

/** Answers a browser with an error page. For other clients the error goes on to the app's own handler. */
export async function handleError(
  server: Server,
  error: Failure,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<FastifyReply> {
  addVary(reply, 'Accept')
  if (!isFromBrowser(request)) throw error
  // The app's layout may show data, which this client must not get.
  const refusal = hostRefusal(request, server.app.options)
  if (refusal) return reply.code(403).type('text/plain; charset=utf-8').send(refusal.message)

  const status =
    [error?.statusCode, error?.status, reply.statusCode].find((each = 0) => each >= 400 && each < 600) ?? 500
  request.log[status < 500 ? 'info' : 'error']({ err: error }, error?.message)
  const visit = visitOf(server, request, reply)
  const html = await withinLimits(limitsOf(server.app.options), reply, () =>
    renderErrorPage(visit, { status, error: details(error, status) }),
  )
  reply
    .code(status)
    .headers(error?.headers ?? {})
    .removeHeader('content-type')
  return sendHtml(visit, html)
}

async function renderErrorPage(visit: RequestVisit, locals: ErrorPageLocals): Promise<string> {
  const { site, route, request } = visit
  const context = route?.context ?? site.defaultContext
  const scope = enterScope(otherScope(visit.scope, 'errors'), site.place('errors', context))
  const names = [locals.status, 'default'].flatMap((name) => [`errors/${context}/${name}`, `errors/${name}`])
  visit.title = undefined
  try {
    await visit
      .loadAbility()
      .catch((err: unknown) => request.log.error({ err }, 'The authorize option failed'))
    const page = firstView(site.views, names) ?? ErrorPage
    return await renderDocument(visit, scope, page, findLayout(site.views, context) ?? BareLayout, {
      ...locals,
    })
  } catch (err) {
    request.log.error({ err }, 'The error page or its layout failed')
    return renderDocument(visit, scope, ErrorPage, BareLayout, { ...locals })
  }
}

/** Outside development and tests, a visitor learns only which limit their own request went past, or what the app has refused. */
function details(error: Failure, status: number): ErrorPageLocals['error'] {
  const message = String(error?.message ?? error)
  if (!isDevelopmentOrTest())
    return status === 413 || status === 414 || error instanceof Refusal ? { message } : undefined
  return { message, code: error?.code, stack: status < 500 ? undefined : error?.stack }
}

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
