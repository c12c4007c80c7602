import type { VNode } from 'preact'
import type { Place, Target } from '../core/place.js'
import { otherScope, type Visit } from '../core/scope.js'
import { currentPathWith } from '../paths/current-path.js'
import { openPathTo } from '../paths/open-path.js'
import { parsePattern } from '../patterns/patterns.js'
import { useScope } from '../rendering/current-scope.js'
import { text } from '../texts/translate.js'

/** What the search through all resources has found in one of them. */
export interface SearchResult {
  readonly label: string
  readonly total: number
  /** The first few. One has no `href` where the user may open no page of it. */
  readonly records: readonly { readonly label: string; readonly href?: string }[]
  /** The list of all, where there are more and the list has a search box. */
  readonly href?: string
}

/** The locals of the page `global_search`. */
export interface GlobalSearchLocals {
  readonly text: string
  readonly results: readonly SearchResult[]
  /** The names of the resources that could not be searched. */
  readonly failed: readonly string[]
}

/** A path would otherwise stay below the current page's parent, and so lead to only some of the records. */
function leastNested(target: Target): Target {
  const depth = Math.min(...target.routes.map(({ route }) => route.parents.length))
  return { ...target, routes: target.routes.filter(({ route }) => route.parents.length === depth) }
}

/** The lists that the search looks through: one for each resource, those of the menu first. */
export function* searchedLists(visit: Visit): Generator<{ place: Place; path: string }, undefined> {
  const { site } = visit
  const { globalSearch, defaultContext } = site
  if (!globalSearch) return
  const inMenu = site.navigation.flatMap(({ to }) => {
    const { resource = '', context = defaultContext, identifier } = parsePattern(to, 'action')
    return identifier === 'index' ? { resource, context } : []
  })
  const here = visit.route?.context ?? defaultContext
  const others = site.routes.filter(({ action, context }) => action === 'index' && context === here)
  const found = new Set<string>()
  for (const { resource, context } of [...inMenu, ...others]) {
    const place = site.place(resource, context)
    if (!place.hasStandardIndex || found.has(resource)) continue
    if (globalSearch !== true && !globalSearch.includes(resource)) continue
    const path = openPathTo(
      otherScope(visit.scope, resource),
      leastNested(place.targets.get('index') as Target),
    )
    if (path === undefined) continue
    found.add(resource)
    yield { place, path }
  }
}

/**
 * The box that searches all resources. It asks the current page, which the user is known to get through to, so it needs
 * no route, and keeps the page's params, such as a language.
 */
export function GlobalSearch(): VNode | null {
  const { visit, place } = useScope()
  const first = searchedLists(visit).next().value
  if (!first) return null
  const isPage = visit.method === 'GET' && visit.route !== undefined && place?.resource !== 'errors'
  const label = text(visit, first.place, 'global_search')
  const { _search: sought } = visit.query
  return (
    <search class="mr-global-search" aria-label={label}>
      <form action={(isPage ? currentPathWith(visit, {}) : first.path).split('?')[0]}>
        <input
          name="_search"
          class="mr-control"
          inputmode="search"
          autocomplete="off"
          aria-label={label}
          placeholder={label}
          value={typeof sought === 'string' ? sought : undefined}
        />
      </form>
    </search>
  )
}
