import type { ParamValues, PathTemplate } from '../../../views-runtime/core/route.js'
import type { CompiledRoute, Declaration } from '../definition/declare-route.js'
import { readPath } from '../patterns/match-pattern.js'
import type { Param, Part } from '../patterns/parse-path-pattern.js'
import { encodeSegment, isWellFormed } from '../patterns/percent-encoding.js'
import { safeValuePattern } from './path-template.js'
import { findEncodings, spellPath, writePath } from './spell-path.js'

/** Two choices of which params to write into a path. In both, defaults replace missing values. */
interface WrittenValues {
  /** Leaves out the optional params at the end that only repeat their default. */
  fewest(values: ParamValues): ParamValues
  all(values: ParamValues): ParamValues
}

/** For each optional param, the params without which it cannot be written: `year` in `(/:year(/:month))`. */
function prerequisitesOf(parts: readonly Part[], outer: readonly number[]): [number, readonly number[]][] {
  return parts.flatMap((optional) => {
    if (optional.kind !== 'optional') return []
    const own = optional.parts.flatMap((part) => (part.kind === 'param' ? part.index : []))
    const all = [...outer, ...own]
    return [...own.map((index): [number, number[]] => [index, all]), ...prerequisitesOf(optional.parts, all)]
  })
}

function writtenValues(route: Declaration): WrittenValues {
  const defaults = route.params.map((name) =>
    Object.hasOwn(route.defaults, name) ? route.defaults[name] : undefined,
  )
  const isRequired = route.params.map((name) => route.requiredParams.includes(name))
  const companions = prerequisitesOf(route.pattern.parts, []).filter(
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

export function pathBuilder(route: CompiledRoute, overlapping: readonly CompiledRoute[]): PathBuilder {
  const { parts } = route.pattern
  const startsWithSlash = parts[0]?.kind === 'text'
  const everyPart = route.variants.flat(2)
  const params = route.params.map(
    (name) => everyPart.find((part) => part.kind === 'param' && part.name === name) as Param,
  )
  const { fewest, all } = writtenValues(route)
  const safeValue = safeValuePattern(route, overlapping)

  function areSafe(values: ParamValues): boolean {
    if (!safeValue) return false
    for (const { index, constraint } of params) {
      const value = values[index]
      if (value === undefined) continue
      if (!safeValue.test(value)) return false
      if (constraint && (value.includes('.') || !constraint.whole.test(value))) return false
    }
    return true
  }

  /**
   * Builds the path for `values`, encoded so that the path for `checked` is routed back to this route with the same
   * params.
   */
  function buildRoutable(values: ParamValues, checked = values): string | undefined {
    const encodings = findEncodings(route, overlapping, checked)
    const path = encodings && spellPath(route, values, encodings)
    const read = path === undefined ? undefined : readPath(path)
    return read && route.match(read) !== undefined ? path : undefined
  }

  function buildChecked(given: ParamValues, written: ParamValues): ReturnType<PathBuilder> {
    const missing = route.requiredParams.filter((name) => written[route.params.indexOf(name)] === undefined)
    if (missing.length > 0) return { problem: `give a value for "${missing.join('" and "')}".` }
    for (const param of params) {
      const value = written[param.index]
      const problem = value === undefined ? undefined : problemWith(param, value)
      if (problem) return { problem }
    }
    // A constraint such as `/[^/]+/` also takes the format. Rails writes that path all the same.
    const withoutFormat = route.params.map((name, index) => (name === 'format' ? undefined : written[index]))
    const path = buildRoutable(written) ?? buildRoutable(all(given)) ?? buildRoutable(written, withoutFormat)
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
    const path = areSafe(written) ? writePath(parts, written, encodeSegment) : undefined
    return path !== undefined && (startsWithSlash || path.startsWith('/'))
      ? path
      : buildChecked(given, written)
  }
}

/** The fast builder: it fills a template where the values fit one, and leaves all others to `fallback`. */
export function templateBuilder(template: PathTemplate | undefined, fallback: PathBuilder): PathBuilder {
  if (!template) return fallback
  const { gaps, texts, takes, fuller } = template
  const next = templateBuilder(fuller, fallback)
  return (values) => {
    let path = texts[0] as string
    let gap = 0
    for (let index = 0; index < gaps.length; index++) {
      const value = values[index]
      if (!gaps[index] && value === undefined) continue
      if (!gaps[index] || value === undefined || !takes(value, gap)) return next(values)
      path += value + texts[++gap]
    }
    return path
  }
}
