import type { ParamValues } from '../../../views-runtime/core/route.js'
import type { Declaration } from '../definition/declaring/declare-route.js'
import type { Part } from '../patterns/parse-path-pattern.js'

/** Which values a path spells out. In both, defaults stand in for missing values. */
interface WrittenValues {
  /** Leaves out the optional params at the end that only repeat their default. */
  fewest(values: ParamValues): ParamValues
  all(values: ParamValues): ParamValues
}

/** For each optional param, the params without which it cannot be written: `year` in `(/:year(/:month))`. */
function companionsOf(parts: readonly Part[], outer: readonly number[]): [number, readonly number[]][] {
  return parts.flatMap((optional) => {
    if (optional.kind !== 'optional') return []
    const own = optional.parts.flatMap((part) => (part.kind === 'param' ? part.index : []))
    const all = [...outer, ...own]
    return [...own.map((index): [number, number[]] => [index, all]), ...companionsOf(optional.parts, all)]
  })
}

export function writtenValues(route: Declaration): WrittenValues {
  const defaults = route.params.map((name) =>
    Object.hasOwn(route.defaults, name) ? route.defaults[name] : undefined,
  )
  const isRequired = route.params.map((name) => route.requiredParams.includes(name))
  const companions = companionsOf(route.pattern.parts, []).filter(
    ([index, needed]) => !isRequired[index] && needed.length > 1,
  )

  function all(values: ParamValues): (string | undefined)[] {
    const written = defaults.map((value, index) => values[index] ?? value)
    for (const [index, needed] of companions) {
      if (needed.some((other) => written[other] === undefined)) written[index] = undefined
    }
    return written
  }

  function fewest(values: ParamValues): ParamValues {
    const written = all(values)
    for (let index = written.length - 1; index >= 0; index--) {
      const isDefault = written[index] === defaults[index]
      if (isDefault ? isRequired[index] : defaults[index] === undefined) break
      if (isDefault) written[index] = undefined
    }
    for (const [index, needed] of companions) {
      if (written[index] !== undefined) for (const other of needed) written[other] ??= defaults[other]
    }
    return written
  }

  const hasChoices = companions.length > 0 || defaults.some((value) => value !== undefined)
  return { all, fewest: hasChoices ? fewest : (values) => values }
}
