import type { Param, Variant } from './patterns/parse-path-pattern.js'
import type { DeclaredRoute, RouteTable } from './route-table.js'

interface HiddenRoute {
  readonly route: DeclaredRoute
  /** The earlier route that takes all of its requests. */
  readonly hiddenBy: DeclaredRoute
}

/** A part of a path: a slash or a dot, and what follows up to the next one. */
interface PathPart {
  readonly separator: string
  readonly parts: (string | Param)[]
}

function partsOf(variant: Variant): PathPart[] {
  return variant.flatMap((segment) => {
    const fields: PathPart[] = [{ separator: '/', parts: [] }]
    for (const part of segment.flatMap<string | Param>((it) =>
      it.kind === 'text' ? it.text.split(/(\.)/) : it,
    )) {
      if (part === '.') fields.push({ separator: '.', parts: [] })
      else if (part !== '') fields.at(-1)?.parts.push(part)
    }
    return fields
  })
}

/** Two path parts have the same signature if they match the same strings, whatever their params are named. */
function signatureOf({ parts }: PathPart): string {
  return JSON.stringify(
    parts.map((part) => (typeof part === 'string' ? part : [part.glob, `${part.constraint?.regexp}`])),
  )
}

function isNeverEmpty({ parts }: PathPart): boolean {
  return parts.some((part) => typeof part === 'string' || !part.constraint?.whole.test(''))
}

function staysInPart(part: string | Param): boolean {
  return typeof part === 'string' || !(part.wide || part.constraint?.mayHoldDot)
}

function matchesPart(earlier: PathPart, later: PathPart): boolean {
  if (signatureOf(earlier) === signatureOf(later)) return true
  const [param, ...more] = earlier.parts
  if (typeof param !== 'object' || more.length > 0 || !isNeverEmpty(later)) return false
  if (!param.constraint) return later.parts.every(staysInPart)
  const [text, ...rest] = later.parts
  return typeof text === 'string' && rest.length === 0 && param.constraint.whole.test(text)
}

function takesAll(earlier: readonly PathPart[], later: readonly PathPart[]): boolean {
  const last = earlier.at(-1)?.parts ?? []
  const endsInGlob = last.length === 1 && typeof last[0] === 'object' && last[0].glob && !last[0].constraint
  if (endsInGlob ? later.length < earlier.length : later.length !== earlier.length) return false
  return earlier.every((field, index) => {
    const other = later[index] as PathPart
    if (field.separator !== other.separator) return false
    return endsInGlob && index === earlier.length - 1 ? isNeverEmpty(other) : matchesPart(field, other)
  })
}

function hides(earlier: DeclaredRoute, later: DeclaredRoute): boolean {
  if (earlier.tests.length > 0 || !later.methods.every((method) => earlier.methods.includes(method)))
    return false
  const taken = earlier.variants.map(partsOf)
  return later.variants.map(partsOf).every((fields) => taken.some((own) => takesAll(own, fields)))
}

/** The routes that no request can reach because of an earlier one. Where that is not certain, a route is left out. */
export function hiddenRoutes({ routes, index }: RouteTable): HiddenRoute[] {
  return routes.flatMap((route) => {
    const hiddenBy = index.overlapping(route).find((earlier) => hides(earlier, route))
    return hiddenBy ? { route, hiddenBy } : []
  })
}
