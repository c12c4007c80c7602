import type { StandardSchemaV1 } from '@standard-schema/spec'
import type { Lookup } from '../languages/language.js'
import type { ActionRoute } from './route.js'
import type { ClassicTemplate, View } from './view.js'

/** What views and abilities need to know of an action that is a value. */
export interface ActionTraits {
  /** The input that its form asks for. */
  readonly schema?: StandardSchemaV1
  /** For a built-in one: the right that it needs. */
  readonly standsFor?: 'update' | 'destroy'
  /** Whether it acts on trashed records. All other actions act only on those that are not. */
  readonly isForTrashed?: boolean
}

/** A resource in a context. It keeps what has been looked up there. */
export interface Place extends Lookup {
  readonly resource: string
  readonly context: string
  /** The actions that routes lead to, by name. */
  readonly targets: Map<string, Target>
  /** The actions of its resource controller that are values, by name. */
  readonly actions: Map<string, ActionTraits>
  /** Whether a resource controller's own index answers here, which the search through all resources can ask. */
  hasStandardIndex?: boolean
  /** The `fieldGroups` of its resource controller. */
  fieldGroups?: Readonly<Record<string, readonly string[]>>
  /** Finds a view by its file, as `viewAt` does. */
  views: ((file: string) => View | ClassicTemplate | false) | undefined
}

export function createPlace(resource: string, context: string): Place {
  return {
    resource,
    context,
    chain: [[resource, context], [resource], ['resources', context], ['resources']],
    targets: new Map(),
    actions: new Map(),
    views: undefined,
  }
}

/** `books::crud` */
export function placeName({ resource, context }: Pick<Place, 'resource' | 'context'>): string {
  return `${resource}::${context}`
}

/** One param of a path, and what it stands for. */
export type Slot = Role & {
  readonly param: string
  /** Whether the path requires it, and the route has no default. */
  readonly needsValue: boolean
}

type Role =
  | { readonly role: 'record' | 'parent'; readonly resource: string; readonly field: string }
  /** A `setting` (`format`, `locale`) never comes from a record, even one with a field of that name. */
  | { readonly role: 'field' | 'setting'; readonly resource?: undefined; readonly field?: undefined }

export interface TargetRoute {
  readonly route: ActionRoute
  /** In the order of `route.params`. */
  readonly slots: readonly Slot[]
  /** The verb that a link uses: GET where the route takes it. */
  readonly verb: string
}

/** An action, with the routes that lead to it. */
export interface Target {
  readonly place: Place
  readonly action: string
  /** `button_<action>` */
  readonly labelKey: string
  readonly routes: readonly TargetRoute[]
  /** Whether it acts on one saved record, as `show` does and `index` does not. */
  readonly takesRecord: boolean
  /** Set if the action may be closed to all users, as `update` is for a model on a database view. */
  isClosed?: () => boolean
}

export function addTarget(place: Place, route: ActionRoute): void {
  const { action, methods } = route
  const slots = route.params.map((param) => ({
    param,
    needsValue: route.requiredParams.includes(param) && !Object.hasOwn(route.defaults, param),
    ...roleOf(param, route),
  }))
  const verb = methods.includes('GET') ? 'GET' : (methods[0] ?? 'GET')
  const routes = [...(place.targets.get(action)?.routes ?? []), { route, slots, verb }]
  const takesRecord = routes.some(
    (each) => each.route.singular || each.slots.some((slot) => slot.resource === place.resource),
  )
  place.targets.set(action, {
    place,
    action,
    labelKey: `button_${action}`,
    routes,
    takesRecord,
  })
}

function roleOf(param: string, route: ActionRoute): Role {
  const { record, resource } = route
  if (param === record?.param) return { role: 'record', resource, field: record.field }
  const parent = route.parents.find((each) => each.param === param)
  if (parent) return { role: 'parent', resource: parent.resource, field: parent.field }
  if (param === 'format' || param === 'locale') return { role: 'setting' }
  if (!record && param === likelyRecordParam(route)) return { role: 'record', resource, field: param }
  return { role: 'field' }
}

/** In a route that `resources` did not declare, the record is `:id`, or else the param that ends the path. */
function likelyRecordParam({ params, path }: ActionRoute): string | undefined {
  return params.includes('id') ? 'id' : /\/[:*](\w+)(?:\(?\.:format\)?)?$/.exec(path)?.[1]
}

/** The actions that get a button of their own, beside those that every resource has. */
export function buttonActions({ actions, targets }: Place, takesRecord: boolean): string[] {
  return [...actions.keys()].filter(
    (name) => name !== 'destroy' && targets.get(name)?.takesRecord === takesRecord,
  )
}
