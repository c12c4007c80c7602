import { isAllowed } from '../../views-runtime/core/ability.js'
import { placeName } from '../../views-runtime/core/place.js'
import type { ActionRoute, RecordParam } from '../../views-runtime/core/route.js'
import type { Target } from '../../views-runtime/core/target.js'
import type { Visit } from '../../views-runtime/core/visit.js'
import type { Definition } from '../models/definition.js'
import { RecordNotFound } from '../models/errors.js'
import { criteriaOf } from '../models/reading/criteria.js'
import { selectRecords } from '../models/reading/select-records.js'
import { whereParam, whereRecord } from '../models/reading/where-key.js'
import type { Criterion } from '../stores/joins/criterion.js'
import { countJoined } from '../stores/joins/joined-queries.js'
import type { Row } from '../stores/store.js'
import type { Access } from './access.js'
import { allowedRows, allowsNone, type Question } from './allowed-rows.js'
import { ForbiddenError } from './errors.js'

// How `strictAccess` lets a request through to an action.

export type AccessVisit = Visit & { readonly access: Access }

export function forbidden({ route }: Visit): Error {
  return new ForbiddenError(`${placeName(route as ActionRoute)}#${route?.action}`)
}

/** The route's own resource is asked about in the route's own context. */
export function routeQuestion({ ability, route }: Visit, definition: Definition): Question | undefined {
  return ability && { ability, definition, place: route as ActionRoute }
}

export async function isAmongRows(
  definition: Definition,
  record: Row,
  rows: readonly Criterion[],
): Promise<boolean> {
  return (
    rows.length === 0 ||
    (await countJoined(definition.store, [...rows, ...whereRecord(definition, record)])) > 0
  )
}

/** Someone who may run the action on no record learns nothing from a 403, and so gets that whether there is one or not. */
export function refuseOutright(visit: Visit): void {
  const { ability } = visit
  const route = visit.route as ActionRoute
  if (ability && allowsNone({ ability, place: route }, route.action)) throw forbidden(visit)
}

/** Answers 403 for a record on which the action is forbidden, and 404 where the user may not see it either. */
export async function admitRecord(visit: AccessVisit, definition: Definition, record: Row): Promise<void> {
  const { action } = visit.route as ActionRoute
  const question = routeQuestion(visit, definition)
  if (!question) return
  const mayRun = await visit.access.allows(question, action, record)
  if (mayRun && !question.ability.where) return
  const isAmongAllowed = async (...actions: string[]): Promise<boolean> =>
    isAmongRows(definition, record, await allowedRows(question, actions, whereRecord(definition, record)))
  if (!(await isAmongAllowed('index', 'show')) && !(mayRun && (await isAmongAllowed(action))))
    throw new RecordNotFound(definition.name)
  if (!mayRun) throw forbidden(visit)
}

/** Answers 404 unless each of these params stands for a visible record. */
export async function admitParents(
  { site, params, access }: AccessVisit,
  parents: readonly RecordParam[],
): Promise<void> {
  for (const { param, resource, field } of access.isStrict ? parents : []) {
    const definition = site.models.get(resource) as Definition | undefined
    if (!definition || params[param] === undefined) continue
    const where = [...whereParam(definition, field, params[param]), ...(await access.sight(definition))]
    if ((await countJoined(definition.store, where)) === 0) throw new RecordNotFound(resource)
  }
}

/** For a route that no resource controller serves. Without a model, the record is the one that a hook has assigned. */
export async function admitRoute(visit: AccessVisit): Promise<void> {
  const { site, params, access } = visit
  const route = visit.route as ActionRoute
  const definition = site.models.get(route.resource) as Definition | undefined
  const named =
    definition && route.record && params[route.record.param] !== undefined ? route.record : undefined
  if (named) refuseOutright(visit)
  else if (!isAllowed(visit.scope, visit.scope.place?.targets.get(route.action) as Target))
    throw forbidden(visit)
  await admitParents(visit, route.parents)
  if (!definition || !named) return
  const where = [
    ...whereParam(definition, named.field, params[named.param]),
    ...(await criteriaOf(definition, await access.scopeOf(access.rulesOf(definition)))),
    ...(await access.belowVisibleParents(definition, {
      ...route,
      parents: [],
      shallowParents: [...route.shallowParents, ...route.parents],
    })),
  ]
  const [record] = await selectRecords(definition, { where, limit: 1 })
  if (!record) throw new RecordNotFound(route.resource)
  await admitRecord(visit, definition, record)
}
