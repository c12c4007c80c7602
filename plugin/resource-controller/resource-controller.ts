import { inspect } from 'node:util'
import type { FastifyReply } from 'fastify'
import type { Place } from '../../views-runtime/core/place.js'
import type { ActionRoute } from '../../views-runtime/core/route.js'
import type { Site } from '../../views-runtime/core/site.js'
import { handleScope } from '../../views-runtime/handle/handle.js'
import { refuseOutright } from '../access/admit.js'
import { declareRules } from '../access/rules.js'
import { bootCheck } from '../app/controllers/check-controller.js'
import type { Action, Controller, ControllerRequest } from '../app/controllers/define-controller.js'
import type { RequestHandle } from '../controllers/request-handle.js'
import { type Definition, definitionOf } from '../models/definition.js'
import { ReadOnlyModel } from '../models/errors.js'
import type { Model } from '../models/model.js'
import type { RequestVisit } from '../requests/request-visit.js'
import { recordActions } from '../routing/standard-actions.js'
import type { Row } from '../stores/store.js'
import { download } from './actions/download.js'
import { renderForm } from './actions/pages.js'
import { destroy, save } from './actions/write-actions.js'
import { authorize } from './authorize.js'
import { optionsAt, requireRoutes, splitOverrides } from './check-overrides.js'
import { InvalidResourceController } from './errors.js'
import { type Exchange, openExchange } from './exchange.js'
import { bulk } from './lists/bulk.js'
import { checkBulkActions } from './lists/bulk-actions.js'
import { index } from './lists/index-action.js'
import { show } from './lists/related.js'
import { buildRecord, findRecord } from './load-record.js'
import type { ResourceControllerOptions } from './options.js'
import { type Served, serve } from './served.js'

type ExchangeAction = (exchange: Exchange, reply: FastifyReply) => Promise<unknown>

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
  servedFor: (place: Place) => Served,
  hasBulk: boolean,
): Promise<Exchange> {
  const visit = (request.r as unknown as RequestHandle)[handleScope].visit as RequestVisit
  const route = visit.route as ActionRoute
  const { isStrict } = visit.access
  // Steps need not be written for a user who may not be here at all.
  // Bulk actions are for those who may see the list. Each record is then asked about.
  const isBulk = hasBulk && route.action === 'bulk'
  if (isBulk) request.r.authorize('index')
  else if (isStrict && takesRecord(route)) refuseOutright(visit)
  else if (isStrict) request.r.authorize()
  const exchange = await openExchange(servedFor(visit.scope.place as Place), request)
  const { definition, place } = exchange
  if (place.targets.get(route.action)?.isClosed?.()) throw new ReadOnlyModel(definition.name)
  if (takesRecord(route)) request.r.resource = await findRecord(exchange)
  if (!isStrict && !isBulk) await authorize(exchange)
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
  // A `WeakMap` would keep all of a request until the next full garbage collection.
  const exchangeKey = Symbol('magic-resource.exchange')
  const holderOf = (request: ControllerRequest<Row>): { [exchangeKey]?: Exchange } => request.r as object

  const served = new WeakMap<Place, Served>()
  // A controller that borrows these hooks and actions is not checked at boot.
  const servedFor = (place: Place): Served => {
    const known = served.get(place)
    if (known) return known
    const own = optionsAt(place, options)
    const bound = (step: unknown): never => (typeof step === 'function' ? step.bind(own) : step) as never
    const rules = {
      definition,
      place,
      scope: bound(own.scope),
      fields: bound(own.fields),
      permit: bound(own.permit),
    }
    served.set(place, {
      definition,
      rules,
      options: own,
      standardActions: new Set(standard.map(([, action]) => action)),
    })
    return servedFor(place)
  }
  const load = async (request: ControllerRequest<Row>): Promise<void> => {
    const exchange = await prepare(request, servedFor, hasBulk)
    holderOf(request)[exchangeKey] = exchange
    if (exchange.route.action === 'show' && request.query._file !== undefined) await download(exchange)
  }
  const standard = Object.entries({ ...standardActions, ...(hasBulk && { bulk }) }).map(([name, run]) => [
    name,
    (request: ControllerRequest<Row>, reply: FastifyReply) =>
      run(holderOf(request)[exchangeKey] as Exchange, reply),
  ])
  return {
    ...Object.fromEntries(standard),
    ...actions,
    before: [...(options.before ?? []), load],
    csrf: options.csrf,
    [bootCheck](site: Site, place: Place) {
      requireRoutes(definition, added, site)
      checkBulkActions(definition, servedFor(place).options, actions, place)
      closeWhenReadOnly(definition, actions, place)
      serve(place, servedFor(place))
      declareRules(site, servedFor(place).rules)
    },
  }
}
