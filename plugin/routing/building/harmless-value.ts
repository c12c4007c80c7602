import type { CompiledRoute } from '../compile-route.js'
import { escapeRegExp } from '../patterns/param-constraint.js'
import { isWide, type Segment, type Variant } from '../patterns/pattern-variants.js'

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
 * Tests for a value that is sure to be read back from the route's path, because it holds no text that an earlier
 * route looks for. It consists of `char`s. Undefined where no value is that sure.
 */
export function harmlessValue(
  { variants }: CompiledRoute,
  rivals: readonly CompiledRoute[],
  char = String.raw`\P{Surrogate}`,
): RegExp | undefined {
  if (!isUnambiguous(variants)) return undefined
  const taken = new Set<string>()
  for (const segment of rivals.flatMap((rival) => rival.variants.flat())) {
    for (const part of segment) {
      const words = part.kind === 'text' ? part.text.split('.').filter(Boolean).map(escapeRegExp) : []
      for (const word of words) taken.add(paramsIn(segment) > 0 ? `.*${word}` : `${word}$`)
    }
  }
  // Text beside a param of the route's own, as in `v:number`, can join with a value to make a rival's word.
  const hasOwnText = variants.flat().some((segment) => paramsIn(segment) > 0 && segment.some(isWord))
  if (hasOwnText && taken.size > 0) return undefined
  return new RegExp(`^(?!${['\\.{0,2}$', ...taken].join('|')})${char}+$`, 'su')
}
