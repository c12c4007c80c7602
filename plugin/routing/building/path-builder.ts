import type { ParamValues } from '../../../views-runtime/paths/route.js'
import type { CompiledRoute } from '../compile-route.js'
import type { Param } from '../patterns/parse-pattern.js'
import { isWellFormed } from '../patterns/percent-encoding.js'
import { encodeParam } from './encode-param.js'
import { plainValue } from './plain-value.js'
import { findSpelling } from './spell-path.js'
import { writePath } from './write-path.js'
import { defaultValues, writtenValues } from './written-values.js'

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
  const everyPart = route.variants.flat(2)
  const params = route.params.map(
    (name) => everyPart.find((part) => part.kind === 'param' && part.name === name) as Param,
  )
  const defaults = defaultValues(route)
  const toWritten = writtenValues(route)
  const plain = plainValue(
    route.variants,
    rivals.flatMap(({ variants }) => variants),
  )

  function arePlain(values: ParamValues): boolean {
    if (!plain) return false
    for (const { index, constraint } of params) {
      const value = values[index]
      if (value !== undefined && !(plain.test(value) && (!constraint || constraint.whole.test(value))))
        return false
    }
    return true
  }

  /** A constraint such as `/[^/]+/` also takes the format. Rails writes that path all the same. */
  function withSwallowedFormat(values: ParamValues): string | undefined {
    const format = route.params.indexOf('format')
    const found = format === -1 ? undefined : findSpelling(route, rivals, values.with(format, undefined))
    return found && writePath(parts, values, (param, value) => encodeParam(param, value, found.spelling))
  }

  function buildWithCare(given: ParamValues, written: ParamValues): ReturnType<PathBuilder> {
    const missing = route.requiredParams.filter((name) => written[route.params.indexOf(name)] === undefined)
    if (missing.length > 0) return { problem: `give a value for "${missing.join('" and "')}".` }
    for (const param of params) {
      const value = written[param.index]
      const problem = value === undefined ? undefined : problemWith(param, value)
      if (problem) return { problem }
    }
    const all = defaults.map((value, index) => given[index] ?? value)
    const path = (findSpelling(route, rivals, written) ?? findSpelling(route, rivals, all))?.path
    const found = path ?? withSwallowedFormat(all)
    if (found !== undefined) return found
    const named = JSON.stringify(Object.fromEntries(route.params.map((name, index) => [name, all[index]])))
    return {
      problem: `with ${named} it would lead to another route or to other values. Use other values, or tell the routes apart with constraints.`,
    }
  }

  return (given) => {
    const written = toWritten(given)
    return (arePlain(written) && writePath(parts, written)) || buildWithCare(given, written)
  }
}
