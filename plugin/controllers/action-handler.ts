import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { placeName } from '../../views-runtime/core/place.js'
import type { ActionRoute } from '../../views-runtime/core/route.js'
import { isJsx } from '../../views-runtime/texts/translate.js'
import { admitRoute } from '../access/route-access.js'
import type { Handler } from '../app/define-controller.js'
import { limitsOf } from '../app/options.js'
import { Refusal } from '../models/refusal.js'
import { sendFragment, sendPage } from '../pages/send-page.js'
import { checkOrigin } from '../requests/check-origin.js'
import { forgetKeptForm } from '../requests/kept-forms.js'
import { inRequest } from '../requests/request-context.js'
import { type RequestVisit, visitOf } from '../requests/request-visit.js'
import type { Server } from '../requests/server.js'
import { withinLimits } from '../requests/time-limits.js'
import { requirePage } from './boot-checks.js'
import { MissingActionValue } from './errors.js'
import { asksGlobalSearch, sendGlobalSearch } from './global-search.js'
import { answerRefusal } from './refusals.js'

/** The Fastify handler of a route: check the origin, run the hooks and the action, send the page. */
export function actionHandler(server: Server, route: ActionRoute): Handler {
  const { controllers, site, options } = server.app
  const controller = controllers.get(placeName(route))
  const action = controller?.actions.get(route.action)
  const hooks = (controller?.before ?? [])
    .filter(({ only, except }) => (only?.includes(route.action) ?? true) && !except?.includes(route.action))
    .map(({ run }) => (run.length > 2 ? promised(run) : run))
  const checksOrigin = controller?.checksOrigin ?? true
  const trustedOrigins = options.csrf?.trustedOrigins ?? []
  const limits = limitsOf(options)
  const place = site.place(route.resource, route.context)
  if (route.needsActionValue && !place.actions.has(route.action))
    throw new MissingActionValue(route.path, route.action, route.action, route.action)
  if (action === undefined) requirePage(server.app, route)

  function answer(visit: RequestVisit, result: unknown): unknown {
    const { reply } = visit
    if (!visit.hasReplied) {
      if (result === undefined) sendPage(visit, visit.scope, place, route.action, {})
      else if (isJsx(result)) sendFragment(visit, result)
      else return result
    }
    // Given the reply, Fastify listens for its end, which is needless once it is sent.
    return visit.sending?.then(() => (reply.sent ? undefined : reply)) ?? reply
  }

  async function act(fastify: FastifyInstance, visit: RequestVisit): Promise<unknown> {
    await visit.loadAbility()
    for (const hook of hooks) {
      const result = await hook.call(fastify, visit.request, visit.reply)
      if (visit.hasReplied || isJsx(result)) return result
    }
    if (visit.admittedBy === undefined) {
      visit.screening.admit(await admitRoute(visit.access))
      visit.admittedBy = 'gate'
    }
    if (asksGlobalSearch(visit)) return sendGlobalSearch(visit, route.context)
    forgetKeptForm(visit.request)
    return action?.call(fastify, visit.request, visit.reply)
  }

  return function handle(request, reply) {
    if (checksOrigin) checkOrigin(request, trustedOrigins)
    const visit = visitOf(server, request, reply)
    visit.watchReply()
    const respond = async (): Promise<unknown> => {
      const result = await act(this, visit).catch((error: unknown) => {
        if (error instanceof Refusal && !visit.hasReplied) return answerRefusal(visit, error)
        throw error
      })
      return answer(visit, result)
    }
    return inRequest(server, request, reply, () => withinLimits(limits, reply, respond))
  }
}

function promised(hook: Handler): Handler {
  return function run(this: FastifyInstance, request: FastifyRequest, reply: FastifyReply): Promise<void> {
    return new Promise((resolve, reject) => {
      const result = hook.call(this, request, reply, (error) => (error ? reject(error) : resolve()))
      if (result instanceof Promise) result.then(() => resolve(), reject)
    })
  }
}
