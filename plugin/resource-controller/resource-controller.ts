import { inspect } from 'node:util'
import type { FastifyReply } from 'fastify'
import type { Site } from '../../views-runtime/site.js'
import { bootCheck } from '../controllers/check-controller.js'
import type { Action, Controller, ControllerRequest } from '../controllers/define-controller.js'
import { definitionOf } from '../models/definition.js'
import type { Model } from '../models/model.js'
import type { Row } from '../models/store.js'
import { recordActions } from '../routing/standard-actions.js'
import { requireRoutes, splitOverrides } from './check-overrides.js'
import { InvalidResourceController } from './errors.js'
import { type Exchange, openExchange } from './exchange.js'
import { buildRecord, findRecord } from './load-record.js'
import type { ResourceControllerOptions } from './options.js'
import { renderForm } from './pages.js'
import { index, show } from './read-actions.js'
import { destroy, save } from './write-actions.js'

type StandardAction = (exchange: Exchange, reply: FastifyReply) => Promise<unknown>

const standardActions: Readonly<Record<string, StandardAction>> = {
  index,
  show,
  new: (exchange) => renderForm(exchange, 'new'),
  create: save,
  edit: (exchange) => renderForm(exchange, 'edit'),
  update: save,
  destroy,
}

/** Gives any action its record, if it has one, and answers 403 unless the user may run it. */
async function prepare(exchange: Exchange): Promise<void> {
  const { route, request } = exchange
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
    [bootCheck]: (site: Site) => requireRoutes(definition, added, site),
  }
}
