import type { Param, Part, PathPattern, Text } from './parse-path-pattern.js'
import { isBare } from './percent-encoding.js'

/**
 * A URL's path in three forms of equal length. A character that was percent-encoded needlessly counts as data: `%2E`
 * starts no format, and `%6Eew` is an id rather than the word `new`.
 */
export interface ReadPath {
  readonly decoded: string
  /** The form that a pattern's literals are compared with: every needlessly encoded character is masked. */
  readonly forText: string
  /** What constraints see: only encoded dots and slashes are masked. */
  readonly forConstraints: string
}

export const MASK = '\uffff'

function maskIfBare(encoded: string): string {
  return isBare(decodeURIComponent(encoded)) ? MASK : encoded
}

export function squeezeSlashes(path: string): string {
  return path.replace(/\/+/g, '/')
}

/** Drops a final slash. Undefined where the encoding is broken. */
export function readPath(encoded: string): ReadPath | undefined {
  const path = encoded.length > 1 && encoded.endsWith('/') ? encoded.slice(0, -1) : encoded
  if (!path.includes('%')) return { decoded: path, forText: path, forConstraints: path }
  try {
    return {
      decoded: decodeURIComponent(path),
      forText: decodeURIComponent(path.replace(/%[2-7][\da-f]/gi, maskIfBare)),
      forConstraints: decodeURIComponent(path.replace(/%2[ef]/gi, MASK)),
    }
  } catch {
    return undefined
  }
}

/** Where a param lies in a path, and the params after it. `null` ends the list. */
export interface Capture {
  readonly param: Param
  readonly start: number
  readonly end: number
  readonly next: Capture | null
}

/** The captures of a path that fits, or else undefined. */
type Match = Capture | null | undefined

export type Matcher = (path: ReadPath, ignoreCase?: boolean) => Match

interface Attempt {
  readonly path: ReadPath
  readonly ignoreCase: boolean
  /**
   * For each param, the end positions from which the rest of the pattern is known to fail. This memo keeps a pattern
   * with several globs linear in the path's length, where a RegExp would take polynomial time.
   */
  deadEnds: Map<Param, Set<number>> | undefined
}

/** Matches the rest of a pattern from a position. */
type MatchStep = (attempt: Attempt, at: number) => Match

const SLASH = 0x2f
const DOT = 0x2e

function textStep({ text }: Text, next: MatchStep): MatchStep {
  return (attempt, at) => {
    const { forText } = attempt.path
    const end = at + text.length
    const fits = attempt.ignoreCase
      ? forText.slice(at, end).toLowerCase() === text.toLowerCase()
      : forText.startsWith(text, at)
    return fits ? next(attempt, end) : undefined
  }
}

function furthestEnd(param: Param, attempt: Attempt, start: number): number {
  const { forText } = attempt.path
  const dead = attempt.deadEnds?.get(param)
  const stopsAtDot = !param.glob && !param.constraint
  let end = start
  for (; end < forText.length && !dead?.has(end + 1); end++) {
    const code = forText.charCodeAt(end)
    if ((code === SLASH && !param.wide) || (code === DOT && stopsAtDot)) break
  }
  return end
}

function markDead(param: Param, attempt: Attempt, start: number, furthest: number): void {
  attempt.deadEnds ??= new Map()
  const dead = attempt.deadEnds.get(param) ?? new Set()
  for (let end = start + 1; end <= furthest; end++) dead.add(end)
  attempt.deadEnds.set(param, dead)
}

function paramStep(param: Param, next: MatchStep): MatchStep {
  const { constraint } = param
  return (attempt, start) => {
    const { forConstraints } = attempt.path
    if (constraint) {
      // First try the match that the constraint's RegExp prefers. It runs on the whole path, so that its lookaheads
      // work.
      constraint.sticky.lastIndex = start
      if (!constraint.sticky.test(forConstraints)) return undefined
      const end = constraint.sticky.lastIndex
      const rest = next(attempt, end)
      if (rest !== undefined) return { param, start, end, next: rest }
    }

    const furthest = furthestEnd(param, attempt, start)
    let isDead = true
    for (let tried = 0; tried < furthest - start; tried++) {
      const end = param.lazy ? start + 1 + tried : furthest - tried
      const rest = next(attempt, end)
      if (rest === undefined) continue
      if (!constraint || constraint.whole.test(forConstraints.slice(start, end))) {
        return { param, start, end, next: rest }
      }
      isDead = false
    }
    if (isDead) markDead(param, attempt, start, furthest)
    return undefined
  }
}

function stepsOf(parts: readonly Part[], last: MatchStep): MatchStep {
  return parts.reduceRight((next: MatchStep, part): MatchStep => {
    if (part.kind === 'text') return textStep(part, next)
    if (part.kind === 'param') return paramStep(part, next)
    const inside = stepsOf(part.parts, next)
    return (attempt, at) => {
      const match = inside(attempt, at)
      return match === undefined ? next(attempt, at) : match
    }
  }, last)
}

const atEnd: MatchStep = ({ path }, at) =>
  at === path.forText.length || path.forText === '/' ? null : undefined

export function patternMatcher({ parts }: PathPattern): Matcher {
  let first: MatchStep | undefined
  return (path, ignoreCase = false) => {
    first ??= stepsOf(parts, atEnd)
    return first({ path, ignoreCase, deadEnds: undefined }, 0)
  }
}
