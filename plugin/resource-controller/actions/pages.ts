import type { ActionRoute } from '../../../views-runtime/core/route.js'
import { sentIds } from '../../../views-runtime/edits/sent-choices.js'
import { isSubmitted, submittedValue } from '../../../views-runtime/fields/values/submitted.js'
import { pickerOf } from '../../../views-runtime/forms/collections.js'
import { currentPathWith } from '../../../views-runtime/paths/current-path.js'
import { openPath } from '../../../views-runtime/paths/open-path.js'
import { findPage } from '../../../views-runtime/rendering/find-view.js'
import { RecordNotFound } from '../../models/errors.js'
import { renderDocument, sendPage } from '../../pages/send-page.js'
import type { Row } from '../../stores/store.js'
import { type ChoiceSource, choiceSourcesOf } from '../choices/choice-sources.js'
import { FormChoices, maxSelectOptions } from '../choices/form-choices.js'
import { labelsFor, type RankedMatches } from '../choices/matches.js'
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

/** Renders a page to no effect, which tells its form's choices what it shows. */
async function rehearse({ visit, scope, place }: Exchange, page: string, locals: Row): Promise<void> {
  const undo = visit.checkpoint()
  await renderDocument(visit, scope, findPage(visit.site.views, place, page), undefined, locals)
  undo()
}

/** What a control has asked for: a picker's matches, those of its `_chosen` that are still offered, or a select's options. */
async function findChoices(source: ChoiceSource, { _text, _chosen }: Row): Promise<RankedMatches> {
  if (_text !== undefined) return source.matching(typeof _text === 'string' ? _text.trim() : '')
  const choices = await (_chosen === undefined
    ? source.list(maxSelectOptions)
    : source.having(sentIds(_chosen)))
  return { choices, total: choices.length, isNamed: false }
}

/** The page is rendered first, since one that has no control for the field must not give its choices away. */
async function sendChoices(
  exchange: Exchange,
  page: string,
  locals: Row,
  { choices }: PageForm,
): Promise<void> {
  const { visit, definition } = exchange
  const { query } = visit
  const field = String(query._choices)
  const picker = pickerOf(submittedValue(locals.collections, field))
  if (picker) await rehearse(exchange, page, locals)
  const dependent = choices.dependents.get(field)?.asked(query._row, query._values)
  const source = dependent?.source ?? (picker?.isShown && (await choices.sourceOf(field)))
  if (!source) throw new RecordNotFound(definition.name)
  const found = await findChoices(source, dependent ? query : { _text: query._text ?? '' })
  if (dependent) visit.reply.header('x-depends-on', dependent.names.map(encodeURIComponent).join('&'))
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
  let given: Promise<Row | undefined> | undefined
  async function localsWith(collections: Row | undefined): Promise<Row> {
    given ??= Promise.resolve(options.locals?.(request))
    return { parent, ...own, ...(form && { collections }), ...(await given) }
  }
  const locals = await localsWith(
    await form?.choices.collections(
      scope.record,
      form.sent,
      (field) => pickerUrl(exchange, page, field),
      async (collections) => rehearse(exchange, page, await localsWith(collections)),
    ),
  )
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
