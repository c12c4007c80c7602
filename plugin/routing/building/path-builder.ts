import type { ParamValues } from '../../../views-runtime/core/route.js'
import type { CompiledRoute } from '../compile-route.js'
import type { Param } from '../patterns/parse-path-pattern.js'
import { encodeSegment, isWellFormed } from '../patterns/percent-encoding.js'
import { readPath } from '../patterns/read-path.js'
import { harmlessValue } from './harmless-value.js'
import { findSpellings, spellPath } from './spell-path.js'
import { writePath } from './write-path.js'
import { writtenValues } from './written-values.js'

/** The path, or why there is none. */
export type PathBuilder = (values: ParamValues) => string | { readonly problem: string }

function problemWith({ name, constraint }: Param, value: string): string | undefined {
  const quoted = `"${name}" is ${JSON.stringify(value)}`
  if (value === '' || value === '.' || value === '..' || !isWellFormed(value)) {
    return `${quoted}, which no URL can carry. Give the record another value, or a toParam().`
  }
  if (constraint && !constraint.whole.test(value)) return `${quoted}, but must match ${constraint.regexp}.`
  return undefined
}

export function pathBuilder(route: CompiledRoute, rivals: readonly CompiledRoute[]): PathBuilder {
  const { parts } = route.pattern
  const startsWithSlash = parts[0]?.kind === 'text'
  const everyPart = route.variants.flat(2)
  const params = route.params.map(
    (name) => everyPart.find((part) => part.kind === 'param' && part.name === name) as Param,
  )
  const { fewest, all } = writtenValues(route)
  const harmless = harmlessValue(route, rivals)

  function areHarmless(values: ParamValues): boolean {
    if (!harmless) return false
    for (const { index, constraint } of params) {
      const value = values[index]
      if (value === undefined) continue
      if (!harmless.test(value)) return false
      if (constraint && (value.includes('.') || !constraint.whole.test(value))) return false
    }
    return true
  }

  /** The path with `values`, in a spelling in which the path with `checked` leads back. */
  function leadingBack(values: ParamValues, checked = values): string | undefined {
    const spellings = findSpellings(route, rivals, checked)
    const path = spellings && spellPath(route, values, spellings)
    const read = path === undefined ? undefined : readPath(path)
    return read && route.match(read) !== undefined ? path : undefined
  }

  function buildWithCare(given: ParamValues, written: ParamValues): ReturnType<PathBuilder> {
    const missing = route.requiredParams.filter((name) => written[route.params.indexOf(name)] === undefined)
    if (missing.length > 0) return { problem: `give a value for "${missing.join('" and "')}".` }
    for (const param of params) {
      const value = written[param.index]
      const problem = value === undefined ? undefined : problemWith(param, value)
      if (problem) return { problem }
    }
    // A constraint such as `/[^/]+/` also takes the format. Rails writes that path all the same.
    const withoutFormat = route.params.map((name, index) => (name === 'format' ? undefined : written[index]))
    const path = leadingBack(written) ?? leadingBack(all(given)) ?? leadingBack(written, withoutFormat)
    if (path !== undefined) return path
    const named = JSON.stringify(
      Object.fromEntries(route.params.map((name, index) => [name, written[index]])),
    )
    return {
      problem: `with ${named} it would lead to another route or to other values. Use other values, or tell the routes apart with constraints.`,
    }
  }

  return (given) => {
    const written = fewest(given)
    const path = areHarmless(written) ? writePath(parts, written, encodeSegment) : undefined
    return path !== undefined && (startsWithSlash || path.startsWith('/'))
      ? path
      : buildWithCare(given, written)
  }
}
