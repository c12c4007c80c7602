import type { Place } from '../../../views-runtime/core/place.js'
import type { IndexLocals } from '../../../views-runtime/lists/list-locals.js'
import { returnParams } from '../../../views-runtime/paths/current-path.js'
import { optionalText } from '../../../views-runtime/texts/translate.js'
import { didYouMean } from '../../../views-runtime/words/did-you-mean.js'
import { humanize } from '../../../views-runtime/words/inflector.js'
import { allowedAmong } from '../../access/allowed-rows.js'
import type { Definition } from '../../models/definition.js'
import type { Row } from '../../stores/store.js'
import type { Action } from '../actions/action.js'
import { inputFields } from '../actions/action-input.js'
import { InvalidResourceController } from '../errors.js'
import { type Exchange, settingOf } from '../exchange.js'
import type { ResourceControllerOptions } from '../options.js'
import { isStandard } from '../served.js'
import type { Listing } from './listing.js'

const ownDestroy =
  'it has a destroy of its own, which the bulk action would not run. Write { destroy: (request, record) => ... } in bulkActions.'

/** The value behind a name. `Place` knows only its traits. */
function actionNamed({ actions }: Place, name: string): Action | undefined {
  return actions.get(name) as Action | undefined
}

/** Where rows can be deleted in bulk, those in the trash can be restored and purged so too. A built-in action needs its own route. */
export async function bulkActionsOf(exchange: Exchange): Promise<Map<string, Action>> {
  const { definition, visit, place } = exchange
  const actions = new Map<string, Action>()
  for (const each of (await settingOf(exchange, 'bulkActions')) ?? []) {
    if (each === 'destroy' && !isStandard(visit, place, each))
      throw new InvalidResourceController(definition.name, ownDestroy)
    for (const [name, run] of typeof each === 'string' ? [] : Object.entries(each))
      actions.set(name, { name, run: async ({ request }, { record }) => run(request, record as Row) })
    for (const name of typeof each === 'string' ? withTrashActions(each) : []) {
      const action = actionNamed(place, name)
      const isMeant = name === each || action?.isForTrashed
      if (action && isMeant && !place.targets.get(name)?.isClosed?.()) actions.set(name, action)
    }
  }
  return actions
}

const withTrashActions = (name: string): string[] =>
  name === 'destroy' ? [name, 'restore', 'purge'] : [name]

export function bulkLabel({ visit, place }: Exchange, name: string): string {
  return (
    optionalText(visit, place, `bulk_action_${name}`) ??
    optionalText(visit, place, `button_${name}`) ??
    humanize(name)
  )
}

export function bulkActionNames({ bulkActions = [] }: ResourceControllerOptions): string[] | 'any' {
  return typeof bulkActions === 'function'
    ? 'any'
    : bulkActions.flatMap((each) => (typeof each === 'string' ? each : Object.keys(each)))
}

/** The app's `actions` that need a route, as `bulkActions` does not name them. */
export function unlistedActions({ actions = {}, bulkActions = [] }: ResourceControllerOptions): string[] {
  return typeof bulkActions === 'function'
    ? []
    : Object.keys(actions).filter((name) => !bulkActions.includes(name))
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
  for (const [name, { isForTrashed = false }] of await bulkActionsOf(exchange))
    if (
      isForTrashed === listing.isTrash &&
      (await allowedAmong(exchange.rows.question, name, records)).length > 0
    )
      actions.push({ name, label: bulkLabel(exchange, name) })
  return actions.length > 0 ? { actions, params: { ...listing.params, ...returnParams(visit) } } : undefined
}

/** Stops the boot where a bulk action has no route, or would go round what guards or replaces the single one. */
export function checkBulkActions(
  { name }: Definition,
  { bulkActions, before = [], actions = {} }: ResourceControllerOptions,
  own: Row,
  place: Place,
): void {
  const { targets } = place
  if (bulkActions === undefined || 'bulk' in own) return
  const refuse = (fault: string): never => {
    throw new InvalidResourceController(name, fault)
  }
  if (!targets.has('bulk'))
    refuse(
      `its bulkActions need a route. In the block of its resources(...), add post('bulk', { on: 'collection' }).`,
    )
  const listed = typeof bulkActions === 'function' ? ['destroy', ...Object.keys(actions)] : bulkActions
  if (listed === bulkActions && listed.includes('destroy') && 'destroy' in own) refuse(ownDestroy)
  for (const each of listed === bulkActions ? listed : []) {
    if (typeof each !== 'string' || each === 'destroy') continue
    const action =
      actionNamed(place, each) ??
      refuse(
        `its bulkActions name "${each}", which is not among its actions.${didYouMean(each, place.actions.keys())}`,
      )
    if (targets.get(each)?.takesRecord === false)
      refuse(`"${each}" acts on the collection, and so is no bulk action.`)
    const taken = ['do', 'ids', 'all', 'count'].find((field) => inputFields(action).has(field))
    if (taken)
      refuse(
        `the bulk action "${each}" has a field "${taken}", which a bulk request uses itself. Rename the field.`,
      )
  }
  for (const hook of before) {
    if (typeof hook === 'function') continue
    const runsFor = (action: string): boolean =>
      (hook.only?.includes(action) ?? true) && !hook.except?.includes(action)
    const guarded = [
      'index',
      ...listed.flatMap((each) =>
        typeof each === 'string'
          ? withTrashActions(each).filter((name) => name === each || place.actions.has(name))
          : Object.keys(each),
      ),
    ].find((action) => targets.has(action) && runsFor(action))
    if (guarded && !runsFor('bulk'))
      refuse(`a hook runs before ${guarded}, and bulk actions would go round it. Let it run before bulk too.`)
  }
}
