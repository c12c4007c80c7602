import type { FlashLink } from '../../../views-runtime/core/scope.js'
import type { FormErrors } from '../../../views-runtime/fields/form-errors.js'
import { submittedValue } from '../../../views-runtime/fields/values/submitted.js'
import { returnPath } from '../../../views-runtime/paths/current-path.js'
import { openPath } from '../../../views-runtime/paths/open-path.js'
import { hasOwnView } from '../../../views-runtime/rendering/find-view.js'
import { actionLabel, resourceNames } from '../../../views-runtime/texts/labels.js'
import { optionalText, text } from '../../../views-runtime/texts/translate.js'
import { RouteWriter } from '../../access/route-writer.js'
import { redirectWithAlert, sendErrors } from '../../controllers/refusals.js'
import { type Cascade, cascadeOfDelete } from '../../models/writing/cascade.js'
import { reread } from '../../models/writing/write.js'
import { isFromBrowser } from '../../pages/negotiation.js'
import type { Row } from '../../stores/store.js'
import { MethodNotAllowed } from '../errors.js'
import { asView, type Exchange } from '../exchange.js'
import { withAssociations } from '../load-record.js'
import type { Action } from './action.js'
import { hasFormInput, inputForm, readInput } from './action-input.js'
import { backPath, redirectAfterWrite, runAfterCommit } from './after-write.js'
import { countLosses, type Losses, lossLabels } from './deleting.js'
import { serialize, wantsJson } from './json.js'
import { renderPage } from './pages.js'
import { reasonAgainst, sentenceOf } from './reasons.js'

// One action on one record, or on the collection: its page, its run, and its answer.

/** Undoes a delete whose losses the person has not seen. */
class Unconfirmed extends Error {
  constructor(readonly losses: Losses) {
    super('The delete has not been confirmed.')
  }
}

/** What a form sends to confirm exactly these. */
const confirmationOf = (losses: Losses): string => [...losses.values()].join()

/** A text about the action and its subject: `<kind>_<action>`, or else `<kind>_action`. */
function actionText(
  exchange: Exchange,
  { name }: Action,
  kind: string,
  key = `${kind}_${name}`,
): Promise<string> {
  const { visit, place, scope } = exchange
  return asView(exchange, actionText, () => {
    const names = resourceNames(visit, place, scope.record)
    const values = {
      ...names,
      name: scope.record ? names.name : names.plural,
      label: actionLabel(visit, place, name),
    }
    return optionalText(visit, place, key, values) ?? text(visit, place, `${kind}_action`, values)
  })
}

/** The action's question, or its form. */
async function ask(
  exchange: Exchange,
  action: Action,
  status: number,
  { losses = new Map(), errors }: { losses?: Losses; errors?: FormErrors } = {},
): Promise<void> {
  const { visit, place } = exchange
  const { name, schema, deletes } = action
  const isPlain = !schema && losses.size === 0
  const locals = {
    action: name,
    title: await actionText(exchange, action, 'title'),
    question: isPlain
      ? (optionalText(visit, place, `confirm_${name}`) ?? text(visit, place, 'confirm_destroy'))
      : undefined,
    hasInput: schema !== undefined,
    isDangerous: deletes === true,
    errors,
    losses: lossLabels(exchange, losses),
    confirmation: confirmationOf(losses),
    back: await backPath(exchange),
  }
  const page = name !== 'destroy' && hasOwnView(visit.site.views, place, name) ? name : 'action'
  return renderPage(exchange, page, locals, await inputForm(exchange, action), status)
}

async function lossesOf(exchange: Exchange, { name, deletes }: Action): Promise<Losses | undefined> {
  const { definition, rows, rules, request } = exchange
  if (!deletes) return undefined
  const options = { path: '', lock: false, findsAll: true }
  const writer = new RouteWriter(rows, rules, name)
  return countLosses(exchange, await cascadeOfDelete(writer, definition, [request.r.resource], options))
}

/** After a move to the trash, the link that takes the record out again. */
async function undoLinks(exchange: Exchange): Promise<FlashLink[]> {
  const { definition, request, visit, scope, place } = exchange
  if (!place.actions.get('restore')?.isForTrashed) return []
  request.r.resource = await reread(definition, request.r.resource)
  const href = await asView(exchange, undoLinks, () =>
    openPath(scope, place, 'restore', { _return: returnPath(visit) }),
  )
  return href === undefined ? [] : [{ label: text(visit, place, 'button_undo'), href }]
}

/** A GET only asks. A person is also asked where input is missing, or where other records would be deleted too. */
export async function perform(exchange: Exchange, action: Action): Promise<unknown> {
  const { definition, request, visit, scope } = exchange
  const isJson = wantsJson(exchange)
  if (visit.method === 'GET' || visit.method === 'HEAD') {
    if (isJson) throw Object.assign(new MethodNotAllowed(action.name), { headers: { allow: 'POST' } })
    return ask(exchange, action, 200, { losses: await lossesOf(exchange, action) })
  }
  const isPerson =
    !isJson && (isFromBrowser(visit.request) || submittedValue(request.body, '_method') !== undefined)
  const confirmed = submittedValue(request.body, '_confirmed')
  // Turbo shows the answer to a form only if that is a redirect or an error.
  const askingStatus = confirmed === undefined && !('x-turbo-request-id' in request.headers) ? 200 : 409
  if (isPerson && action.schema && !hasFormInput(exchange) && confirmed === undefined)
    return ask(exchange, action, askingStatus)
  const { input, errors } = await readInput(exchange, action)
  if (errors) return isJson ? sendErrors(visit, 422, errors) : ask(exchange, action, 422, { errors })

  function review(cascade: Cascade): void {
    const losses = countLosses(exchange, cascade)
    if (losses.size > 0 && confirmed !== confirmationOf(losses)) throw new Unconfirmed(losses)
  }

  const record = scope.record as Row | undefined
  const undoFlashes = visit.checkpoint()
  let result: unknown
  try {
    result = await action.run(exchange, { record, input, review: isPerson ? review : undefined })
  } catch (error) {
    undoFlashes()
    if (error instanceof Unconfirmed) return ask(exchange, action, askingStatus, { losses: error.losses })
    const reason = await reasonAgainst(exchange, action, record, error)
    if (!reason) throw error
    if (isJson) return sendErrors(visit, reason.status, reason.errors)
    if (action.schema) return ask(exchange, action, reason.status, { errors: reason.errors })
    return redirectWithAlert(
      visit,
      await backPath(exchange),
      sentenceOf(exchange, reason.errors),
      reason.obstacles,
    )
  }

  const isGone = record !== undefined && (result === undefined || definition.isTrashed(result as Row))
  if (record && !isGone) request.r.resource = await withAssociations(exchange, result as Row)
  if (action.name === 'destroy') await runAfterCommit(exchange)
  if (visit.hasReplied) return undefined
  if (isJson) {
    const shown =
      record && !isGone ? await serialize(exchange, request.r.resource) : record ? undefined : result
    return visit.reply.code(shown === undefined ? 204 : 200).send(shown)
  }
  const isTrashing = action.removes && !action.deletes
  const notice = await actionText(exchange, action, 'flash', isTrashing ? 'flash_trash' : undefined)
  return redirectAfterWrite(exchange, { notice, isGone, links: isTrashing ? await undoLinks(exchange) : [] })
}
