import type { ActionRoute } from '../../../views-runtime/core/route.js'
import { isSubmitted, submittedValue } from '../../../views-runtime/fields/values/submitted.js'
import { pickerOf } from '../../../views-runtime/forms/collections.js'
import { currentPathWith } from '../../../views-runtime/paths/current-path.js'
import { openPath } from '../../../views-runtime/paths/open-path.js'
import { findPage } from '../../../views-runtime/rendering/find-view.js'
import { RecordNotFound } from '../../models/errors.js'
import { renderDocument, sendPage } from '../../pages/send-page.js'
import type { Row } from '../../stores/store.js'
import { choiceSourcesOf } from '../choices/choice-sources.js'
import { FormChoices } from '../choices/form-choices.js'
import { labelsFor } from '../choices/matches.js'
import type { Exchange } from '../exchange.js'
import { lockedFields, sentInput } from '../form-input.js'

/** The choices of a page's form, and what they are to show. */
export interface PageForm {
  readonly choices: FormChoices
  readonly sent: unknown
}

/** Whether a GET of the request's own URL leads to a page. A failed save shows that of `new` or `edit`. */
function isOwnPage({ action }: ActionRoute, page: string): boolean {
  return action === page || page === 'action'
}

/** A picker asks the page that it is on, so that it passes all that the page does. */
function pickerUrl(
  { visit, scope, place, route }: Exchange,
  page: string,
  field: string,
): string | undefined {
  const params = { _choices: field }
  return isOwnPage(route, page) ? currentPathWith(visit, params) : openPath(scope, place, page, params)
}

/** The page is rendered first, since one that has no picker for the field must not give its choices away. */
async function sendChoices(
  { visit, scope, place, definition }: Exchange,
  page: string,
  locals: Row,
  { choices }: PageForm,
): Promise<void> {
  const { _choices: field, _text: text } = visit.query
  const picker = pickerOf(submittedValue(locals.collections, String(field)))
  const undo = visit.checkpoint()
  if (picker) await renderDocument(visit, scope, findPage(visit.site.views, place, page), undefined, locals)
  undo()
  const source = picker?.isShown && (await choices.sourceOf(String(field)))
  if (!source) throw new RecordNotFound(definition.name)
  const found = await source.matching(typeof text === 'string' ? text.trim() : '')
  const labels = await labelsFor(visit, found.choices)
  const answer = found.choices.map((choice, index) => ({
    value: source.textFor(choice),
    label: labels[index],
  }))
  visit.reply.header('x-total-count', found.total)
  if (found.isNamed) visit.reply.header('x-first-is-named', '1')
  visit.reply.header('cache-control', 'no-store').send(answer)
}

export async function renderPage(
  exchange: Exchange,
  page: string,
  own?: Row,
  form?: PageForm,
  status?: number,
): Promise<void> {
  const { options, request, parent, scope, place, visit, route } = exchange
  const collections = await form?.choices.collections(scope.record, form.sent, (field) =>
    pickerUrl(exchange, page, field),
  )
  const locals = { parent, ...own, ...(form && { collections }), ...(await options.locals?.(request)) }
  if (form && isOwnPage(route, page) && visit.query._choices !== undefined)
    return sendChoices(exchange, page, locals, form)
  sendPage(visit, scope, place, page, { status, locals })
}

/** The fields that a form leaves out, and the choices of the others. */
export async function openForm(
  exchange: Exchange,
  page: 'new' | 'edit',
): Promise<PageForm & { locked: string[] }> {
  const locked = await lockedFields(exchange, page === 'new' ? 'create' : 'update')
  const open = new Map([...exchange.definition.fields].filter(([name]) => !locked.includes(name)))
  const { request, visit, place } = exchange
  // A form that a step has refused comes back in a request for its page.
  const returned = submittedValue(visit.returnedForm?.body, visit.site.inflector.singular(place.resource))
  const sent = isSubmitted(request.body) ? sentInput(exchange) : returned
  return { locked, sent, choices: new FormChoices(exchange, await choiceSourcesOf(exchange), open) }
}

export async function renderForm(exchange: Exchange, page: 'new' | 'edit', status?: number): Promise<void> {
  const form = await openForm(exchange, page)
  await renderPage(exchange, page, { locked: form.locked }, form, status)
}
