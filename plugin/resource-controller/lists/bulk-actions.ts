import type { Place } from '../../../views-runtime/core/place.js'
import type { IndexLocals } from '../../../views-runtime/lists/list-locals.js'
import { returnParams } from '../../../views-runtime/paths/current-path.js'
import { optionalText } from '../../../views-runtime/texts/translate.js'
import { humanize } from '../../../views-runtime/words/inflector.js'
import { allowedAmong } from '../../access/allowed-rows.js'
import { RouteWriter } from '../../access/route-writer.js'
import type { Definition } from '../../models/definition.js'
import { destroyRecord } from '../../models/writing/write.js'
import type { Row } from '../../stores/store.js'
import { InvalidResourceController } from '../errors.js'
import { type Exchange, settingOf } from '../exchange.js'
import type { BulkAction, ResourceControllerOptions } from '../options.js'
import { isStandard } from '../served.js'
import type { Listing } from './listing.js'

const ownDestroy =
  'it has a destroy of its own, which the bulk action would not run. Write { destroy: (request, record) => ... } in bulkActions.'

export interface BulkActionEntry {
  readonly run: BulkAction<Row>
  /** Whether it is the built-in delete. */
  readonly isDelete: boolean
}

/** The built-in delete is among them only where a record can be deleted by itself too. */
export async function bulkActionsOf(exchange: Exchange): Promise<Map<string, BulkActionEntry>> {
  const { definition, visit, place, rows, rules } = exchange
  const actions = new Map<string, BulkActionEntry>()
  const destroy: BulkAction<Row> = (_, record) =>
    destroyRecord(new RouteWriter(rows, rules, 'destroy'), definition, record)
  for (const each of (await settingOf(exchange, 'bulkActions')) ?? []) {
    if (each !== 'destroy')
      for (const [name, run] of Object.entries(each)) actions.set(name, { run, isDelete: false })
    else if (!isStandard(visit, place, each)) throw new InvalidResourceController(definition.name, ownDestroy)
    else if (!definition.isReadOnly && place.targets.has(each))
      actions.set(each, { run: destroy, isDelete: true })
  }
  return actions
}

export function bulkLabel({ visit, place }: Exchange, name: string): string {
  return (
    optionalText(visit, place, `bulk_action_${name}`) ??
    optionalText(visit, place, `button_${name}`) ??
    humanize(name)
  )
}

/** The actions that are allowed on some record of the page. */
export async function offeredBulkActions(
  exchange: Exchange,
  listing: Listing,
  records: readonly Row[],
): Promise<IndexLocals['bulk']> {
  const { definition, visit, place } = exchange
  if (!place.targets.has('bulk') || definition.key.length === 0) return undefined
  const actions = []
  for (const name of (await bulkActionsOf(exchange)).keys())
    if ((await allowedAmong(exchange.rows.question, name, records)).length > 0)
      actions.push({ name, label: bulkLabel(exchange, name) })
  return actions.length > 0 ? { actions, params: { ...listing.params, ...returnParams(visit) } } : undefined
}

/** Stops the boot where a bulk action has no route, or would go round what guards or replaces the single one. */
export function checkBulkActions(
  { name }: Definition,
  { bulkActions, before = [] }: ResourceControllerOptions,
  own: Row,
  { targets }: Place,
): void {
  if (bulkActions === undefined || 'bulk' in own) return
  const refuse = (fault: string): never => {
    throw new InvalidResourceController(name, fault)
  }
  if (!targets.has('bulk'))
    refuse(
      `its bulkActions need a route. In the block of its resources(...), add post('bulk', { on: 'collection' }).`,
    )
  const listed = typeof bulkActions === 'function' ? (['destroy'] as const) : bulkActions
  if (listed === bulkActions && listed.includes('destroy') && 'destroy' in own) refuse(ownDestroy)
  for (const hook of before) {
    if (typeof hook === 'function') continue
    const runsFor = (action: string): boolean =>
      (hook.only?.includes(action) ?? true) && !hook.except?.includes(action)
    const guarded = [
      'index',
      ...listed.flatMap((each) => (typeof each === 'string' ? each : Object.keys(each))),
    ].find((action) => targets.has(action) && runsFor(action))
    if (guarded && !runsFor('bulk'))
      refuse(`a hook runs before ${guarded}, and bulk actions would go round it. Let it run before bulk too.`)
  }
}
