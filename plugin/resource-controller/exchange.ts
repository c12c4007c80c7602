import type { Place } from '../../views-runtime/core/place.js'
import type { ActionRoute } from '../../views-runtime/core/route.js'
import type { Scope } from '../../views-runtime/core/scope.js'
import { hasOwnViews } from '../../views-runtime/rendering/find-view.js'
import { RouteAccess } from '../access/route-access.js'
import { ruledValues } from '../access/route-writer.js'
import type { Rules } from '../access/rules.js'
import type { ControllerRequest } from '../app/define-controller.js'
import type { Definition } from '../models/definition.js'
import { fixedValues } from '../models/reading/criteria.js'
import { tableFacts } from '../models/table-facts.js'
import { filtersOf } from '../models/where.js'
import { readingAsView } from '../requests/preload.js'
import type { RequestVisit } from '../requests/request-visit.js'
import type { Row } from '../stores/store.js'
import { findParent } from './find-parent.js'
import type { ResourceControllerOptions } from './options.js'
import { isStandard, type Served } from './served.js'

/** One request to a resource controller, and the rows that it is confined to. */
export interface Exchange {
  readonly definition: Definition
  readonly options: ResourceControllerOptions
  readonly rules: Rules
  readonly request: ControllerRequest<Row>
  readonly visit: RequestVisit
  readonly scope: Scope
  readonly place: Place
  readonly route: ActionRoute
  readonly parent: object | undefined
  /** What a child of that parent holds: `{ book_id: 3 }`. */
  readonly parentKeys: Row
  /** Those below the parent and in the `scope`, with the ability's say about them. */
  readonly rows: RouteAccess
  /** The columns that have one value in all of those rows. */
  readonly fixed: Row
}

export async function openExchange(
  { options, rules, definition }: Served,
  request: ControllerRequest<Row>,
  visit: RequestVisit,
): Promise<Exchange> {
  const { access, scope } = visit
  const route = visit.route as ActionRoute
  const place = scope.place as Place
  await tableFacts(definition)
  const { parent, keys } = await findParent(definition, access, options.findParent?.bind(options, request))
  const inScope = await access.scopeCriteria(definition, rules)
  // Here a fault in `fields` is an error, where elsewhere it only hides all.
  await access.namesIn(rules.fields)
  await visit.loadOpenFields()
  const bounds = [
    ...filtersOf(definition.name, keys),
    ...inScope,
    ...(await access.belowVisibleParents(definition, route)),
  ]
  const isNew = route.action === 'new' || route.action === 'create'
  return {
    definition,
    options,
    rules,
    request,
    visit,
    scope,
    place,
    route,
    parent,
    parentKeys: keys,
    rows: new RouteAccess(
      access,
      definition,
      bounds,
      place.actions.get(route.action)?.isForTrashed ? 'only' : undefined,
    ),
    fixed: { ...fixedValues(definition, keys), ...(await ruledValues(access, rules, isNew)) },
  }
}

/** Names and paths may read associations of the record, as they do in a view. `reader` is what remembers them. */
export function asView<T>({ visit, scope, parent }: Exchange, reader: unknown, work: () => T): Promise<T> {
  return readingAsView(visit, reader, { resource: scope.record, parent }, work)
}

/** An option that may be given as a step. */
export async function settingOf<Name extends 'columns' | 'tabs' | 'bulkActions' | 'csv' | 'related'>(
  { options, request }: Pick<Exchange, 'options' | 'request'>,
  name: Name,
): Promise<Exclude<ResourceControllerOptions[Name], (...values: never) => unknown>> {
  const given: unknown = options[name]
  return typeof given === 'function' ? given.call(options, request) : (given as never)
}

/** The steps that run before there is a record. */
const earlySteps = ['scope', 'fields', 'findParent']

/**
 * The app's own code gets whole records. Only a resource without any, with no view, step, action or `include` of its own,
 * reads no more than the default pages need.
 */
export function readsWholeRecords({ options, place, visit, route }: Exchange): boolean {
  const isStep = ([name, value]: [string, unknown]): boolean =>
    typeof value === 'function' && !earlySteps.includes(name)
  return (
    Object.entries(options).some(isStep) ||
    options.include !== undefined ||
    Object.hasOwn(options.actions ?? {}, route.action) ||
    !isStandard(visit, place, route.action) ||
    hasOwnViews(visit.site.views, place) ||
    visit.server.app.options.autoPreload === false
  )
}
