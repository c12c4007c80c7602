import type { FastifyReply, FastifyRequest } from 'fastify'
import type { Place } from '../../views-runtime/core/place.js'
import { leadsToAction } from '../../views-runtime/core/route.js'
import type { FlashLink } from '../../views-runtime/core/scope.js'
import type { FormErrors } from '../../views-runtime/fields/form-errors.js'
import { errorMessages } from '../../views-runtime/forms/messages.js'
import { returnPath } from '../../views-runtime/paths/current-path.js'
import { openPath } from '../../views-runtime/paths/open-path.js'
import type { Refusal } from '../models/refusal.js'
import { addVary, isFromBrowser, prefersJson } from '../pages/negotiation.js'
import { readingAsView } from '../requests/preload.js'
import type { RequestVisit } from '../requests/request-visit.js'
import { returnForm } from '../requests/return-form.js'
import type { Server } from '../requests/server.js'
import { routeFinder, routerSettings } from '../routing/serving/route-finder.js'
import { nearestPath } from './next-path.js'

// How a client learns that its write was refused.

/** Errors as sentences in the request's language, by field. */
export function messagesOf({ scope }: RequestVisit, errors: FormErrors): Record<string, string[]> {
  const at = { scope, place: scope.place as Place }
  return Object.fromEntries(
    Object.entries(errors).map(([path, list]) => [path, errorMessages(at, path, list)]),
  )
}

export function sendErrors(visit: RequestVisit, status: number, errors: FormErrors): FastifyReply {
  addVary(visit.reply, 'Accept-Language')
  return visit.reply.code(status).send({ errors: messagesOf(visit, errors) })
}

/** Answers with a page that has the form which was sent, as it was typed and with errors. False where it has not. */
export function showErrorsOn(
  visit: RequestVisit,
  page: string,
  status: number,
  errors: FormErrors,
): Promise<boolean> {
  const { method, url, body } = visit.request
  const form = { method, path: url.split('?', 1)[0] as string, body, errors, isShown: false }
  return returnForm(visit.reply, page, form, status)
}

/** The page that a form with `stay` is on. */
export function stayPath(visit: RequestVisit): string | undefined {
  return visit.query._stay === undefined ? undefined : returnPath(visit)
}

/** Sends a browser back with an alert. */
export function redirectWithAlert(
  visit: RequestVisit,
  path: string,
  message: string,
  links?: readonly FlashLink[],
): FastifyReply {
  visit.addFlash({ kind: 'alert', text: message }, links)
  return visit.reply.redirect(path, 303)
}

const formActions: Readonly<Record<string, string>> = { create: 'new', update: 'edit' }

/** A form that has failed shows at the URL that it was sent to. A browser that opens that URL is sent to the form's page. */
export function formPageFor({ app }: Server, request: FastifyRequest): string | undefined {
  if (request.method !== 'GET' || !isFromBrowser(request)) return undefined
  const matchesFor = routeFinder(app.table, routerSettings(request.server))(request.url)
  if (matchesFor('GET').length > 0) return undefined
  for (const { route, params } of ['POST', 'PATCH'].flatMap(matchesFor)) {
    if (!leadsToAction(route) || !Object.hasOwn(formActions, route.action)) continue
    const target = app.site
      .place(route.resource, route.context)
      .targets.get(formActions[route.action] as string)
    const page = target?.routes.find((each) => String(each.route.params) === String(route.params))?.route
    const values = route.params.map((name) => params[name])
    // A route with constraints may be hidden from this client.
    if (route.tests.length === 0 && page?.fits(values))
      return page.fill(values) + request.url.replace(/^[^?]*/, '')
  }
  return undefined
}

/** The pages that may have the form of this request. */
async function formPages(visit: RequestVisit): Promise<Set<string>> {
  const { scope, route, request } = visit
  const action = route && Object.hasOwn(formActions, route.action) ? formActions[route.action] : undefined
  const own = await readingAsView(visit, formPages, { resource: scope.record }, () =>
    action ? openPath(scope, scope.place as Place, action) : undefined,
  )
  const referer = URL.parse(request.headers.referer ?? '')
  const previous = referer?.host === request.host ? referer.pathname + referer.search : undefined
  return new Set([stayPath(visit), own, previous].filter((page) => page !== undefined))
}

/** For a refusal that a hook, a step or an action has thrown: the errors, the form with them, or an alert. */
export async function answerRefusal(visit: RequestVisit, refusal: Refusal): Promise<FastifyReply> {
  const { request, reply, method, language } = visit
  const { statusCode, message } = refusal
  const errors = refusal.errorsIn(language.tag)
  if (prefersJson(request)) return sendErrors(visit, statusCode, errors)
  // Another page might refuse too, and lead back here.
  if (method === 'GET' || method === 'HEAD') throw refusal
  for (const page of await formPages(visit))
    if (await showErrorsOn(visit, page, statusCode, errors)) return reply
  const [text = message] = Object.values(messagesOf(visit, errors)).flat()
  return redirectWithAlert(visit, returnPath(visit) ?? (await nearestPath(visit)), text)
}
