import type { Place } from '../../views-runtime/core/place.js'
import type { ActionRoute } from '../../views-runtime/core/route.js'
import type { Scope } from '../../views-runtime/core/scope.js'
import { handleScope } from '../../views-runtime/handle/handle.js'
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
import { optionsIn } from './check-overrides.js'
import { findParent } from './find-parent.js'
import type { ResourceControllerOptions } from './options.js'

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
  /** The columns that have one value in all of those rows. */
  readonly fixed: Row
}

export async function openExchange(
  definition: Definition,
  given: ResourceControllerOptions,
  request: ControllerRequest<Row>,
): Promise<Exchange> {
  const scope = (request.r as unknown as RequestHandle)[handleScope]
  const route = scope.visit.route as ActionRoute
  const options = optionsIn(scope.visit.site, given)
  await tableFacts(definition)
  const { parent, keys } = await findParent(
    definition,
    scope.visit,
    options.findParent?.bind(options, request),
  )
  const where = options.scope ? await options.scope(request) : {}
  const filters = [...filtersOf(definition.name, keys), ...(await criteriaOf(definition, where))]
  const scoped: Row = fixedValues(definition, where)
  // A scope on one record's key does not make that the key of every new one.
  if (definition.key.length === 1) delete scoped[definition.key[0] as string]
  const fixed = { ...fixedValues(definition, keys), ...scoped }
  const visit = scope.visit as RequestVisit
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
    fixed,
  }
}

/** Names and paths may read associations of the record, as they do in a view. `reader` is what remembers them. */
export async function asView<T>(
  { visit, scope, parent }: Exchange,
  reader: unknown,
  work: () => T,
): Promise<T> {
  return withPreloading(visit, reader, { resource: scope.record, parent }, (preloaded) =>
    readingFrom(preloaded, work),
  )
}
