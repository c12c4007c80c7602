import type { FlashLink } from '../../../views-runtime/core/scope.js'
import type { FormErrors } from '../../../views-runtime/fields/form-errors.js'
import {
  isSubmitted,
  readBoolean,
  submittedList,
  submittedValue,
} from '../../../views-runtime/fields/values/submitted.js'
import { returnPath, withQueryParam } from '../../../views-runtime/paths/current-path.js'
import { openPath } from '../../../views-runtime/paths/open-path.js'
import { optionalText, text } from '../../../views-runtime/texts/translate.js'
import { nearestPath } from '../../controllers/next-path.js'
import { redirectWithAlert, sendErrors } from '../../controllers/refusals.js'
import { MalformedInputError } from '../../input/errors.js'
import { rowParam, whereParams } from '../../models/reading/keys.js'
import { Refusal } from '../../models/refusal.js'
import { isRefusedWrite } from '../../stores/refused-write.js'
import type { Row } from '../../stores/store.js'
import type { Action } from '../actions/action.js'
import { inputFields, inputForm, readInput } from '../actions/action-input.js'
import { runAfterCommit } from '../actions/after-write.js'
import { lossLabels } from '../actions/deleting.js'
import { wantsJson } from '../actions/json.js'
import { renderPage } from '../actions/pages.js'
import { type Reason, reasonAgainst, sentenceOf } from '../actions/reasons.js'
import type { Exchange } from '../exchange.js'
import { bulkActionsOf, bulkLabel } from './bulk-actions.js'
import { BulkFailed, BulkRun, maxFailures, namesOf } from './bulk-run.js'
import { type Listing, looksLikeFilter, openListing, trashTab } from './listing.js'

const maxRecords = 10_000
/** The ticks that a URL carries back to the list. */
const maxTicks = 100

/** What a bulk request sends. `count` is the number of records that its sender expects. */
interface BulkRequest {
  readonly name: string
  readonly ids: readonly string[]
  readonly isAll: boolean
  readonly count: string | undefined
  /** The `digest` of what a person was asked about. */
  readonly confirmed: unknown
}

function readRequest(body: unknown): BulkRequest {
  const [name, count] = [submittedValue(body, 'do'), submittedValue(body, 'count')]
  return {
    name: typeof name === 'string' ? name : '',
    ids: submittedList(submittedValue(body, 'ids')).flatMap((id) =>
      typeof id === 'object' ? [] : String(id),
    ),
    isAll: readBoolean(submittedValue(body, 'all')) === true,
    confirmed: submittedValue(body, '_confirmed'),
    count: count === undefined ? undefined : JSON.stringify(count).replaceAll('"', ''),
  }
}

/** The parts of a request that seem to narrow its rows, and do not. The action would take more than was meant. */
function unheededIn(
  { definition, request, place, visit }: Exchange,
  listing: Listing,
  action: Action,
  sent: BulkRequest,
  isJson: boolean,
): string[] {
  const { body, url, query } = request
  const inQuery = [...new URLSearchParams(url.split('?')[1]).keys()].filter((name) =>
    name === 'tab'
      ? (listing.tab ?? '') !== query.tab
      : !/^(?:q\[|_|(?:q|page|per_page|locale|format)$)/.test(name) &&
        ((isJson && sent.isAll) || looksLikeFilter(definition, name) || definition.hasColumn(name)),
  )
  const isInput = (name: string): boolean =>
    inputFields(action).has(name) ||
    (action.schema !== undefined && name === visit.site.inflector.singular(place.resource))
  // A function of the app's may read further values from the body.
  const isValue = place.actions.get(action.name) === action
  const inBody = Object.keys(isSubmitted(body) ? body : {}).filter(
    (name) =>
      !/^(?:do$|ids$|all$|count$|_)/.test(name) &&
      !isInput(name) &&
      (isValue ||
        action.name === 'destroy' ||
        name === 'q' ||
        name === 'tab' ||
        looksLikeFilter(definition, name)),
  )
  // A browser's forms send empty filters and ticked rows whatever is chosen, and a page asks with the number.
  const inScript = isJson ? [...listing.blank, ...(sent.isAll && sent.ids.length > 0 ? ['ids'] : [])] : []
  return [...listing.unknown, ...Object.keys(listing.search.errors), ...inQuery, ...inBody, ...inScript]
}

/** Each record that has failed, with its reason: "AC/DC (2 albums)". */
async function describeFailures({
  exchange,
  action,
  failures,
}: BulkRun): Promise<{ status: number; names: string; links: FlashLink[] }> {
  const names = await namesOf(
    exchange,
    failures.map(({ record }) => record),
  )
  const reasons: (Reason | undefined)[] = []
  for (const { record, error } of failures) reasons.push(await reasonAgainst(exchange, action, record, error))
  const described = reasons.map((reason, index) => {
    const why =
      reason?.obstacles?.map(({ label }) => label).join(', ') ??
      (reason && sentenceOf(exchange, reason.errors))
    return why ? `${names[index]} (${why})` : names[index]
  })
  return {
    status: failures[0]?.error instanceof Refusal ? (reasons[0]?.status ?? 409) : 409,
    names: [...described, ...(failures.length === maxFailures ? ['…'] : [])].join(', '),
    links: reasons.flatMap((reason) => reason?.obstacles ?? []),
  }
}

/** Asks a browser first. The action runs where the records are still those that were confirmed. */
export async function bulk(given: Exchange): Promise<unknown> {
  const { definition, request, visit, place, scope, parent } = given
  const isJson = wantsJson(given)
  const sent = readRequest(request.body)
  const { name, ids, isAll, count, confirmed } = sent
  const action = (await bulkActionsOf(given)).get(name)
  if (!action || visit.method === 'GET')
    throw new MalformedInputError('"do" must name one of the bulk actions')
  const exchange = action.isForTrashed ? { ...given, rows: given.rows.inTrash() } : given
  const back = returnPath(visit) ?? (await nearestPath(visit, parent, true))
  const backWithTicks = withQueryParam(back, '_ticked[]', isAll ? [] : ids.slice(0, maxTicks))
  const say = (key: string, values?: Row): string => text(visit, place, key, values)
  const entries = (count: number): Row => ({ count, entries: say('index_total', { count }) })
  const refuse = (status: number, reason: string, links?: readonly FlashLink[]): unknown =>
    isJson
      ? sendErrors(visit, status, { '': [reason] })
      : redirectWithAlert(visit, backWithTicks, reason, links)

  const listing = await openListing(exchange, !isJson)
  if (listing.isTrash && !action.isForTrashed) return refuse(422, say('bulk_none'))
  const unheeded = isAll || isJson ? unheededIn(exchange, listing, action, sent, isJson) : []
  if (unheeded.length > 0) return refuse(400, say('bulk_unheeded', { names: unheeded.join(', ') }))
  const chosen = await exchange.rows
    .allowing(['index'])
    .where(listing.filters)
    .where(isAll ? [] : whereParams(definition, ids))
    .rows({ sorts: listing.sorts, only: definition.key, limit: maxRecords + 1 })
  if (chosen.length > maxRecords)
    return refuse(422, say('bulk_limit', { limit: maxRecords.toLocaleString(request.r.locale) }))

  const run = new BulkRun(exchange, listing, action)
  const chosenParams = chosen.map((row) => rowParam(definition, row))
  if (!(await run.survey(chosenParams, !isJson))) return visit.reply
  const found = run.params.length
  if (found === 0) return refuse(run.forbidden > 0 ? 403 : 422, say('bulk_none'))
  const label = bulkLabel(exchange, name)
  if (isJson && count !== undefined && count !== String(found))
    return sendErrors(visit, 409, { count: [say('bulk_count', entries(found))] })
  function ask(status: number, errors?: FormErrors): Promise<void> {
    const fields = [
      ['do', name],
      ['count', String(found)],
      ['_confirmed', run.digest],
      ...(isAll ? [['all', '1']] : ids.map((id) => ['ids[]', id])),
    ]
    const { names, forbidden: skipped } = run
    const losses = lossLabels(exchange, run.losses)
    const params = { ...listing.params, _return: visit.query._return }
    const { schema } = action as Action
    const locals = {
      label,
      count: found,
      skipped,
      names,
      losses,
      fields,
      back: backWithTicks,
      params,
      schema,
      errors,
    }
    return inputForm(exchange, action as Action).then((form) =>
      renderPage(exchange, 'bulk', locals, form, status),
    )
  }
  if (!isJson && (count !== String(found) || (confirmed ?? run.digest) !== run.digest))
    return ask(count === undefined ? 200 : 409)
  const { input, errors } = await readInput(exchange, action)
  if (errors) return isJson ? sendErrors(visit, 422, errors) : ask(422, errors)

  const undoFlashes = visit.checkpoint()
  let done: number
  try {
    done = await run.run(input)
  } catch (error) {
    undoFlashes()
    if (isRefusedWrite(error) && action.deletes) await run.findRestricted(error)
    else if (!(error instanceof BulkFailed)) throw error
    const { status, names, links } = await describeFailures(run)
    const message = say('bulk_failed', { name: names })
    return action.schema && !isJson ? ask(status, { '': [message] }) : refuse(status, message, links)
  }
  for (const record of run.deleted) {
    request.r.resource = record
    await runAfterCommit(exchange)
  }
  if (isJson) return { count: done, skipped: run.forbidden + run.changed }
  const values = { label, ...entries(done) }
  const notice = optionalText(visit, place, `flash_bulk_${name}`, values) ?? say('flash_bulk', values)
  const canUndo = action.removes && !action.deletes && place.actions.get('restore')?.isForTrashed
  const trash =
    canUndo && openPath(scope, place, 'index', { tab: trashTab, _ticked: run.params.slice(0, maxTicks) })
  visit.addFlash({ kind: 'notice', text: notice }, trash ? [{ label: say('button_undo'), href: trash }] : [])
  if (run.forbidden > 0) request.r.flash('alert', say('bulk_skipped', entries(run.forbidden)))
  if (run.changed > 0) request.r.flash('alert', say('bulk_changed', entries(run.changed)))
  return visit.reply.redirect(back, 303)
}
