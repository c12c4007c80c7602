import { allows } from '../../../views-runtime/core/ability.js'
import type { Place } from '../../../views-runtime/core/place.js'
import type { IndexLocals } from '../../../views-runtime/lists/list-locals.js'
import { returnParams } from '../../../views-runtime/paths/current-path.js'
import { optionalText } from '../../../views-runtime/texts/translate.js'
import { humanize } from '../../../views-runtime/words/inflector.js'
import { routeQuestion } from '../../access/admit.js'
import { judging } from '../../access/allowed-rows.js'
import type { Definition } from '../../models/definition.js'
import { storedRecord, storedValues } from '../../models/records.js'
import { destroyRecord } from '../../models/saving/destroy-record.js'
import type { Row } from '../../stores/store.js'
import { InvalidResourceController } from '../errors.js'
import { type Exchange, settingOf } from '../exchange.js'
import type { BulkAction, ResourceControllerOptions } from '../options.js'
import { isStandard } from '../served.js'

const ownDestroy =
  'it has a destroy of its own, which the bulk action would not run. Write { destroy: (request, record) => ... } in bulkActions.'

export async function bulkActionsOf(exchange: Exchange): Promise<Map<string, BulkAction<Row>>> {
  const { definition, visit, place } = exchange
  const actions = new Map<string, BulkAction<Row>>()
  for (const each of (await settingOf(exchange, 'bulkActions')) ?? []) {
    if (each !== 'destroy') for (const [name, run] of Object.entries(each)) actions.set(name, run)
    else if (!isStandard(visit, place, each)) throw new InvalidResourceController(definition.name, ownDestroy)
    else if (!definition.isReadOnly) actions.set(each, (_, record) => destroyRecord(definition, record))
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

/** Those of some records on which the ability allows an action. */
export async function allowedAmong(
  { visit, definition }: Exchange,
  action: string,
  records: readonly Row[],
): Promise<readonly Row[]> {
  const question = routeQuestion(visit, definition)
  if (!question) return records
  const bare = records.map((record) => storedRecord(definition, { ...storedValues(record) }))
  return judging(bare, () =>
    records.filter((_, index) => allows(question.ability, action, bare[index] as Row, question.place)),
  )
}

/** The actions that are allowed on some record of the page. */
export async function offeredBulkActions(
  exchange: Exchange,
  records: readonly Row[],
): Promise<IndexLocals['bulk']> {
  const { definition, visit, place } = exchange
  if (!place.targets.has('bulk') || definition.key.length === 0) return undefined
  const actions = []
  for (const name of (await bulkActionsOf(exchange)).keys())
    if ((await allowedAmong(exchange, name, records)).length > 0)
      actions.push({ name, label: bulkLabel(exchange, name) })
  const { q, tab } = visit.query
  return actions.length > 0 ? { actions, params: { q, tab, ...returnParams(visit) } } : undefined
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
