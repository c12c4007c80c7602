import type { Place } from '../../views-runtime/core/place.js'
import type { ActionRoute } from '../../views-runtime/core/route.js'
import type { Scope } from '../../views-runtime/core/scope.js'
import { handleScope } from '../../views-runtime/handle/handle.js'
import { merged } from '../../views-runtime/objects.js'
import { hasOwnViews } from '../../views-runtime/rendering/find-view.js'
import { whereIfAny } from '../access/allowed-rows.js'
import type { ControllerRequest } from '../app/controllers/define-controller.js'
import type { RequestHandle } from '../controllers/request-handle.js'
import type { Definition } from '../models/definition.js'
import { readingFrom } from '../models/preloading/preloaded.js'
import { criteriaOf, fixedValues } from '../models/reading/criteria.js'
import { tableFacts } from '../models/table-facts.js'
import { filtersOf } from '../models/where.js'
import { withPreloading } from '../requests/preload.js'
import type { RequestVisit } from '../requests/request-visit.js'
import type { Criterion } from '../stores/joins/criterion.js'
import type { Row } from '../stores/store.js'
import { findParent, type Parentage } from './find-parent.js'
import type { ResourceControllerOptions } from './options.js'
import type { Served } from './served.js'

/** One request to a resource controller, and the rows that it is confined to. */
export interface Exchange {
  readonly definition: Definition
  readonly options: ResourceControllerOptions
  readonly request: ControllerRequest<Row>
  readonly visit: RequestVisit
  readonly scope: Scope
  readonly place: Place
  readonly route: ActionRoute
  readonly parent: object | undefined
  /** What the parent and the `scope` step ask of a row. */
  readonly filters: readonly Criterion[]
  /** Those, and that no parent of the row is hidden. */
  readonly bounds: readonly Criterion[]
  /** The columns that have one value in all of those rows. */
  readonly fixed: Row
}

/** As in CanCanCan, a new record starts with the values that the rule for creating it insists on. */
function ruledValues({ access, ability }: RequestVisit, definition: Definition, place: ActionRoute): Row {
  if (!access.isStrict || !ability || (place.action !== 'new' && place.action !== 'create')) return {}
  return fixedValues(definition, whereIfAny({ ability, place }, 'create') ?? {})
}

export async function openExchange(
  { options, rules }: Served,
  request: ControllerRequest<Row>,
): Promise<Exchange> {
  const scope = (request.r as unknown as RequestHandle)[handleScope]
  const route = scope.visit.route as ActionRoute
  const visit = scope.visit as RequestVisit
  const { access } = visit
  const { definition } = rules
  await tableFacts(definition)
  const { parent, keys }: Parentage =
    route.parents.length > 0
      ? await findParent(definition, visit, options.findParent?.bind(options, request))
      : { keys: {} }
  const where = rules.scope ? await access.scopeOf(rules) : undefined
  // Here a fault in `fields` is an error, where elsewhere it only hides all.
  if (rules.fields) await access.namesIn(rules.fields)
  if (visit.needsOpenFields) await visit.loadOpenFields()
  // A `scope` that gives nothing is an error, and never means all rows.
  const filters = [
    ...filtersOf(definition.name, keys),
    ...(rules.scope ? await criteriaOf(definition, where) : []),
  ]
  const scoped: Row = merged(ruledValues(visit, definition, route), where && fixedValues(definition, where))
  // A scope on one record's key does not make that the key of every new one.
  if (definition.key.length === 1) delete scoped[definition.key[0] as string]
  const fixed = merged(fixedValues(definition, keys), scoped)
  return {
    definition,
    options,
    request,
    visit,
    scope,
    place: scope.place as Place,
    route,
    parent,
    filters,
    bounds: access.isStrict
      ? [...filters, ...(await access.belowVisibleParents(definition, route))]
      : filters,
    fixed,
  }
}

/** Names and paths may read associations of the record, as they do in a view. `reader` is what remembers them. */
export function asView<T>(
  { visit, scope, parent }: Exchange,
  reader: unknown,
  work: () => T,
): T | Promise<T> {
  return withPreloading(visit, reader, { resource: scope.record, parent }, (preloaded) =>
    readingFrom(preloaded, work),
  )
}

/** An option that may be given as a step. */
export async function settingOf<Name extends 'columns' | 'tabs' | 'bulkActions' | 'csv' | 'related'>(
  { options, request }: Pick<Exchange, 'options' | 'request'>,
  name: Name,
): Promise<Exclude<ResourceControllerOptions[Name], (...values: never) => unknown>> {
  const given: unknown = options[name]
  return typeof given === 'function' ? given.call(options, request) : (given as never)
}

/** Whether nothing of the app's sees the records of a page, so that only what the default views show need be read. */
export function isPlainPage({
  options,
  place,
  visit,
}: Pick<Exchange, 'options' | 'place' | 'visit'>): boolean {
  const { site, server } = visit
  return (
    !options.locals &&
    !options.include &&
    server.app.options.autoPreload !== false &&
    !hasOwnViews(site.views, place)
  )
}
