import type { ComponentChildren, JSX, VNode } from 'preact'
import { isAllowed } from '../core/ability.js'
import type { Target, TargetRoute } from '../core/place.js'
import type { Params } from '../core/route.js'
import type { Visit } from '../core/scope.js'
import { otherScope, type Scope } from '../core/scope.js'
import type { NavigationEntry } from '../core/site.js'
import { requireTarget } from '../paths/find-target.js'
import { pathTo } from '../paths/path-to.js'
import { parsePattern } from '../patterns/patterns.js'
import { useScope } from '../rendering/current-scope.js'
import { markup } from '../rendering/html.js'
import { asNoun, resourceNames } from '../texts/labels.js'
import { optionalText } from '../texts/translate.js'
import { humanize } from '../words/inflector.js'
import { labelOf as linkLabel } from './link-options.js'
import { LinkTo } from './link-to.js'

interface Item {
  readonly entry: NavigationEntry
  readonly scope: Scope
  readonly target: Target
}

interface NavigationOptions {
  /** In a long menu, closes all groups but that of the current page. */
  readonly collapse?: boolean
}

/** The most entries that a menu shows with all its groups open. */
const longMenu = 20

/** The app's menu, with the current entry marked and without those that are forbidden or have no path here. */
export function Navigation({
  collapse,
  ...attributes
}: NavigationOptions & JSX.IntrinsicElements['nav']): ComponentChildren {
  const { visit } = useScope()
  const items = visit.site.navigation
    .map((entry) => {
      const scope = otherScope(visit.scope, parsePattern(entry.to, 'action').resource)
      return { entry, scope, target: requireTarget(scope, entry.to) }
    })
    .filter((item) => isAllowed(item.scope, item.target) && hasPath(item))
  const [first] = items
  if (first === undefined) return null

  const isSearch = visit.query._search !== undefined
  const inSection = isSearch ? [] : items.filter(({ target }) => target.place === visit.scope.place)
  const onPage = inSection.filter(isCurrentPage).sort((a, b) => paramCount(b) - paramCount(a))[0]
  const current = onPage ?? inSection.find(({ target }) => target.routes[0]?.verb === 'GET')

  function link(item: Item): VNode {
    const { icon, group, last, ...options } = item.entry
    const label = labelOf(item) ?? linkLabel(item.scope, item.target, options)
    return (
      <li class={isLast(item) ? 'mr-menu-last' : undefined}>
        <LinkTo
          {...options}
          of={item.target.place.resource}
          aria-current={item === current ? (onPage ? 'page' : 'true') : undefined}
        >
          {icon && markup(icon)}
          {label}
        </LinkTo>
      </li>
    )
  }

  /** A group stands where its first entry does. */
  function entryOrGroup(item: Item): ComponentChildren {
    const { group } = item.entry
    if (group === undefined) return link(item)
    const members = items.filter(({ entry }) => entry.group === group)
    if (item !== members[0]) return null
    const isOpen = !collapse || items.length <= longMenu || current?.entry.group === group
    return (
      <li class="mr-menu-group">
        <details open={isOpen}>
          <summary>{optionalText(visit, item.target.place, `menu_group_${group}`) ?? group}</summary>
          <ul>{members.map(link)}</ul>
        </details>
      </li>
    )
  }

  return (
    <nav
      class="mr-navigation"
      aria-label={optionalText(visit, first.target.place, 'navigation_label')}
      {...attributes}
    >
      <ul>{items.toSorted((a, b) => Number(isLast(a)) - Number(isLast(b))).map(entryOrGroup)}</ul>
    </nav>
  )
}

function isLast({ entry, target }: Item): boolean {
  return entry.group === undefined && (entry.last ?? target.place.resource === 'sessions')
}

/** Whether an entry without a text of its own takes the name of its resource. */
export function standsForResource({ action, routes }: Target): boolean {
  return action === 'index' || (action === 'show' && routes[0]?.route.singular === true)
}

function labelOf({ entry, scope, target }: Item): string | undefined {
  const { place, action } = target
  if (entry.label !== undefined || entry.labelKey !== undefined) return entry.label
  const own = optionalText(scope.visit, place, `menu_${action}`)
  if (own !== undefined) return own
  if (action === 'index') return resourceNames(scope.visit, place).plural
  return target.routes[0]?.route.singular ? singularLabel(scope.visit, target) : undefined
}

/** `Profile`, `Edit profile`, `Sign out`: by the name in the routes, which need not be the resource's. */
function singularLabel(visit: Visit, { place, action, labelKey, routes }: Target): string | undefined {
  const { site } = visit
  const general = site.place('resources', place.context)
  if (action !== 'show' && optionalText(visit, place, labelKey) !== optionalText(visit, general, labelKey))
    return undefined
  const words = (routes[0] as TargetRoute).route.path.match(/(?<=\/)[\w-]+/g) ?? []
  const word = words.findLast((each) => each !== action) ?? place.resource
  const isOwnName =
    site.inflector.plural(word) === place.resource ||
    optionalText(visit, place, 'name_singular') !==
      optionalText(visit, site.place(place.resource, site.defaultContext), 'name_singular')
  const name = isOwnName ? resourceNames(visit, place).singular : humanize(word)
  if (action === 'show') return name
  const key = place.resource === 'sessions' && action !== 'edit' ? `session_${action}` : `title_${action}`
  return optionalText(visit, place, key, {
    singular: name,
    name: visit.language.tag.startsWith('en') ? asNoun(name) : name,
    noun: asNoun(name),
  })
}

/** Undefined where this page cannot fill the path, as for a nested list outside its parent's pages. */
function pathWith({ scope, target }: Item, params: Params | undefined): string | undefined {
  try {
    return pathTo(scope, target, params)
  } catch (error) {
    if (/^FST_MAGIC_\w+_PATH_PARAM$/.test(String((error as { code?: string }).code))) return undefined
    throw error
  }
}

function hasPath(item: Item): boolean {
  const needsValues = item.target.routes.some(({ slots }) => slots.some(({ needsValue }) => needsValue))
  return !needsValues || pathWith(item, item.entry.params) !== undefined
}

function isCurrentPage(item: Item): boolean {
  const { entry, scope, target } = item
  const { route, params, query } = scope.visit
  const requested = Object.fromEntries(
    Object.keys(entry.params ?? {}).map((name) => [name, params[name] ?? query[name]]),
  )
  return target.action === route?.action && pathWith(item, requested) === pathWith(item, entry.params ?? {})
}

function paramCount({ entry }: Item): number {
  return Object.keys(entry.params ?? {}).length
}
