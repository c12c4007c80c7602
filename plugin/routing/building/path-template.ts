import type { PathTemplate } from '../../../views-runtime/core/route.js'
import type { CompiledRoute } from '../compile-route.js'
import { harmlessValue } from './harmless-value.js'
import { writePath } from './write-path.js'

/** No path holds this as it is. */
const GAP = '\0'

/** Undefined where a route's paths depend on more than the values of its required params. */
export function pathTemplate(
  route: CompiledRoute,
  rivals: readonly CompiledRoute[],
): PathTemplate | undefined {
  const word = harmlessValue(route, rivals, String.raw`[\w\-]`)
  if (word === undefined || route.params.some((name) => Object.hasOwn(route.defaults, name))) return undefined

  const { parts } = route.pattern
  const gaps = route.params.map((name) => (route.requiredParams.includes(name) ? GAP : undefined))
  const path = writePath(parts, gaps, (gap) => gap)
  if (!path?.startsWith('/')) return undefined

  const params = parts.filter((part) => part.kind === 'param')
  // Most ids are numbers, and a loop tells a number sooner than a RegExp does.
  const takesNumbers =
    params.every(({ constraint }) => !constraint) &&
    rivals.every(({ variants }) =>
      variants.flat(2).every((part) => part.kind !== 'text' || !/\d/.test(part.text)),
    )
  return {
    texts: path.split(GAP),
    takes: (value, gap) =>
      (takesNumbers && isNumber(value)) ||
      (word.test(value) && (params[gap]?.constraint?.whole.test(value) ?? true)),
  }
}

function isNumber(text: string): boolean {
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index)
    if (code < 0x30 || code > 0x39) return false
  }
  return text !== ''
}
