import type { FlashLink } from '../../../views-runtime/core/scope.js'
import { readBoolean } from '../../../views-runtime/fields/values/read-text.js'
import { isSubmitted, submittedList, submittedValue } from '../../../views-runtime/fields/values/submitted.js'
import { returnPath, withQueryParam } from '../../../views-runtime/paths/current-path.js'
import { optionalText, text } from '../../../views-runtime/texts/translate.js'
import { nearestPath } from '../../controllers/next-path.js'
import { redirectWithAlert, sendErrors } from '../../controllers/refusals.js'
import { MalformedInputError } from '../../input/errors.js'
import { rowParam, whereParams } from '../../models/reading/keys.js'
import { isRefusedWrite } from '../../stores/refused-write.js'
import type { Row } from '../../stores/store.js'
import { runAfterCommit } from '../actions/after-write.js'
import { lossLabels, type Reason, reasonAgainst } from '../actions/destroy.js'
import { wantsJson } from '../actions/json.js'
import { renderPage } from '../actions/pages.js'
import type { Exchange } from '../exchange.js'
import { bulkActionsOf, bulkLabel } from './bulk-actions.js'
import { BulkFailed, BulkRun, maxFailures, namesOf } from './bulk-run.js'
import { type Listing, looksLikeFilter, openListing } from './listing.js'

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
  { definition, request }: Exchange,
  listing: Listing,
  sent: BulkRequest,
  isJson: boolean,
): string[] {
  const { body, url, query } = request
  const inQuery = [...new URLSearchParams(url.split('?')[1]).keys()].filter((name) =>
    name === 'tab'
      ? listing.tab !== query.tab
      : !/^(?:q\[|q$|_)/.test(name) && (looksLikeFilter(definition, name) || definition.hasColumn(name)),
  )
  // The app's own actions may take further values.
  const inBody = Object.keys(isSubmitted(body) ? body : {}).filter(
    (name) =>
      !/^(?:do$|ids$|all$|count$|_)/.test(name) &&
      (sent.name === 'destroy' || name === 'q' || name === 'tab' || looksLikeFilter(definition, name)),
  )
  // A browser's forms send empty filters and ticked rows whatever is chosen, and a page asks with the number.
  const inScript = isJson ? [...listing.blank, ...(sent.isAll && sent.ids.length > 0 ? ['ids'] : [])] : []
  return [...listing.unknown, ...Object.keys(listing.search.errors), ...inQuery, ...inBody, ...inScript]
}

/** Each record that has failed, with its reason: "AC/DC (2 albums)". */
async function describeFailures({
  exchange,
  failures,
}: BulkRun): Promise<{ status: number; names: string; links: FlashLink[] }> {
  const names = await namesOf(
    exchange,
    failures.map(({ record }) => record),
  )
  const reasons: (Reason | undefined)[] = []
  for (const { record, error } of failures) reasons.push(await reasonAgainst(exchange, record, error))
  const described = reasons.map((reason, index) => {
    const why = reason?.message ?? reason?.obstacles?.map(({ label }) => label).join(', ')
    return why ? `${names[index]} (${why})` : names[index]
  })
  return {
    status: reasons[0]?.status ?? 409,
    names: [...described, ...(failures.length === maxFailures ? ['…'] : [])].join(', '),
    links: reasons.flatMap((reason) => reason?.obstacles ?? []),
  }
}

/** Asks a browser first. The action runs where the records are still those that were confirmed. */
export async function bulk(exchange: Exchange): Promise<unknown> {
  const { definition, request, visit, place, parent } = exchange
  const isJson = wantsJson(exchange)
  const sent = readRequest(request.body)
  const { name, ids, isAll, count, confirmed } = sent
  const action = (await bulkActionsOf(exchange)).get(name)
  if (!action || visit.method === 'GET')
    throw new MalformedInputError('"do" must name one of the bulk actions')
  const back = returnPath(visit) ?? (await nearestPath(visit, parent, true))
  const backWithTicks = withQueryParam(back, '_ticked[]', isAll ? [] : ids.slice(0, maxTicks))
  const say = (key: string, values?: Row): string => text(visit, place, key, values)
  const entries = (count: number): Row => ({ count, entries: say('index_total', { count }) })
  const refuse = (status: number, reason: string, links?: readonly FlashLink[]): unknown =>
    isJson
      ? sendErrors(visit, status, { '': [reason] })
      : redirectWithAlert(visit, backWithTicks, reason, links)

  const listing = await openListing(exchange, !isJson)
  const unheeded = isAll || isJson ? unheededIn(exchange, listing, sent, isJson) : []
  if (unheeded.length > 0) return refuse(400, say('bulk_unheeded', { names: unheeded.join(', ') }))
  const chosen = await listing.rows
    .where(isAll ? [] : whereParams(definition, ids))
    .rows({ sorts: listing.sorts, only: definition.key, limit: maxRecords + 1 })
  if (chosen.length > maxRecords)
    return refuse(422, say('bulk_limit', { limit: maxRecords.toLocaleString(request.r.locale) }))

  const run = new BulkRun(exchange, listing, name, action)
  const chosenParams = chosen.map((row) => rowParam(definition, row))
  if (!(await run.survey(chosenParams, !isJson))) return visit.reply
  const found = run.params.length
  if (found === 0) return refuse(run.forbidden > 0 ? 403 : 422, say('bulk_none'))
  const label = bulkLabel(exchange, name)
  if (isJson && count !== undefined && count !== String(found))
    return sendErrors(visit, 409, { count: [say('bulk_count', entries(found))] })
  if (!isJson && (count !== String(found) || (confirmed ?? run.digest) !== run.digest)) {
    const fields = [
      ['do', name],
      ['count', String(found)],
      ['_confirmed', run.digest],
      ...(isAll ? [['all', '1']] : ids.map((id) => ['ids[]', id])),
    ]
    const { names, forbidden: skipped } = run
    const losses = lossLabels(exchange, run.losses)
    const params = { ...listing.params, _return: visit.query._return }
    const locals = { label, count: found, skipped, names, losses, fields, back: backWithTicks, params }
    return renderPage(exchange, 'bulk', locals, undefined, count === undefined ? 200 : 409)
  }

  let done: number
  try {
    done = await run.run()
  } catch (error) {
    if (isRefusedWrite(error) && action.isDelete) await run.findRestricted(error)
    else if (!(error instanceof BulkFailed)) throw error
    const { status, names, links } = await describeFailures(run)
    return refuse(status, say('bulk_failed', { name: names }), links)
  }
  for (const record of run.deleted) {
    request.r.resource = record
    await runAfterCommit(exchange)
  }
  if (isJson) return { count: done, skipped: run.forbidden + run.changed }
  const values = { label, ...entries(done) }
  request.r.flash(
    'notice',
    optionalText(visit, place, `flash_bulk_${name}`, values) ?? say('flash_bulk', values),
  )
  if (run.forbidden > 0) request.r.flash('alert', say('bulk_skipped', entries(run.forbidden)))
  if (run.changed > 0) request.r.flash('alert', say('bulk_changed', entries(run.changed)))
  return visit.reply.redirect(back, 303)
}
