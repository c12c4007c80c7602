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
import { type Action as ActionValue, appAction } from './actions/action.js'
import { builtInActions } from './actions/built-in.js'
import { download } from './actions/download.js'
import { renderForm } from './actions/pages.js'
import { perform } from './actions/perform.js'
import { save } from './actions/save.js'
import { InvalidResourceController } from './errors.js'
import { type Exchange, openExchange } from './exchange.js'
import { declareImport, importSheet } from './import/import-action.js'
import { bulk } from './lists/bulk.js'
import { bulkActionNames, checkBulkActions, unlistedActions } from './lists/bulk-actions.js'
import { index } from './lists/index-action.js'
import { show } from './lists/related.js'
import { buildRecord, findRecord } from './load-record.js'
import type { ResourceAction, ResourceControllerOptions } from './options.js'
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
}

/** The standard actions that write, each with the page that has its form. */
const writes = {
  create: ['create', 'new'],
  update: ['update', 'edit'],
  destroy: ['destroy'],
  restore: ['restore'],
  purge: ['purge'],
}

/** An action of the app's own may write elsewhere, so it stays open. */
function closeWhenReadOnly(definition: Definition, own: Row, { targets }: Place): void {
  for (const action of Object.entries(writes).flatMap(([write, all]) => (write in own ? [] : all))) {
    const target = targets.get(action)
    if (target && !(action in own)) target.isClosed = () => definition.isReadOnly
  }
}

/** The actions that are values: the built-in ones that no function of the app's replaces, and the option `actions`. */
function actionValues(
  definition: Definition,
  { actions = {} }: ResourceControllerOptions,
  functions: Row,
): Map<string, ActionValue> {
  const own = Object.entries(actions).map(([name, action]) => appAction(name, action))
  const clash = own.find(
    ({ name }) => name in functions || Object.hasOwn(standardActions, name) || name === 'bulk',
  )
  if (clash)
    throw new InvalidResourceController(
      definition.name,
      `"${clash.name}" in its actions has the name of another action.`,
    )
  const builtIn = builtInActions(definition).filter(({ name }) => !(name in functions))
  // One that takes the place of a built-in one acts on the same records, and needs the same right.
  const replacing = own.map((action) => {
    const { standsFor, isForTrashed } = builtIn.find(({ name }) => name === action.name) ?? {}
    return { ...action, standsFor, isForTrashed }
  })
  return new Map([...builtIn, ...replacing].map((action) => [action.name, action]))
}

/** A built-in action exists only where a route leads to it. One of the app's own may be a bulk action instead. */
function declareActions(
  values: ReadonlyMap<string, ActionValue>,
  options: ResourceControllerOptions,
  place: Place,
): void {
  for (const [name, action] of values)
    if (place.targets.has(name) || Object.hasOwn(options.actions ?? {}, name)) place.actions.set(name, action)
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
  Schemas = Record<never, never>,
>(
  model: Model<Resource, Column, Association, Field>,
  overrides?: NoInfer<Omit<ResourceControllerOptions<Resource, Column, Association, Field>, 'actions'>> & {
    readonly actions?: { readonly [Name in keyof Schemas]: ResourceAction<NoInfer<Resource>, Schemas[Name]> }
  } & {
    readonly [Name in Key]: Name extends keyof ResourceControllerOptions ? unknown : Action<NoInfer<Resource>>
  },
): Controller<Resource> {
  const definition = definitionOf(model)
  if (!definition) {
    throw new InvalidResourceController(inspect(model, { depth: -1 }), 'it takes the result of defineModel.')
  }
  const [options, actions] = splitOverrides(definition, (overrides ?? {}) as Row)
  const values = actionValues(definition, options, actions)
  const added = Object.keys(actions).filter(
    (name) => !Object.hasOwn(standardActions, name) && name !== 'destroy',
  )
  const hasBulk = options.bulkActions !== undefined && !('bulk' in actions)
  const exchanges = new WeakMap<object, Exchange>()
  const standard = Object.entries({
    ...standardActions,
    ...Object.fromEntries(
      Array.from(values, ([name, value]) => [name, (exchange: Exchange) => perform(exchange, value)]),
    ),
    ...(hasBulk && { bulk }),
    ...(options.import && { import: importSheet }),
  }).map(([name, run]) => [name, (request: object) => run(exchanges.get(request) as Exchange)] as const)
  const bound = <T>(step: T): T => (typeof step === 'function' ? step.bind(options) : step)
  const steps = { scope: bound(options.scope), fields: bound(options.fields), permit: bound(options.permit) }
  const rulesAt = (place: Place): Rules => ({
    definition,
    place,
    ...steps,
    bulkActions: bulkActionNames(options),
  })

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
      // An app may take all of a controller's routes away. A function is still checked, since it may be a misspelt step.
      requireRoutes(definition, [...added, ...(place.targets.size > 0 ? unlistedActions(options) : [])], site)
      declareActions(values, options, place)
      if (options.import) declareImport(definition, options, place)
      requireNoRoutedStep(definition, options, place)
      checkBulkActions(definition, options, actions, place)
      closeWhenReadOnly(definition, { ...actions, ...options.actions }, place)
      place.hasStandardIndex = !('index' in actions)
      place.fieldGroups = options.fieldGroups
      serve(place, servedAt(site, place))
      declareRules(site, rulesAt(place))
    },
  } as Controller<Resource>
}
