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

/** Every combination of optional parts becomes a route of Fastify's, so their number has to end somewhere. */
const MOST_VARIANTS = 2048

function countVariants(parts: readonly Part[]): number {
  return parts.reduce(
    (count, part) => count * (part.kind === 'optional' ? 1 + countVariants(part.parts) : 1),
    1,
  )
}

export function textPart(text: string): Text {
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
  if (countVariants(parts) > MOST_VARIANTS) {
    refuse(
      `the optional parts of "${path}" combine in more than ${MOST_VARIANTS} ways. Nest them, or use the query.`,
    )
  }

  const requiredParams = params.filter((name) =>
    parts.some((part) => part.kind === 'param' && part.name === name),
  )
  return { source, parts, params, requiredParams }
}
