import type { ParamValues } from '../../../views-runtime/paths/route.js'
import type { Declaration } from '../definition/declare-route.js'
import type { Part } from '../patterns/parse-pattern.js'

/** For each optional param, the params without which it cannot be written: `year` in `(/:year(/:month))`. */
export function companionsOf(parts: readonly Part[], outer: readonly number[] = []): Map<number, number[]> {
  const entries = parts.flatMap((optional) => {
    if (optional.kind !== 'optional') return []
    const own = optional.parts.flatMap((part) => (part.kind === 'param' ? part.index : []))
    const all = [...outer, ...own]
    return [...own.map((index) => [index, all] as const), ...companionsOf(optional.parts, all)]
  })
  return new Map(entries)
}

/** The defaults of a route's params, in their order. */
export function defaultValues({ params, defaults }: Declaration): ParamValues {
  return params.map((name) => (Object.hasOwn(defaults, name) ? defaults[name] : undefined))
}

/**
 * Makes the function that says which values a path spells out. Defaults stand in for missing values, and optional
 * params at the end are left out where they only repeat their default.
 */
export function writtenValues(route: Declaration): (values: ParamValues) => ParamValues {
  const defaults = defaultValues(route)
  if (defaults.every((value) => value === undefined)) return (values) => values
  const isRequired = route.params.map((name) => route.requiredParams.includes(name))
  const companions = companionsOf(route.pattern.parts)

  return (values) => {
    const written = defaults.map((value, index) => values[index] ?? value)
    for (let index = written.length - 1; index >= 0; index--) {
      if (written[index] !== defaults[index]) {
        if (defaults[index] === undefined) break
      } else if (isRequired[index]) {
        break
      } else {
        written[index] = undefined
      }
    }
    for (const [index, needed] of companions) {
      if (written[index] !== undefined) for (const other of needed) written[other] ??= defaults[other]
    }
    return written
  }
}
