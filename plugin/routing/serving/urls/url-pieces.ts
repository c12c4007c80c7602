import type { Param } from '../../patterns/parse-path-pattern.js'
import { isWide, type Segment, type Variant } from '../../patterns/pattern-variants.js'

/** A segment as Fastify's router sees it: text, and then maybe a param or a wildcard for all the rest. */
export interface Piece {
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

export function piecesOf(variant: Variant): Piece[] {
  const segments = variant.filter((segment) => segment.length > 0)
  const pieces = segments.map((segment, index) => pieceOf(segment, index === segments.length - 1))
  const wildcard = pieces.findIndex(({ rest }) => rest === '*')
  return wildcard === -1 ? pieces : pieces.slice(0, wildcard + 1)
}

/** Fastify takes two URLs for the same where they differ only in the names and RegExps of their params. */
export function identityOf(pieces: readonly Piece[]): string {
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
