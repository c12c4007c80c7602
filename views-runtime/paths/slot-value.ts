import type { Scope } from '../core/scope.js'
import type { Slot } from '../core/target.js'
import type { Visit } from '../core/visit.js'
import { keyParam } from '../records/key.js'
import { type AssociationDescription, modelOf, tieBetween } from '../records/model.js'
import { isPersisted } from '../records/subject.js'
import { fieldOf, toParam } from './to-param.js'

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
    const tie = model && tieBetween(model, slot, parent)
    const key = fieldOf(record, tie?.foreignKey ?? slot.param)
    const own = tie
      ? tiedValue(record, slot, tie, (tie.kind === 'belongsTo' ? tie.target : parent)?.key)
      : toParam(key)
    const value = own ?? toParam(associationOf(record, slot, tie), slot.field)
    // A saved record without a parent does not belong to the request's.
    if (value !== undefined || (key === null && isPersisted(record))) return value
  }
  return surroundingValue(scope, slot)
}

/** The foreign key stands for the parent only where it refers to the column that the path names it by. */
function tiedValue(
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
