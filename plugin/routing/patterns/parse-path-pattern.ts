import type { ConstraintValue } from '../options.js'
import { isAnchored, type ParamConstraint, paramConstraint } from './param-constraint.js'
import { encodeText, isWellFormed } from './percent-encoding.js'

export interface Text {
  readonly kind: 'text'
  readonly text: string
  readonly encoded: string
}

export interface Param {
  readonly kind: 'param'
  readonly name: string
  /** Its place in `Pattern.params`. */
  readonly index: number
  readonly glob: boolean
  /** Whether it takes as little of a path as it can. */
  readonly lazy: boolean
  /** Whether it can take several segments. */
  readonly wide: boolean
  readonly constraint: ParamConstraint | undefined
}

interface Optional {
  readonly kind: 'optional'
  readonly parts: readonly Part[]
}

export type Part = Text | Param | Optional

/** A path such as `/archive/:year(/:month)`, taken apart. */
export interface PathPattern {
  /** As Rails prints it. */
  readonly source: string
  readonly parts: readonly Part[]
  /** The names in order, each once. */
  readonly params: readonly string[]
  readonly requiredParams: readonly string[]
}

interface ParseSettings {
  readonly constraints: ReadonlyMap<string, ConstraintValue>
  readonly greedyGlobs: boolean
  refuse(problem: string): never
}

/** Every combination of optional parts becomes a Fastify route, so their number is limited. */
const MAX_VARIANTS = 2048

function countVariants(parts: readonly Part[]): number {
  return parts.reduce(
    (count, part) => count * (part.kind === 'optional' ? 1 + countVariants(part.parts) : 1),
    1,
  )
}

function textPart(text: string): Text {
  return { kind: 'text', text, encoded: encodeText(text) }
}

export function parsePathPattern(
  path: string,
  { constraints, greedyGlobs, refuse }: ParseSettings,
): PathPattern {
  if (!isWellFormed(path)) refuse('the path holds half of a Unicode character.')
  if (/\/\.\.?(?:\/|$|\([./])/.test(path))
    refuse(`browsers remove "." and ".." from a path such as "${path}".`)
  const params: string[] = []

  function paramPart(name: string, glob: boolean): Param {
    const value = constraints.get(name)
    if (value !== undefined && isAnchored(value)) {
      refuse(
        `the constraint ${value} on "${name}" has an anchor. Leave it out: the whole param must fit anyway.`,
      )
    }
    const constraint = value === undefined ? undefined : paramConstraint(value)
    if (!params.includes(name)) params.push(name)
    const lazy = constraint?.lazy ?? (glob && !greedyGlobs)
    const wide = constraint?.mayHoldSlash ?? glob
    return { kind: 'param', name, index: params.indexOf(name), glob, lazy, wide, constraint }
  }

  const outer: Part[][] = []
  let parts: Part[] = []
  let source = ''
  for (const token of path.split(/([()]|[:*]\w+)/).filter(Boolean)) {
    if (token === '(') {
      outer.push(parts)
      parts = []
    } else if (token === ')') {
      const optional: Optional = { kind: 'optional', parts }
      parts = outer.pop() ?? refuse(`the path "${path}" has a ")" without a "(".`)
      if (optional.parts.length === 0) refuse(`the path "${path}" has an empty "()".`)
      parts.push(optional)
    } else {
      parts.push(/^[:*]\w/.test(token) ? paramPart(token.slice(1), token[0] === '*') : textPart(token))
    }
    source += encodeText(token)
  }
  if (outer.length > 0) refuse(`the path "${path}" has a "(" without a ")".`)
  if (countVariants(parts) > MAX_VARIANTS) {
    refuse(
      `the optional parts of "${path}" combine in more than ${MAX_VARIANTS} ways. Nest them, or use the query.`,
    )
  }

  const requiredParams = params.filter((name) =>
    parts.some((part) => part.kind === 'param' && part.name === name),
  )
  return { source, parts, params, requiredParams }
}

/** What lies between two slashes. */
export type Segment = readonly (Text | Param)[]

/** A pattern with each optional part either taken or left out. The root is one empty segment. */
export type Variant = readonly Segment[]

function expand(parts: readonly Part[]): (Text | Param)[][] {
  let lists: (Text | Param)[][] = [[]]
  for (const part of parts) {
    if (part.kind === 'optional') {
      const tails = [[], ...expand(part.parts)]
      lists = lists.flatMap((list) => tails.map((tail) => [...list, ...tail]))
    } else {
      for (const list of lists) list.push(part)
    }
  }
  return lists
}

function segmentsOf(parts: readonly (Text | Param)[]): Variant {
  let segment: (Text | Param)[] = []
  const segments = [segment]
  for (const part of parts) {
    if (part.kind === 'param') {
      segment.push(part)
      continue
    }
    for (const [index, text] of part.text.split('/').entries()) {
      if (index > 0) {
        segment = []
        segments.push(segment)
      }
      const before = segment.at(-1)
      if (before?.kind === 'text') segment[segment.length - 1] = textPart(before.text + text)
      else if (text !== '') segment.push(textPart(text))
    }
  }
  return segments.length === 1 ? segments : segments.slice(1)
}

/** The variants of a pattern, the one without any optional part first. */
export function variantsOf(parts: readonly Part[]): Variant[] {
  // `(/:a)(-:b)` without its first part would not start with a slash, as every request does.
  const isPath = ([first]: (Text | Param)[]): boolean =>
    !first || (first.kind === 'text' && first.text[0] === '/')
  return expand(parts).filter(isPath).map(segmentsOf)
}

export function isWide(segment: Segment): boolean {
  return segment.some((part) => part.kind === 'param' && part.wide)
}
