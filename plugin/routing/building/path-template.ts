import type { PathTemplate } from '../../../views-runtime/core/route.js'
import type { CompiledRoute } from '../compile-route.js'
import type { Param } from '../patterns/parse-path-pattern.js'
import { harmlessValue } from './harmless-value.js'
import { writePath } from './write-path.js'

/** No path holds this as it is. */
const GAP = '\0'

/** Undefined where a route's paths depend on more than the values of its params. */
export function pathTemplate(
  route: CompiledRoute,
  rivals: readonly CompiledRoute[],
): PathTemplate | undefined {
  const word = harmlessValue(route, rivals, String.raw`[\w\-]`)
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
