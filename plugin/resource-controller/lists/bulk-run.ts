import { createHash } from 'node:crypto'
import type { ActionRoute } from '../../../views-runtime/core/route.js'
import { toParam } from '../../../views-runtime/paths/params.js'
import { recordLabel } from '../../../views-runtime/texts/labels.js'
import { allowedAmong } from '../../access/allowed-rows.js'
import { linkToParent } from '../../access/parent-link.js'
import { RouteWriter } from '../../access/route-writer.js'
import { RecordInUse } from '../../models/errors.js'
import { nestingParents } from '../../models/foreign-keys.js'
import { batchesOf, rowParam, whereParams } from '../../models/reading/keys.js'
import { loadAssociations } from '../../models/reading/load-associations.js'
import { ForbiddenCascade } from '../../models/refusal.js'
import { cascadeOfDelete, restrictionsOn } from '../../models/writing/cascade.js'
import { lockParents } from '../../models/writing/lock-change.js'
import { transaction } from '../../models/writing/write.js'
import { readingAsView } from '../../requests/preload.js'
import { passesHooksOf } from '../../routing/mount-routes.js'
import type { Row } from '../../stores/store.js'
import type { Action } from '../actions/action.js'
import { countLosses, type Losses } from '../actions/deleting.js'
import { isRefusal } from '../actions/reasons.js'
import type { Exchange } from '../exchange.js'
import type { Listing } from './listing.js'

/** So many whole records are in memory at a time. */
const batchSize = 100
const namesShown = 10
export const maxFailures = 100

export function namesOf({ visit }: Exchange, records: readonly Row[]): Promise<string[]> {
  return readingAsView(visit, namesOf, { records }, () => records.map((record) => recordLabel(visit, record)))
}

/** Undoes a bulk action that has `failures`. */
export class BulkFailed extends Error {}

/** One bulk action on the rows that a request has chosen. */
export class BulkRun {
  /** The params of the records that the action is allowed on, in the list's order. */
  readonly params: string[] = []
  readonly names: string[] = []
  readonly losses: Losses = new Map()
  /** The numbers of records that are left out: as not allowed, and as changed or deleted by someone else. */
  forbidden = 0
  changed = 0
  /** Those that `afterCommit` is waiting for. */
  readonly deleted: Row[] = []
  readonly failures: { readonly record: Row; readonly error: Error }[] = []

  constructor(
    readonly exchange: Exchange,
    readonly listing: Listing,
    readonly action: Action,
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
    const writer = new RouteWriter(rows, rules, this.action.name)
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
    const { exchange } = this
    const { name } = this.action
    for (const batch of batchesOf(chosen, batchSize)) {
      const listed = await this.#recordsOf(batch)
      const allowed = await foundAmong(
        exchange,
        name,
        await allowedAmong(exchange.rows.question, name, listed),
      )
      const records = this.action.deletes ? await this.#deletableAmong(allowed, isAsked) : allowed
      this.changed += batch.length - listed.length
      this.forbidden += listed.length - records.length
      for (const record of records) if (!(await passesOwnRoute(exchange, name, record))) return false
      this.params.push(...records.map((record) => rowParam(exchange.definition, record)))
      if (isAsked)
        this.names.push(...(await namesOf(exchange, records.slice(0, namesShown - this.names.length))))
    }
    return true
  }

  /** Tells this set of records, with what they take along, from any other. */
  get digest(): string {
    const all = JSON.stringify([this.params.toSorted(), [...this.losses]])
    return createHash('sha256').update(all).digest('base64url').slice(0, 22)
  }

  /** The built-in delete goes on after a failure, to find all the records that cannot go. The app's own code does not. */
  async #runOn(record: Row, input: unknown): Promise<void> {
    const { definition, options, visit } = this.exchange
    await loadAssociations(visit.access, definition, [record], options.include)
    try {
      await this.action.run(this.exchange, { record, input })
    } catch (error) {
      if (!isRefusal(error)) throw error
      if (this.failures.push({ record, error }) === maxFailures || !this.action.deletes)
        throw new BulkFailed()
    }
  }

  /** For a deferred foreign key, which fails only at the commit, and does not say for which record. */
  async findRestricted(cause: Error): Promise<void> {
    const { definition } = this.exchange
    const error = new RecordInUse(definition.name, { cause })
    for (const batch of batchesOf(this.params, batchSize)) {
      for (const record of await this.#recordsOf(batch)) {
        if ((await restrictionsOn(definition, record)).length > 0) this.failures.push({ record, error })
        if (this.failures.length === maxFailures) return
      }
    }
    if (this.failures.length === 0) throw cause
  }

  /** Acts on all the records or on none, and gives their number. Each is read again under its lock, just before its turn. */
  run(input: unknown): Promise<number> {
    const { definition, options, rows } = this.exchange
    const { name, deletes } = this.action
    return transaction(definition, async () => {
      // All at once and in the order of their keys, so that two bulk actions cannot wait for each other.
      const all = rows.inScope.where(whereParams(definition, this.params))
      const parentKeys = nestingParents(definition).map(({ foreignKey }) => foreignKey)
      if (parentKeys.length > 0) await lockParents(definition, await all.rows({ only: parentKeys }))
      await all.rows({ only: definition.key, lock: true, forDelete: deletes })
      let count = 0
      for (const param of this.params) {
        const [record] = await this.#recordsOf([param])
        if (!record) this.changed++
        else if (!(await rows.allows(name, record))) this.forbidden++
        else {
          await this.#runOn(record, input)
          count++
          if (name === 'destroy' && options.afterCommit) this.deleted.push(record)
        }
      }
      if (this.failures.length > 0) throw new BulkFailed()
      return count
    })
  }
}

/** The request for one record that a bulk action stands for. Undefined where the action has no such route. */
async function singleRequest(
  { definition, place, visit }: Exchange,
  name: string,
  record: Row,
): Promise<{ route: ActionRoute; params: Record<string, string> } | undefined> {
  const all = place.targets.get(name)?.routes.map(({ route }) => route) ?? []
  const writing = all.filter(({ methods }) => methods.some((method) => method !== 'GET' && method !== 'HEAD'))
  const routes = writing.length > 0 ? writing : all
  const isFilled = ({ parents }: ActionRoute): boolean => parents.every(({ param }) => param in visit.params)
  const route = routes.find((each) => each.record && isFilled(each)) ?? routes.find((each) => each.record)
  if (!route?.record) return undefined
  const params = { ...visit.params, [route.record.param]: toParam(record, route.record.field) }
  const parent = route.parents.at(-1)
  const link = parent && (await linkToParent(definition, parent, visit.site))
  if (link) params[parent.param] ??= String(record[link.foreignKey])
  return { route, params: params as Record<string, string> }
}

async function passesOwnRoute(exchange: Exchange, name: string, record: Row): Promise<boolean> {
  const single = await singleRequest(exchange, name, record)
  return !single || passesHooksOf(single.route, single.params, exchange.visit.request, exchange.visit.reply)
}

/** A `find` of the app's may keep records from an action, so it is asked for each, as that action's request would. */
export async function foundAmong(
  exchange: Exchange,
  name: string,
  records: readonly Row[],
): Promise<readonly Row[]> {
  const { definition, options, request } = exchange
  if (!options.find) return records
  const found: Row[] = []
  for (const record of records) {
    const single = await singleRequest(exchange, name, record)
    const own = single
      ? await options.find(Object.create(request, { params: { value: single.params } }))
      : record
    if (own && rowParam(definition, own) === rowParam(definition, record)) found.push(record)
  }
  return found
}
