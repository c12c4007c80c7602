import { inspect } from 'node:util'
import type { Place } from '../../views-runtime/core/place.js'
import type { ActionRoute } from '../../views-runtime/core/route.js'
import type { Site } from '../../views-runtime/core/site.js'
import { refuseOutright, requireAllowed } from '../access/route-access.js'
import { declareRules, type Rules, withInherited } from '../access/rules.js'
import type { Action, Controller, ControllerRequest } from '../app/define-controller.js'
import { bootCheck } from '../app/define-controller.js'
import { visitOfHandle } from '../controllers/request-handle.js'
import { type Definition, definitionOf } from '../models/definition.js'
import { ReadOnlyModel } from '../models/errors.js'
import type { Model } from '../models/model.js'
import { recordActions } from '../routing/standard-actions.js'
import type { Row } from '../stores/store.js'
import { destroy } from './actions/destroy.js'
import { download } from './actions/download.js'
import { renderForm } from './actions/pages.js'
import { save } from './actions/save.js'
import { InvalidResourceController } from './errors.js'
import { type Exchange, openExchange } from './exchange.js'
import { bulk } from './lists/bulk.js'
import { checkBulkActions } from './lists/bulk-actions.js'
import { index } from './lists/index-action.js'
import { show } from './lists/related.js'
import { buildRecord, findRecord } from './load-record.js'
import type { ResourceControllerOptions } from './options.js'
import { requireNoRoutedStep, requireRoutes, splitOverrides } from './options.js'
import { type Served, serve } from './served.js'

type ExchangeAction = (exchange: Exchange) => Promise<unknown>

const standardActions: Readonly<Record<string, ExchangeAction>> = {
  index,
  show,
  new: (exchange) => renderForm(exchange, 'new'),
  create: save,
  edit: (exchange) => renderForm(exchange, 'edit'),
  update: save,
  destroy,
}

/** The standard actions that write, each with the page that has its form. */
const writes = { create: ['create', 'new'], update: ['update', 'edit'], destroy: ['destroy'] }

/** An action of the app's own may write elsewhere, so it stays open. */
function closeWhenReadOnly(definition: Definition, own: Row, { targets }: Place): void {
  for (const action of Object.entries(writes).flatMap(([write, all]) => (write in own ? [] : all))) {
    const target = targets.get(action)
    if (target && !(action in own)) target.isClosed = () => definition.isReadOnly
  }
}

function takesRecord({ action, record, singular }: ActionRoute): boolean {
  return (
    action !== 'new' &&
    action !== 'create' &&
    (record !== undefined || singular || recordActions.includes(action))
  )
}

/** Gives any action its record, if it has one, and answers 403 unless the user may run it. */
async function prepare(
  request: ControllerRequest<Row>,
  servedAt: (site: Site, place: Place) => Served,
  hasBulk: boolean,
): Promise<Exchange> {
  const visit = visitOfHandle(request.r)
  const route = visit.route as ActionRoute
  // Steps need not be written for a user who may not be here at all.
  // Bulk actions are for those who may see the list. Each record is then asked about.
  if (hasBulk && route.action === 'bulk') requireAllowed(visit, 'index')
  else if (takesRecord(route)) refuseOutright(visit)
  else requireAllowed(visit)
  const exchange = await openExchange(servedAt(visit.site, visit.scope.place as Place), request, visit)
  const { definition, place } = exchange
  if (place.targets.get(route.action)?.isClosed?.()) throw new ReadOnlyModel(definition.name)
  if (takesRecord(route)) request.r.resource = await findRecord(exchange)
  if (route.action === 'new' || route.action === 'create') request.r.resource = await buildRecord(exchange)
  visit.admittedBy = 'controller'
  return exchange
}

/**
 * A controller with the seven standard actions on a model. `overrides` holds settings, steps, and actions that are
 * added or take the place of standard ones. Every action finds its record in `r.resource`, and is authorized.
 *
 * @example
 * export default resourceController(Book, { scope: (request) => ({ owner_id: request.user.id }) })
 */
export function resourceController<
  Resource extends object,
  Column extends string,
  Association extends string,
  Field extends string,
  Key extends string = never,
>(
  model: Model<Resource, Column, Association, Field>,
  overrides?: NoInfer<ResourceControllerOptions<Resource, Column, Association, Field>> & {
    readonly [Name in Key]: Name extends keyof ResourceControllerOptions ? unknown : Action<NoInfer<Resource>>
  },
): Controller<Resource> {
  const definition = definitionOf(model)
  if (!definition) {
    throw new InvalidResourceController(inspect(model, { depth: -1 }), 'it takes the result of defineModel.')
  }
  const [options, actions] = splitOverrides(definition, overrides ?? {})
  const added = Object.keys(actions).filter((name) => !Object.hasOwn(standardActions, name))
  const hasBulk = options.bulkActions !== undefined && !('bulk' in actions)
  const exchanges = new WeakMap<object, Exchange>()
  const standard = Object.entries({ ...standardActions, ...(hasBulk && { bulk }) }).map(
    ([name, run]) => [name, (request: object) => run(exchanges.get(request) as Exchange)] as const,
  )
  const bound = <T>(step: T): T => (typeof step === 'function' ? step.bind(options) : step)
  const steps = { scope: bound(options.scope), fields: bound(options.fields), permit: bound(options.permit) }
  const rulesAt = (place: Place): Rules => ({ definition, place, ...steps })

  const servedAt = (site: Site, place: Place): Served => ({
    definition,
    options,
    standardActions: new Set(standard.map(([, action]) => action)),
    // The controller that it inherits from may be declared later.
    get rules() {
      return withInherited(site, rulesAt(place))
    },
  })
  async function load(request: ControllerRequest<Row>): Promise<void> {
    const exchange = await prepare(request, servedAt, hasBulk)
    exchanges.set(request, exchange)
    if (exchange.route.action === 'show' && request.query._file !== undefined) await download(exchange)
  }
  return {
    ...Object.fromEntries(standard),
    ...actions,
    before: [...(options.before ?? []), load],
    csrf: options.csrf,
    [bootCheck](site: Site, place: Place) {
      requireRoutes(definition, added, site)
      requireNoRoutedStep(definition, options, place)
      checkBulkActions(definition, options, actions, place)
      closeWhenReadOnly(definition, actions, place)
      serve(place, servedAt(site, place))
      declareRules(site, rulesAt(place))
    },
  } as Controller<Resource>
}
