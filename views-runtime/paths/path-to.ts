import { MissingPathParamError } from '../core/errors.js'
import type { Slot, Target, TargetRoute } from '../core/place.js'
import { placeName } from '../core/place.js'
import type { Params, ParamValues } from '../core/route.js'
import type { Scope, Visit } from '../core/scope.js'
import { keyParam } from '../records/key.js'
import { type AssociationDescription, modelOf, parentAssociation } from '../records/model.js'
import { isPersisted } from '../records/subject.js'
import { checkParams, fieldOf, queryAndFragment, toParam, toPathParam } from './params.js'

/** Chooses among the routes to an action. If none can be filled it returns the first, whose error then explains why. */
export function chooseRoute(
  scope: Scope,
  { routes }: Pick<Target, 'routes'>,
  given: Params | undefined,
): TargetRoute {
  checkParams(given)
  return routes.length === 1 ? (routes[0] as TargetRoute) : bestRoute(scope, routes, given)
}

function bestRoute(scope: Scope, routes: readonly TargetRoute[], given: Params | undefined): TargetRoute {
  let best = routes[0] as TargetRoute
  const currentParams = scope.visit.route?.params ?? []
  let bestUsed = -1
  let bestShared = -1
  for (const candidate of routes) {
    if (contradictsDefaults(candidate, given)) continue
    const used = given === undefined ? 0 : usedParams(candidate, given).length
    const shared = candidate.route.params.filter(
      (param) => param !== 'format' && currentParams.includes(param),
    ).length
    const isBetter = used > bestUsed || (used === bestUsed && shared > bestShared)
    if (!isBetter || !candidate.route.fits(valuesFor(scope, candidate, given))) continue
    best = candidate
    bestUsed = used
    bestShared = shared
  }
  return best
}

/** The same for a form. Among equals it takes the route that is nested least, because a parent in the path fixes a field. */
export function chooseFormRoute(scope: Scope, target: Target, given: Params | undefined): TargetRoute {
  // The GET of an action that is a value only shows this form.
  const writing = target.place.actions.has(target.action)
    ? target.routes.filter(({ route }) => route.methods.at(-1) !== 'GET')
    : []
  const sending = writing.length > 0 ? writing : target.routes
  const chosen = chooseRoute(scope, { routes: sending }, given)
  if (chosen.route.parents.length === 0) return chosen
  const routes = sending.toSorted((a, b) => a.route.parents.length - b.route.parents.length)
  return chooseRoute(scope, { routes }, given)
}

export function pathOf(scope: Scope, chosen: TargetRoute, given: Params | undefined): string {
  const { route, slots } = chosen
  const values = valuesFor(scope, chosen, given)
  const missing = slots.find(({ needsValue }, index) => needsValue && values[index] === undefined)?.param
  if (missing !== undefined)
    throw new MissingPathParamError(`${placeName(route)}#${route.action}`, route.path, missing, missing)
  const path = route.fill(values)
  return given === undefined ? path : path + queryAndFragment(given, usedParams(chosen, given))
}

export function pathTo(scope: Scope, target: Target, given: Params | undefined): string {
  return pathOf(scope, chooseRoute(scope, target, given), given)
}

function valuesFor(scope: Scope, { slots }: TargetRoute, given: Params | undefined): ParamValues {
  return slots.map((slot) => {
    const value = given?.[slot.param]
    return value === undefined ? slotValue(scope, slot) : toPathParam(value, slot.field)
  })
}

/** The given params that the path itself expresses. */
function usedParams({ route }: TargetRoute, given: Params): string[] {
  return Object.keys(given).filter((name) => {
    const value = given[name]
    if (value === undefined || value === null) return false
    return (
      route.params.includes(name) ||
      (Object.hasOwn(route.defaults, name) && route.defaults[name] === toParam(value))
    )
  })
}

function contradictsDefaults({ route }: TargetRoute, given: Params | undefined): boolean {
  if (given === undefined) return false
  return Object.entries(route.defaults).some(
    ([name, value]) => !route.params.includes(name) && (toParam(given[name]) ?? value) !== value,
  )
}

type RecordSlot = Slot & { readonly role: 'record' | 'parent' }

/** The value of a path param that was not given: from the subject, or else from the request. */
export function slotValue(scope: Scope, slot: Slot): string | undefined {
  const { record, visit } = scope
  switch (slot.role) {
    case 'record':
      if (record === undefined) return surroundingValue(scope, slot)
      return (
        toParam(record, slot.field) ?? (record === visit.scope.record ? requestedId(visit, slot) : undefined)
      )
    case 'parent':
      return parentValue(scope, slot)
    case 'field':
      return (record && toParam(fieldOf(record, slot.param))) ?? requestedValue(visit, slot.param)
    case 'setting':
      return slot.param === 'format' ? undefined : requestedValue(visit, slot.param)
  }
}

function parentValue(scope: Scope, slot: RecordSlot): string | undefined {
  const { record } = scope
  if (record !== undefined) {
    const model = modelOf(record)
    const parent = scope.visit.site.models.get(slot.resource)
    const tie = model && parentAssociation(model, slot, parent)
    const key = fieldOf(record, tie?.foreignKey ?? slot.param)
    const own = tie
      ? foreignKeyValue(record, slot, tie, (tie.kind === 'belongsTo' ? tie.target : parent)?.key)
      : toParam(key)
    const value = own ?? toParam(associationOf(record, slot, tie), slot.field)
    // A saved record without a parent does not belong to the request's.
    if (value !== undefined || (key === null && isPersisted(record))) return value
  }
  return surroundingValue(scope, slot)
}

/** The foreign key stands for the parent only where it refers to the column that the path names it by. */
function foreignKeyValue(
  record: object,
  { param, field }: RecordSlot,
  { foreignKey, references }: AssociationDescription,
  parentKey: readonly string[] = [],
): string | undefined {
  if (field !== 'id') return toParam(fieldOf(record, field === references ? foreignKey : param))
  const value = fieldOf(record, foreignKey) ?? null
  return value !== null && parentKey.length === 1 && parentKey[0] === references
    ? keyParam([value])
    : undefined
}

/** `comment.photo`, for the param `photo_id`. */
function associationOf(
  record: object,
  { param, field }: RecordSlot,
  tie: AssociationDescription | undefined,
): object | undefined {
  const name = tie?.kind === 'belongsTo' ? tie.name : param.slice(0, -field.length - 1)
  const model = modelOf(record)
  const value = model?.associations?.has(name) ? model.peek(record, name) : fieldOf(record, name)
  return typeof value === 'object' && value !== null ? value : undefined
}

/** The nearest record of the slot's resource: that of a view around this one, or else the request's. */
function surroundingValue(scope: Scope, slot: RecordSlot): string | undefined {
  const { visit } = scope
  for (let around: Scope | undefined = scope; around; around = around.outer) {
    const { record, place, names } = around
    if (record === undefined || !(place?.resource === slot.resource || names.includes(slot.resource)))
      continue
    const own = toParam(record, slot.field)
    return record === visit.scope.record ? (requestedId(visit, slot) ?? own) : own
  }
  return requestedId(visit, slot)
}

/** The request's param for a record of the slot's resource, which may be `id` here and `photo_id` there. */
function requestedId(visit: Visit, slot: RecordSlot): string | undefined {
  const slots = requestSlots(visit)
  const same =
    slots.find(
      ({ param, resource }) => param === slot.param && (resource ?? slot.resource) === slot.resource,
    ) ?? slots.findLast(({ resource, field }) => resource === slot.resource && field === slot.field)
  if (same) return visit.params[same.param]
  return slot.role === 'parent' ? visit.params[slot.param] : undefined
}

function requestedValue({ route, params }: Visit, param: string): string | undefined {
  return route === undefined || route.params.includes(param) ? params[param] : undefined
}

function requestSlots({ route, scope }: Visit): readonly Slot[] {
  const routes = route && scope.place?.targets.get(route.action)?.routes
  return routes?.find((each) => each.route === route)?.slots ?? []
}
