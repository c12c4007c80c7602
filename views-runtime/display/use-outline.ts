import { isAllowed } from '../core/ability.js'
import { buttonActions, type Place, type Target } from '../core/place.js'
import type { ActionPattern } from '../core/registry.js'
import type { ActionRoute } from '../core/route.js'
import { otherScope, placeOfScope, resourceNameOf, type Scope } from '../core/scope.js'
import type { Site } from '../core/site.js'
import { returnParams, returnPath } from '../paths/current-path.js'
import { openPath, recordPath } from '../paths/open-path.js'
import { isPersisted } from '../records/subject.js'
import { useScope } from '../rendering/current-scope.js'
import { hasOwnView } from '../rendering/find-view.js'
import { groupFields, type ResourceNames, resourceNames } from '../texts/labels.js'
import { text } from '../texts/translate.js'
import { shownFields, summaryFields } from './columns.js'

interface OutlineLink {
  readonly label: string
  readonly href: string
}

/** What a view that serves any resource needs to know of the current one. Links are those open to the user. */
export interface Outline {
  /** Values for texts such as `title_edit`. */
  readonly names: ResourceNames
  /** The record's fields that a page may show. */
  readonly fields: readonly string[]
  /** The same under their headings. Those that are in no group come first, without a label. */
  readonly groups: readonly { readonly label?: string; readonly fields: readonly string[] }[]
  /** Up to four of those, for a list. */
  readonly summary: readonly string[]
  /** The pages above this one, from the top: the parent, the index, the record. */
  readonly trail: readonly OutlineLink[]
  /** The resources that are nested in the record. */
  readonly nested: readonly OutlineLink[]
  /** The controller's `actions` that the user may run: on the record, or else on the collection. */
  readonly actions: readonly ActionPattern[]
  /** The page that the person has come from and will go back to, such as a filtered list. */
  readonly returnTo: string | undefined
  /** The current page, as a `_return` that leads back to it. Undefined for an index without a query. */
  readonly here: string | undefined
  /** Whether the app has a `_list_item` of its own here. */
  readonly hasListItem: boolean
}

function link(label: string, href: string | undefined): OutlineLink[] {
  return href === undefined ? [] : [{ label, href }]
}

function trailOf(scope: Scope, place: Place, parent: object | undefined): OutlineLink[] {
  const { visit, record } = scope
  const action = visit.route?.action
  const { plural, name } = resourceNames(visit, place, record)
  const parentPlace =
    parent && visit.site.place(resourceNameOf(otherScope(scope, parent)) ?? '', place.context)
  const isBelowRecord = action !== 'show' && record !== undefined && isPersisted(record)
  return [
    ...(parentPlace ? link(resourceNames(visit, parentPlace, parent).name, recordPath(scope, parent)) : []),
    ...(action === 'index' ? [] : link(plural, openPath(scope, place, 'index'))),
    ...(isBelowRecord ? link(name, openPath(scope, place, 'show')) : []),
  ]
}

const nestedRoutes = new WeakMap<Place, readonly ActionRoute[]>()

/** The routes into the resources that are nested in a place's, the best first. */
function nestedRoutesOf({ routes }: Site, place: Place): readonly ActionRoute[] {
  const { resource, context } = place
  const found =
    nestedRoutes.get(place) ??
    ['index', 'show', 'new'].flatMap((action) =>
      routes
        .filter(
          (route) => route.action === action && !route.record && route.parents.at(-1)?.resource === resource,
        )
        .toSorted((a, b) => Number(b.context === context) - Number(a.context === context)),
    )
  nestedRoutes.set(place, found)
  return found
}

/** One link for each resource: in the current context where it has that, and to `new` where it has no index. */
function nestedIn(scope: Scope, outer: Place): OutlineLink[] {
  const { visit, record } = scope
  const links = new Map<string, OutlineLink>()
  for (const route of record ? nestedRoutesOf(visit.site, outer) : []) {
    const place = visit.site.place(route.resource, route.context)
    const params = { [route.parents.at(-1)?.param as string]: record }
    const href = openPath(otherScope(scope, route.resource), place, route.action, params)
    if (href === undefined || links.has(route.resource)) continue
    const names = resourceNames(visit, place)
    const label =
      { index: names.plural, show: names.singular }[route.action] ?? text(visit, place, 'title_new', names)
    links.set(route.resource, { label, href })
  }
  return [...links.values()]
}

/** The outline of the current resource and record. `parent` is the local of that name, for the trail. */
export function useOutline(parent?: object): Outline {
  const scope = useScope()
  const { visit, record } = scope
  const place = placeOfScope(scope)
  // Getters, because every row of a list asks, and needs only a part.
  return {
    get names() {
      return resourceNames(visit, place, record)
    },
    get fields() {
      return record ? [...shownFields(visit, record).keys()] : []
    },
    get groups() {
      const names = record ? [...shownFields(visit, record).keys()] : []
      const groups = groupFields(visit, place, names)
      const others = names.filter((name) => !groups.some(({ fields }) => fields.includes(name)))
      return others.length > 0 ? [{ fields: others }, ...groups] : groups
    },
    get summary() {
      return record ? summaryFields(visit, record, [visit.route?.parents.at(-1)?.param]) : []
    },
    get trail() {
      return trailOf(scope, place, parent)
    },
    get nested() {
      return nestedIn(scope, place)
    },
    get actions() {
      const names = buttonActions(place, record !== undefined)
      return names.filter((name) => isAllowed(scope, place.targets.get(name) as Target))
    },
    get returnTo() {
      return returnPath(visit)
    },
    get here() {
      return returnParams(visit)?._return
    },
    get hasListItem() {
      return hasOwnView(visit.site.views, place, '_list_item')
    },
  }
}
