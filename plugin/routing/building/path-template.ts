import type { PathTemplate } from '../../../views-runtime/core/route.js'
import type { CompiledRoute } from '../definition/declare-route.js'
import { escapeRegExp } from '../patterns/param-constraint.js'
import { isWide, type Param, type Segment, type Variant } from '../patterns/parse-path-pattern.js'
import { writePath } from './spell-path.js'

/** Marks where a param goes. No path contains an unencoded NUL. */
const GAP = '\0'

/** Undefined where a route's paths depend on more than the values of its params. */
export function pathTemplate(
  route: CompiledRoute,
  overlapping: readonly CompiledRoute[],
): PathTemplate | undefined {
  const word = safeValuePattern(route, overlapping, String.raw`[\w\-]`)
  if (word === undefined || route.params.some((name) => Object.hasOwn(route.defaults, name))) return undefined

  function withGaps(gaps: readonly boolean[], fuller?: PathTemplate): PathTemplate | undefined {
    const params = route.params.flatMap((name, index) =>
      gaps[index]
        ? (route.variants.flat(2).find((part) => part.kind === 'param' && part.name === name) as Param)
        : [],
    )
    const path = writePath(
      route.pattern.parts,
      gaps.map((isGap) => (isGap ? GAP : undefined)),
      (gap) => gap,
    )
    const texts = path?.split(GAP)
    if (!path?.startsWith('/') || texts?.length !== params.length + 1) return undefined
    const takes = (value: string, gap: number): boolean =>
      word?.test(value) === true && params[gap]?.constraint?.whole.test(value) !== false
    return { gaps, texts, takes, fuller }
  }

  const required = route.params.map((name) => route.requiredParams.includes(name))
  const all = route.params.map((name, index) => name !== 'format' || required[index] === true)
  return withGaps(required, all.some((isGap, index) => isGap !== required[index]) ? withGaps(all) : undefined)
}

function paramsIn(segment: Segment): number {
  return segment.filter((part) => part.kind === 'param' && part.name !== 'format').length
}

/** Whether the number of segments tells which optional parts a path has, and no segment must be divided. */
function isUnambiguous(variants: readonly Variant[]): boolean {
  const paramsByLength = new Map<number, string>()
  return variants.every((variant) => {
    const hasGap = variant.length > 1 && variant.some((segment) => segment.length === 0)
    if (hasGap || variant.some((segment) => isWide(segment) || paramsIn(segment) > 1)) return false
    const params = variant
      .flat()
      .flatMap((part) => (part.kind === 'param' && part.name !== 'format' ? part.name : []))
    const length = variant.length === 1 && params.length === 0 ? 0 : variant.length
    const same = paramsByLength.get(length) ?? params.join()
    paramsByLength.set(length, same)
    return same === params.join()
  })
}

function isWord(part: Segment[number]): boolean {
  return part.kind === 'text' && part.text !== '.'
}

/**
 * A RegExp for param values that need no round-trip check, because they contain no literal that an earlier route
 * matches. Such a value consists of `char`s. Undefined if every value needs the check.
 */
export function safeValuePattern(
  { variants }: CompiledRoute,
  overlapping: readonly CompiledRoute[],
  char = String.raw`\P{Surrogate}`,
): RegExp | undefined {
  if (!isUnambiguous(variants)) return undefined
  const taken = new Set<string>()
  for (const segment of overlapping.flatMap((earlier) => earlier.variants.flat())) {
    for (const part of segment) {
      const words = part.kind === 'text' ? part.text.split('.').filter(Boolean).map(escapeRegExp) : []
      for (const word of words) taken.add(paramsIn(segment) > 0 ? `.*${word}` : `${word}$`)
    }
  }
  // A literal beside a param, as in `v:number`, can combine with a value into a literal of an earlier route.
  const hasOwnText = variants.flat().some((segment) => paramsIn(segment) > 0 && segment.some(isWord))
  if (hasOwnText && taken.size > 0) return undefined
  return new RegExp(`^(?!${['\\.{0,2}$', ...taken].join('|')})${char}+$`, 'su')
}
