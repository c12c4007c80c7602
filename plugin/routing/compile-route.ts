import type { Declaration } from './definition/declaring/declare-route.js'
import { type Matcher, patternMatcher } from './patterns/match-pattern.js'
import { type Variant, variantsOf } from './patterns/pattern-variants.js'

/** A declaration that is ready to be matched. */
export interface CompiledRoute extends Declaration {
  /** Its place among the declared routes. */
  readonly order: number
  readonly variants: readonly Variant[]
  readonly match: Matcher
}

export function compileRoute(declaration: Declaration, order: number): CompiledRoute {
  const { pattern } = declaration
  return { ...declaration, order, variants: variantsOf(pattern.parts), match: patternMatcher(pattern) }
}
