import { isWide, type Param, type Segment, type Variant } from '../patterns/parse-path-pattern.js'
import type { DeclaredRoute, RouteTable } from '../route-table.js'
import type { RouterSettings } from './route-finder.js'
import { OVERRIDABLE_METHODS } from './route-finder.js'

/** A segment as Fastify's router sees it: text, and then maybe a param or a wildcard for all the rest. */
interface Piece {
  readonly text: string
  readonly rest?: '*' | `:${string}`
  /** The source of a RegExp that the param starts with. */
  readonly narrowing?: string
}

/** Constraints that mean the same to Fastify's router, and that pass its check for slow RegExps. */
const SIMPLE_SOURCE = /^(?:[\w|-]|\\[dw.-]|\[[\w-]+\]|[+*?]|\{\d+(?:,\d*)?\})+$/
const MOST_QUANTIFIERS = 20

/** With its constraint, `/:locale` leaves `/robots.txt` to the app's other routes. */
function narrowingOf({ constraint }: Param, after: Segment[number] | undefined): string | undefined {
  const endsAtDot = after === undefined || (after.kind === 'text' && after.text.startsWith('.'))
  const regexp = constraint?.regexp
  return endsAtDot && regexp?.flags === '' && SIMPLE_SOURCE.test(regexp.source) ? regexp.source : undefined
}

function pieceOf(segment: Segment, isLast: boolean): Piece {
  const [first, second] = segment
  const whole = first?.kind === 'text' ? first.text : ''
  // Fastify's router reads these characters as its own syntax, or does not decode them.
  const text = whole.replace(/[:*?#;].*/s, '')
  const param = segment.find((part) => part.kind === 'param')
  // One wildcard serves for both `/posts.json` and `/posts.json/`.
  if (isWide(segment) || (isLast && param?.name === 'format' && text.endsWith('.')))
    return { text, rest: '*' }
  if (!param) return text === whole ? { text } : { text, rest: ':rest' }
  return { text, rest: `:${param.name}`, narrowing: param === first ? narrowingOf(param, second) : undefined }
}

function piecesOf(variant: Variant): Piece[] {
  const segments = variant.filter((segment) => segment.length > 0)
  const pieces = segments.map((segment, index) => pieceOf(segment, index === segments.length - 1))
  const wildcard = pieces.findIndex(({ rest }) => rest === '*')
  return wildcard === -1 ? pieces : pieces.slice(0, wildcard + 1)
}

/**
 * A key that is equal for URLs that Fastify treats as duplicates: those that differ only in the names and RegExps of
 * their params.
 */
function identityOf(pieces: readonly Piece[]): string {
  return pieces
    .map(({ text, rest, narrowing }) => `/${text}${rest?.[0] ?? ''}${narrowing ? '()' : ''}`)
    .join('')
}

/** The one URL, in Fastify's syntax, for lists of pieces that have the same identity. */
export function urlOf(alike: readonly (readonly Piece[])[]): string {
  const segments = (alike[0] ?? []).map(({ text, rest = '', narrowing }, index) => {
    if (!narrowing) return `/${text}${rest}`
    const source = [...new Set(alike.map((pieces) => pieces[index]?.narrowing))].join('|')
    const isSafe = source.split(/[+*?{]/).length <= MOST_QUANTIFIERS
    return `/${rest}(${isSafe ? `^(?:${source})(?:\\..*|)$` : '.*'})`
  })
  return segments.join('')
}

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

/** The path variants that Fastify treats as one URL. */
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

/**
 * Drops URLs that another already matches, as `/posts/:id` matches `/posts/` and `/posts/new.json`. Fewer routes boot
 * faster.
 */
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

function spell(segment: Segment, isLast: boolean): string {
  const parts = segment.map((part, index) => {
    if (part.kind === 'text') return part.text
    if (!part.glob) return `:${part.name}`
    return isLast && index === segment.length - 1 ? '*' : `*${part.name}`
  })
  return `/${parts.join('')}`
}

/** The one URL by which Fastify's hooks know a route: its path without the optional parts, and without the prefix. */
export function routeUrl({ variants: [shortest = []] }: DeclaredRoute, { prefix }: RouteTable): string {
  const segments = shortest.slice(prefix.path.split('/').length - 1)
  return segments.map((segment, index) => spell(segment, index === segments.length - 1)).join('')
}
