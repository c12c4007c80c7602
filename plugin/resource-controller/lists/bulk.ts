import type { ActionRoute } from '../../../views-runtime/core/route.js'
import { readBoolean } from '../../../views-runtime/fields/values/read-text.js'
import { isSubmitted, submittedList, submittedValue } from '../../../views-runtime/fields/values/submitted.js'
import { returnPath } from '../../../views-runtime/paths/current-path.js'
import { toParam } from '../../../views-runtime/paths/params.js'
import { recordLabel } from '../../../views-runtime/texts/labels.js'
import { optionalText, text } from '../../../views-runtime/texts/translate.js'
import { allowedAmong } from '../../access/allowed-rows.js'
import { linkToParent } from '../../access/parent-link.js'
import { RouteWriter } from '../../access/route-writer.js'
import { nearestPath } from '../../controllers/next-path.js'
import { redirectWithAlert, sendErrors } from '../../controllers/refusals.js'
import { MalformedInputError } from '../../input/errors.js'
import { RecordInUse, RecordInvalid } from '../../models/errors.js'
import { batchesOf, rowParam, whereParams } from '../../models/reading/keys.js'
import { loadAssociations } from '../../models/reading/load-associations.js'
import { ForbiddenCascade } from '../../models/refusal.js'
import { cascadeOfDelete } from '../../models/writing/cascade.js'
import { transaction } from '../../models/writing/write.js'
import { readingAsView } from '../../requests/preload.js'
import { passesHooksOf } from '../../routing/mount-routes.js'
import type { Row } from '../../stores/store.js'
import { runAfterCommit } from '../actions/after-write.js'
import { countLosses, type Losses, reasonAgainst } from '../actions/destroy.js'
import { wantsJson } from '../actions/json.js'
import { renderPage } from '../actions/pages.js'
import type { Exchange } from '../exchange.js'
import { type BulkActionEntry, bulkActionsOf, bulkLabel } from './bulk-actions.js'
import { type Listing, looksLikeFilter, openListing } from './listing.js'

const maxRecords = 10_000
/** So many whole records are in memory at a time. */
const batchSize = 100
const namesShown = 10

/** What a bulk request sends. `count` is the number of records that its sender expects. */
interface BulkRequest {
  readonly name: string
  readonly ids: readonly string[]
  readonly isAll: boolean
  readonly count: string | undefined
}

function readRequest(body: unknown): BulkRequest {
  const [name, count] = [submittedValue(body, 'do'), submittedValue(body, 'count')]
  return {
    name: typeof name === 'string' ? name : '',
    ids: submittedList(submittedValue(body, 'ids')).flatMap((id) =>
      typeof id === 'object' ? [] : String(id),
    ),
    isAll: readBoolean(submittedValue(body, 'all')) === true,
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

function namesOf({ visit }: Exchange, records: readonly Row[]): Promise<string[]> {
  return readingAsView(visit, namesOf, { records }, () => records.map((record) => recordLabel(visit, record)))
}

/** One bulk action on the rows that a request has chosen. */
class BulkRun {
  /** The params of the records that the action is allowed on, in the list's order. */
  readonly params: string[] = []
  readonly names: string[] = []
  readonly losses: Losses = new Map()
  /** The numbers of records that are left out: as not allowed, and as changed or deleted by someone else. */
  forbidden = 0
  changed = 0
  /** Those that `afterCommit` is waiting for. */
  readonly deleted: Row[] = []
  /** The record that is being acted on. */
  current: Row | undefined

  constructor(
    readonly exchange: Exchange,
    readonly listing: Listing,
    readonly name: string,
    readonly action: BulkActionEntry,
  ) {}

  async #recordsOf(params: readonly string[]): Promise<Row[]> {
    const { definition, rows } = this.exchange
    const listed = rows.allowing(['index'], whereParams(definition, params)).where(this.listing.filters)
    const found = new Map((await listed.records()).map((record) => [rowParam(definition, record), record]))
    return params.map((param) => found.get(param)).filter((record) => record !== undefined)
  }

  /** Leaves out the records whose delete would take others that the user may not delete, and counts what the rest take. */
  async #deletableAmong(records: readonly Row[], findsAll: boolean): Promise<readonly Row[]> {
    const { definition, rows, rules } = this.exchange
    const writer = new RouteWriter(rows, rules, 'destroy')
    try {
      const cascade = await cascadeOfDelete(writer, definition, records, { path: '', lock: false, findsAll })
      countLosses(this.exchange, cascade, this.losses)
      return records
    } catch (error) {
      if (!(error instanceof ForbiddenCascade)) throw error
      const deletable: Row[] = []
      for (const record of records.length > 1 ? records : [])
        deletable.push(...(await this.#deletableAmong([record], findsAll)))
      return deletable
    }
  }

  /** Finds the records that the action is allowed on. False where a hook of the action's own route has replied. */
  async survey(chosen: readonly string[], isAsked: boolean): Promise<boolean> {
    const { exchange, name } = this
    for (const batch of batchesOf(chosen, batchSize)) {
      const listed = await this.#recordsOf(batch)
      const allowed = await allowedAmong(exchange.rows.question, name, listed)
      const records = this.action.isDelete ? await this.#deletableAmong(allowed, isAsked) : allowed
      this.changed += batch.length - listed.length
      this.forbidden += listed.length - records.length
      for (const record of records) if (!(await passesOwnRoute(exchange, name, record))) return false
      this.params.push(...records.map((record) => rowParam(exchange.definition, record)))
      if (isAsked)
        this.names.push(...(await namesOf(exchange, records.slice(0, namesShown - this.names.length))))
    }
    return true
  }

  /** Acts on all the records or on none, and gives their number. Each is read again under its lock, just before its turn. */
  run(): Promise<number> {
    const { definition, options, request, visit, rows } = this.exchange
    const { isDelete, run } = this.action
    return transaction(definition, async () => {
      // All at once and in the order of their keys, so that two bulk actions cannot wait for each other.
      const all = rows.inScope.where(whereParams(definition, this.params))
      await all.rows({ only: definition.key, lock: true, forDelete: isDelete })
      let count = 0
      for (const param of this.params) {
        const [record] = await this.#recordsOf([param])
        if (!record) this.changed++
        else if (!(await rows.allows(this.name, record))) this.forbidden++
        else {
          this.current = record
          await loadAssociations(visit.access, definition, [record], options.include)
          await run(request, record)
          count++
          if (this.name === 'destroy' && options.afterCommit) this.deleted.push(record)
        }
      }
      return count
    })
  }
}

/** Where an action has a route for one record, a bulk action stands for a request to it, and passes the same Fastify hooks. */
async function passesOwnRoute(
  { definition, place, visit }: Exchange,
  name: string,
  record: Row,
): Promise<boolean> {
  const routes = place.targets.get(name)?.routes.map(({ route }) => route) ?? []
  const isFilled = ({ parents }: ActionRoute): boolean => parents.every(({ param }) => param in visit.params)
  const route = routes.find((each) => each.record && isFilled(each)) ?? routes.find((each) => each.record)
  if (!route?.record) return true
  const params = { ...visit.params, [route.record.param]: toParam(record, route.record.field) }
  const parent = route.parents.at(-1)
  const link = parent && (await linkToParent(definition, parent, visit.site))
  if (link) params[parent.param] ??= String(record[link.foreignKey])
  return passesHooksOf(route, params as Record<string, string>, visit.request, visit.reply)
}

/** Asks a browser first. The action runs where the number is still the one that was confirmed. */
export async function bulk(exchange: Exchange): Promise<unknown> {
  const { definition, request, visit, place, parent } = exchange
  const isJson = wantsJson(exchange)
  const sent = readRequest(request.body)
  const { name, ids, isAll, count } = sent
  const action = (await bulkActionsOf(exchange)).get(name)
  if (!action || visit.method === 'GET')
    throw new MalformedInputError('"do" must name one of the bulk actions')
  const back = returnPath(visit) ?? (await nearestPath(visit, parent, true))
  const say = (key: string, values?: Row): string => text(visit, place, key, values)
  const entries = (count: number): Row => ({ count, entries: say('index_total', { count }) })
  const refuse = (status: number, reason: string): unknown =>
    isJson ? sendErrors(visit, status, { '': [reason] }) : redirectWithAlert(visit, back, reason)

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
  if (!isJson && count !== String(found)) {
    const fields = [
      ['do', name],
      ['count', String(found)],
      ...(isAll ? [['all', '1']] : ids.map((id) => ['ids[]', id])),
    ]
    const { names, losses, forbidden: skipped } = run
    const params = { ...listing.params, _return: visit.query._return }
    const locals = { label, count: found, skipped, names, losses, fields, back, params }
    return renderPage(exchange, 'bulk', locals, undefined, count === undefined ? 200 : 409)
  }

  let done: number
  try {
    done = await run.run()
  } catch (error) {
    const isPlain = error instanceof RecordInUse || error instanceof RecordInvalid
    const reason = isPlain ? { status: 409, message: '' } : await reasonAgainst(exchange, error)
    if (!reason) throw error
    const [name] = await namesOf(exchange, [run.current as Row])
    return refuse(reason.status, `${say('bulk_failed', { name })} ${reason.message}`.trim())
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
