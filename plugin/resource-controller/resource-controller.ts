import { inspect } from 'node:util'
import type { FastifyReply } from 'fastify'
import type { Place } from '../../views-runtime/core/place.js'
import type { Site } from '../../views-runtime/core/site.js'
import { bootCheck } from '../app/controllers/check-controller.js'
import type { Action, Controller, ControllerRequest } from '../app/controllers/define-controller.js'
import { type Definition, definitionOf } from '../models/definition.js'
import { ReadOnlyModel } from '../models/errors.js'
import type { Model } from '../models/model.js'
import { recordActions } from '../routing/standard-actions.js'
import type { Row } from '../stores/store.js'
import { renderForm } from './actions/pages.js'
import { index, show } from './actions/read-actions.js'
import { destroy, save } from './actions/write-actions.js'
import { optionsIn, requireRoutes, splitOverrides } from './check-overrides.js'
import { InvalidResourceController } from './errors.js'
import { type Exchange, openExchange } from './exchange.js'
import { buildRecord, findRecord } from './load-record.js'
import type { ResourceControllerOptions } from './options.js'
import { serve } from './served.js'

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

/** Gives any action its record, if it has one, and answers 403 unless the user may run it. */
async function prepare(exchange: Exchange): Promise<void> {
  const { definition, place, route, request } = exchange
  if (place.targets.get(route.action)?.isClosed?.()) throw new ReadOnlyModel(definition.name)
  const isNew = route.action === 'new' || route.action === 'create'
  const takesRecord = route.record || route.singular || recordActions.includes(route.action)
  if (takesRecord && !isNew) request.r.resource = await findRecord(exchange)
  request.r.authorize()
  if (isNew) request.r.resource = await buildRecord(exchange)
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
  const exchanges = new WeakMap<object, Exchange>()

  const load = async (request: ControllerRequest<Row>): Promise<void> => {
    const exchange = await openExchange(definition, options, request)
    exchanges.set(request, exchange)
    await prepare(exchange)
  }
  const standard = Object.entries(standardActions).map(([name, run]) => [
    name,
    (request: object, reply: FastifyReply) => run(exchanges.get(request) as Exchange, reply),
  ])
  return {
    ...Object.fromEntries(standard),
    ...actions,
    before: [...(options.before ?? []), load],
    csrf: options.csrf,
    [bootCheck](site: Site, place: Place) {
      requireRoutes(definition, added, site)
      closeWhenReadOnly(definition, actions, place)
      const standardActions = new Set(standard.map(([, action]) => action))
      serve(place, { definition, options: optionsIn(site, options), standardActions })
    },
  }
}
