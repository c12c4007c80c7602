import { BoundedCache } from '../bounded-cache.js'
import type { FieldTypes } from '../fields/types/registry.js'
import type { Catalog } from '../languages/catalog.js'
import type { ModelDescription } from '../records/model.js'
import { createNameFinder, type NameFinder } from '../records/subject.js'
import type { Inflector } from '../words/inflector.js'
import type { FormType } from './form-type.js'
import { addTarget, createPlace, type Place, placeName } from './place.js'
import type { ActionPattern, TextPattern } from './registry.js'
import { type ActionRoute, leadsToAction, type Params, type Route } from './route.js'
import type { ViewSet } from './view.js'

export interface NavigationEntry {
  /** An action, with its resource: `properties::search#index`. */
  readonly to: ActionPattern
  readonly params?: Params
  /** The label, as it is. */
  readonly label?: string
  /** The text that labels the entry, in place of `menu_<action>`. */
  readonly labelKey?: TextPattern
  /** As on a link. `false` signs out without a question. */
  readonly confirm?: boolean | string
  /** The name of a Lucide icon, such as `shopping-cart`, or the markup of an `<svg>`. */
  readonly icon?: string
  /** The heading that it stands under. The text `menu_group_<group>` translates it. */
  readonly group?: string
  /** Whether it goes to the end of the menu. By default the entries of `sessions` do. */
  readonly last?: boolean
}

export interface Brand {
  /** Shown above the menu and in each page's title. */
  readonly name?: string
  /** A file in `app/assets`, or a URL. It is also the icon of the browser's tab. */
  readonly logo?: string
  /** The colour of links and main buttons, such as `#0f766e`. It is made darker or lighter where text needs that. */
  readonly color?: string
}

/** The app's menu, the default export of `config/navigation.ts`. */
export type Menu = readonly (ActionPattern | NavigationEntry)[]

/** What follows when an app uses a piece of magic: an error, a warning in the log, or nothing. */
type MagicSwitch = 'exception' | 'warning' | false

export interface MagicSwitches {
  /** A pattern for another object must name its resource. */
  readonly forceResourceNameDefinition: MagicSwitch
  /** A controller may assign only records of its own resource. */
  readonly assertResourceNameInController: MagicSwitch
  /** `contentFor` and `content` are banned. */
  readonly disableContentForHelper: MagicSwitch
}

/** An app, as the plugin hands it to the views. */
interface SiteParts {
  readonly defaultContext: string
  readonly defaultFormType: string
  /** The built-in form types and the app's own. */
  readonly formTypes: ReadonlyMap<string, FormType>
  readonly fieldTypes: FieldTypes
  readonly magic: MagicSwitches
  readonly inflector: Inflector
  readonly routes: readonly Route[]
  readonly views: ViewSet
  readonly texts: Catalog
  readonly models: ReadonlyMap<string, ModelDescription>
  /** Each `icon` is markup here. */
  readonly navigation: readonly NavigationEntry[]
  readonly brand: Brand
  /** Whether one box searches all resources, or the names of those that it does. */
  readonly globalSearch: boolean | readonly string[]
  path(name: string, params?: object): string
}

/** Everything that is known at boot. */
export interface Site extends SiteParts {
  readonly routes: readonly ActionRoute[]
  /** The names of the resources that have a route or a view. */
  readonly resources: ReadonlySet<string>
  readonly namesOf: NameFinder
  place(resource: string, context: string): Place
}

export function createSite(parts: SiteParts): Site {
  const routes = parts.routes.filter(leadsToAction)
  const routed = new Map<string, Map<string, Place>>()
  for (const route of routes) {
    const contexts = routed.get(route.resource) ?? new Map<string, Place>()
    const place = contexts.get(route.context) ?? createPlace(route.resource, route.context)
    routed.set(route.resource, contexts.set(route.context, place))
    addTarget(place, route)
  }

  const unrouted = new BoundedCache<Place>()
  function unroutedPlace(resource: string, context: string): Place {
    const key = placeName({ resource, context })
    return unrouted.get(key) ?? unrouted.keep(key, createPlace(resource, context))
  }

  const viewFolders = [...parts.views.own.keys()].map((name) => name.slice(0, name.indexOf('/')))
  return {
    ...parts,
    routes,
    resources: new Set([...routed.keys(), ...viewFolders]),
    namesOf: createNameFinder(parts.inflector),
    place: (resource, context) => routed.get(resource)?.get(context) ?? unroutedPlace(resource, context),
  }
}
