import type { Param } from '../patterns/parse-pattern.js'
import { isWide, type Segment, type Variant } from '../patterns/pattern-variants.js'
import type { DeclaredRoute } from '../route-table.js'

/**
 * Why a verb is registered at a URL: a route names it, a form needs POST to send `_method`, or the URL is another
 * spelling of a route's own, with a format or a final slash.
 */
export type Need = 'declared' | 'override' | 'spelling'

/** A URL for Fastify's router, without the prefix. It lets in at least all that the routes behind it take. */
export interface UrlShape {
  readonly url: string
  readonly methods: ReadonlyMap<string, Need>
}

/** A segment as Fastify sees it: text, and then maybe a param or a wildcard for all the rest. */
interface Piece {
  readonly text: string
  readonly rest?: '*' | `:${string}`
  /** The source of a RegExp that the param starts with. */
  readonly narrowing?: string
}

/** The variants that Fastify takes for one URL. */
interface Draft {
  readonly lead: string
  readonly alike: Piece[][]
  readonly methods: Map<string, Need>
}

export const OVERRIDABLE_METHODS: readonly string[] = ['PATCH', 'PUT', 'DELETE']

/** Constraints that mean the same to Fastify's router, and that pass its check for slow RegExps. */
const SIMPLE_SOURCE = /^(?:[\w|-]|\\[dw.-]|\[[\w-]+\]|[+*?]|\{\d+(?:,\d*)?\})+$/
const MOST_QUANTIFIERS = 20

/** With its constraint, `/:locale` leaves `/robots.txt` to the app's other routes. */
function narrowingOf({ constraint }: Param, after: Segment[number] | undefined): string | undefined {
  const endsAtDot = after === undefined || (after.kind === 'text' && after.text.startsWith('.'))
  const regexp = constraint?.regexp
  return endsAtDot && regexp?.flags === '' && SIMPLE_SOURCE.test(regexp.source) ? regexp.source : undefined
}

function pieceOf(segment: Segment): Piece {
  const [first, second] = segment
  const whole = first?.kind === 'text' ? first.text : ''
  // Fastify's router reads these characters as its own syntax, or does not decode them.
  const text = whole.replace(/[:*?#;].*/s, '')
  if (isWide(segment)) return { text, rest: '*' }
  const param = segment.find((part) => part.kind === 'param')
  if (!param) return text === whole ? { text } : { text, rest: ':rest' }
  return { text, rest: `:${param.name}`, narrowing: param === first ? narrowingOf(param, second) : undefined }
}

function piecesOf(variant: Variant): Piece[] {
  const pieces = variant.filter((segment) => segment.length > 0).map(pieceOf)
  const wildcard = pieces.findIndex(({ rest }) => rest === '*')
  return wildcard === -1 ? pieces : pieces.slice(0, wildcard + 1)
}

/** Fastify takes two URLs for the same where they differ only in the names and RegExps of their params. */
function identityOf(pieces: readonly Piece[]): string {
  return pieces
    .map(({ text, rest, narrowing }) => `/${text}${rest?.[0] ?? ''}${narrowing ? '()' : ''}`)
    .join('')
}

function urlOf(alike: readonly (readonly Piece[])[]): string {
  const segments = (alike[0] ?? []).map(({ text, rest = '', narrowing }, index) => {
    if (!narrowing) return `/${text}${rest}`
    const source = [...new Set(alike.map((pieces) => pieces[index]?.narrowing))].join('|')
    const isSafe = source.split(/[+*?{]/).length <= MOST_QUANTIFIERS
    return `/${rest}(${isSafe ? `^(?:${source})(?:\\..*|)$` : '.*'})`
  })
  return segments.join('')
}

function withoutPrefix(pieces: readonly Piece[], prefix: string): { lead: string; pieces: Piece[] } {
  const segments = prefix.split('/').slice(1)
  const last = pieces[segments.length - 1]
  const own = segments.at(-1) ?? ''
  // A format can follow the prefix itself, as in `/app.json`.
  const lead = last?.rest && !own.includes(':') ? last.text.slice(own.length) + last.rest : ''
  return { lead, pieces: pieces.slice(segments.length) }
}

export function urlShapes(
  routes: readonly DeclaredRoute[],
  prefix: string,
  { ignoreTrailingSlash, caseSensitive }: { ignoreTrailingSlash: boolean; caseSensitive: boolean },
): UrlShape[] {
  const shapes = new Map<string, Draft>()

  function add(lead: string, pieces: Piece[], route: DeclaredRoute, need: Need): void {
    const identity = lead + identityOf(pieces)
    const key = caseSensitive ? identity : identity.toLowerCase()
    const shape: Draft = shapes.get(key) ?? { lead, alike: [], methods: new Map() }
    shapes.set(key, shape)
    shape.alike.push(pieces)
    for (const method of route.methods) {
      if (shape.methods.get(method) !== 'declared') shape.methods.set(method, need)
      if (OVERRIDABLE_METHODS.includes(method) && !shape.methods.has('POST')) {
        shape.methods.set('POST', need === 'declared' ? 'override' : need)
      }
    }
  }

  for (const route of routes) {
    for (const variant of route.variants) {
      const { lead, pieces } = withoutPrefix(piecesOf(variant), prefix)
      const isRoot = lead === '' && pieces.length === 0
      const last = pieces.at(-1)?.rest ?? lead
      const hasOptionalFormat = last.endsWith(':format') && !route.requiredParams.includes('format')
      add(
        lead,
        isRoot && prefix === '' ? [{ text: '' }] : pieces,
        route,
        hasOptionalFormat ? 'spelling' : 'declared',
      )
      const takesSlash = ignoreTrailingSlash || last.endsWith('*') || (isRoot && prefix === '')
      if (!takesSlash) add(lead, [...pieces, { text: '' }], route, 'spelling')
    }
  }
  return [...shapes.values()].map(({ lead, alike, methods }) => ({ url: lead + urlOf(alike), methods }))
}
