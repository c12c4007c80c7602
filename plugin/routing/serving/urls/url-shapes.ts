import type { DeclaredRoute, RouteTable } from '../../route-table.js'
import { OVERRIDABLE_METHODS } from './request-method.js'
import type { RouterSettings } from './router-settings.js'
import { identityOf, type Piece, piecesOf, urlOf } from './url-pieces.js'

/**
 * Why a verb is registered at a URL: a route names it, a form needs POST to send `_method`, or the URL is another
 * spelling of a route's own, with a format or a final slash.
 */
type Need = 'declared' | 'override' | 'spelling'

/** A URL for Fastify's router, without the prefix. It lets in at least all that the routes behind it take. */
export interface UrlShape {
  readonly url: string
  readonly methods: ReadonlyMap<string, Need>
  readonly routes: ReadonlySet<DeclaredRoute>
}

/** The variants that Fastify takes for one URL. */
interface ShapeDraft {
  /** What follows the prefix within its last segment: the format in `/app.json`. */
  readonly lead: string
  readonly alike: Piece[][]
  readonly methods: Map<string, Need>
  readonly routes: Set<DeclaredRoute>
}

function addMethods({ methods, routes }: ShapeDraft, route: DeclaredRoute, need: Need): void {
  routes.add(route)
  for (const method of route.methods) {
    if (methods.get(method) !== 'declared') methods.set(method, need)
    if (OVERRIDABLE_METHODS.includes(method) && !methods.has('POST')) {
      methods.set('POST', need === 'declared' ? 'override' : need)
    }
  }
}

/** `/posts/:id` also lets in `/posts/` and `/posts/new.json`. Each route less shortens the boot. */
function dropCoveredSpellings(drafts: ReadonlyMap<string, ShapeDraft>): void {
  for (const [identity, draft] of drafts) {
    const wider = [identity.replace(/\/(?:[^/]*\.\*)?$/, '/:'), identity.replace(/\/[^/]+\/$/, '/:/')]
    const others = wider.filter((other) => other !== identity).map((other) => drafts.get(other))
    for (const [method, need] of draft.methods) {
      const cover = need === 'spelling' && others.find((other) => other?.methods.has(method))
      if (!cover) continue
      draft.methods.delete(method)
      for (const route of draft.routes) cover.routes.add(route)
    }
  }
}

export function urlShapes({ routes, prefix }: RouteTable, settings: RouterSettings): UrlShape[] {
  const prefixSegments = prefix.path.split('/').slice(1)
  const drafts = new Map<string, ShapeDraft>()

  function draftFor(lead: string, pieces: Piece[]): ShapeDraft {
    const identity = lead + identityOf(pieces)
    const key = settings.caseSensitive ? identity : identity.toLowerCase()
    const draft: ShapeDraft = drafts.get(key) ?? { lead, alike: [], methods: new Map(), routes: new Set() }
    drafts.set(key, draft)
    draft.alike.push(pieces)
    return draft
  }

  function leadOf(pieces: readonly Piece[]): string {
    const last = pieces[prefixSegments.length - 1]
    const text = prefixSegments.at(-1) ?? ''
    return last?.rest && !text.includes(':') ? last.text.slice(text.length) + last.rest : ''
  }

  for (const route of routes) {
    for (const variant of route.variants) {
      const all = piecesOf(variant)
      const lead = leadOf(all)
      const pieces = all.length === 0 ? [{ text: '' }] : all.slice(prefixSegments.length)
      const last = all.at(-1)
      const isSpelling = last?.text.endsWith('.') && !route.requiredParams.includes('format')
      addMethods(draftFor(lead, pieces), route, isSpelling ? 'spelling' : 'declared')
      if (last && last.rest !== '*' && !settings.ignoreTrailingSlash) {
        addMethods(draftFor(lead, [...pieces, { text: '' }]), route, 'spelling')
      }
    }
  }
  // `OPTIONS /*` is left to @fastify/cors, before us or after. These two URLs let in the same.
  const catchAll = prefix.path === '' ? drafts.get('/*') : undefined
  if (catchAll?.methods.delete('OPTIONS')) {
    const first: Piece = { text: '', rest: ':first' }
    for (const draft of [draftFor('', [first]), draftFor('', [first, { text: '', rest: '*' }])]) {
      if (!draft.methods.has('OPTIONS')) draft.methods.set('OPTIONS', 'spelling')
      for (const route of catchAll.routes) draft.routes.add(route)
    }
  }
  dropCoveredSpellings(drafts)
  return [...drafts.values()].map(({ lead, alike, ...rest }) => ({ url: lead + urlOf(alike), ...rest }))
}
