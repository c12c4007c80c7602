import type { FastifyReply } from 'fastify'
import { readBoolean } from '../../../views-runtime/fields/values/read-text.js'
import { submittedList, submittedValue } from '../../../views-runtime/fields/values/submitted.js'
import { returnPath } from '../../../views-runtime/paths/current-path.js'
import { recordLabel } from '../../../views-runtime/texts/labels.js'
import { optionalText, text } from '../../../views-runtime/texts/translate.js'
import { MalformedInputError } from '../../input/errors.js'
import { RecordInUse, RecordInvalid } from '../../models/errors.js'
import { readingFrom } from '../../models/preloading/preloaded.js'
import { loadAssociations } from '../../models/reading/load-associations.js'
import { selectRecords } from '../../models/reading/select-records.js'
import { whereParams } from '../../models/reading/where-key.js'
import { withPreloading } from '../../requests/preload.js'
import type { Row } from '../../stores/store.js'
import { sendErrors, wantsJson } from '../actions/json.js'
import { nearestPath } from '../actions/next-path.js'
import { renderPage } from '../actions/pages.js'
import type { Exchange } from '../exchange.js'
import { allowedAmong, bulkActionsOf, bulkLabel } from './bulk-actions.js'
import { openListing } from './listing.js'

const mostRecords = 10_000

/** What a bulk form sends. `count` is the number that the person has confirmed. */
function readOrder(body: unknown): { name: string; ids: string[]; isAll: boolean; count: unknown } {
  const ids = submittedList(submittedValue(body, 'ids')).flatMap((id) =>
    typeof id === 'object' ? [] : String(id),
  )
  const name = submittedValue(body, 'do')
  return {
    name: typeof name === 'string' ? name : '',
    ids,
    isAll: readBoolean(submittedValue(body, 'all')) === true,
    count: submittedValue(body, 'count'),
  }
}

async function namesOf({ visit }: Exchange, records: readonly Row[]): Promise<string[]> {
  return withPreloading(visit, namesOf, { records }, (preloaded) =>
    readingFrom(preloaded, () => records.map((record) => recordLabel(visit, record))),
  )
}

/** Asks a browser first. The action runs where the number is still the one that was confirmed, on all records or on none. */
export async function bulk(exchange: Exchange, reply: FastifyReply): Promise<unknown> {
  const { definition, options, request, visit, place } = exchange
  const isJson = wantsJson(exchange)
  const { name, ids, isAll, count } = readOrder(request.body)
  const run = (await bulkActionsOf(exchange)).get(name)
  if (!run || visit.method === 'GET') throw new MalformedInputError('"do" must name one of the bulk actions')
  const back = returnPath(visit) ?? (await nearestPath(exchange, true))
  const say = (key: string, values?: Row): string => text(visit, place, key, values)
  function refuse(status: number, reason: string): FastifyReply {
    if (isJson) return sendErrors(exchange, status, { '': [reason] })
    request.r.flash('alert', reason)
    return reply.redirect(back, 303)
  }

  const { where, sorts, search } = await openListing(exchange, !isJson)
  // A filter that makes no sense would leave the list wider than it was meant.
  if (isAll && Object.keys(search.errors).length > 0) return refuse(400, say('bulk_none'))
  const query = {
    where: isAll ? where : [...whereParams(definition, ids), ...where],
    sorts,
    limit: mostRecords + 1,
  }
  const chosen = await selectRecords(definition, query, visit.sight)
  if (chosen.length > mostRecords)
    return refuse(422, say('bulk_limit', { limit: mostRecords.toLocaleString(request.r.locale) }))
  const records = await allowedAmong(exchange, name, chosen)
  const skipped = chosen.length - records.length
  if (records.length === 0) return refuse(skipped > 0 ? 403 : 422, say('bulk_none'))
  const label = bulkLabel(exchange, name)
  if (!isJson && count !== String(records.length)) {
    const fields = [
      ['do', name],
      ['count', String(records.length)],
      ...(isAll ? [['all', '1']] : ids.map((id) => ['ids[]', id])),
    ]
    const { q, tab, _return } = visit.query
    const names = await namesOf(exchange, records.slice(0, 10))
    return renderPage(
      exchange,
      'bulk',
      { label, count: records.length, skipped, names, fields, back, params: { q, tab, _return } },
      undefined,
      count === undefined ? 200 : 409,
    )
  }

  await loadAssociations(definition, records, options.include, visit.sight)
  let current: Row | undefined
  try {
    await definition.store.transaction(async () => {
      for (current of records) await run(request, current)
    })
  } catch (error) {
    if (!(error instanceof RecordInUse || error instanceof RecordInvalid)) throw error
    return refuse(409, say('bulk_failed', { name: (await namesOf(exchange, [current as Row]))[0] }))
  }
  for (const record of name === 'destroy' && options.afterCommit ? records : []) {
    request.r.resource = record
    await options.afterCommit?.(request)
  }
  if (isJson) return { count: records.length, skipped }
  const values = { label, count: records.length, entries: say('index_total', { count: records.length }) }
  request.r.flash(
    'notice',
    optionalText(visit, place, `flash_bulk_${name}`, values) ?? say('flash_bulk', values),
  )
  if (skipped > 0)
    request.r.flash('alert', say('bulk_skipped', { entries: say('index_total', { count: skipped }) }))
  return reply.redirect(back, 303)
}
