import type { ParamValues } from '../../../views-runtime/core/route.js'
import type { CompiledRoute } from '../compile-route.js'
import type { Capture } from '../patterns/match-pattern.js'
import { MASK, type ReadPath, readPath, squeezeSlashes } from '../patterns/read-path.js'
import { encodeParam, NATURAL, SPELLINGS, type Spelling } from './encode-param.js'
import { writePath } from './write-path.js'

/** A spelling for each param, in the order of `Route.params`. */
type ParamSpellings = readonly Spelling[]

export function spellPath(
  { pattern }: CompiledRoute,
  values: ParamValues,
  spellings: ParamSpellings,
): string {
  const path = writePath(pattern.parts, values, (value, param) =>
    encodeParam(param, value, spellings[param.index] ?? NATURAL),
  )
  return squeezeSlashes(`/${path ?? ''}`)
}

function readsBack(path: ReadPath, captures: Capture | null, values: ParamValues): boolean {
  const read: (string | undefined)[] = []
  for (let capture = captures; capture; capture = capture.next) {
    read[capture.param.index] = path.decoded.slice(capture.start, capture.end) || undefined
  }
  return (
    read.every((value, index) => value === values[index]) &&
    values.every((value, index) => value === read[index])
  )
}

/** Whether an earlier route takes the path because a value looks like its text, as the id `new` does. */
function isMistaken(path: ReadPath, captures: Capture | null, rivals: readonly CompiledRoute[]): boolean {
  let { forText } = path
  for (let capture = captures; capture; capture = capture.next) {
    const { param, start, end } = capture
    if (param.name === 'format') continue
    forText = forText.slice(0, start) + forText.slice(start, end).replace(/[^./]/g, MASK) + forText.slice(end)
  }
  return rivals.some(({ match }) => match(path) !== undefined && match({ ...path, forText }) === undefined)
}

/** The most readable spellings in which the path leads back to the route with the same values. */
export function findSpellings(
  route: CompiledRoute,
  rivals: readonly CompiledRoute[],
  values: ParamValues,
): ParamSpellings | undefined {
  function leadsBack(spellings: ParamSpellings): boolean {
    const path = readPath(spellPath(route, values, spellings))
    const captures = path && route.match(path)
    if (path === undefined || captures === undefined) return false
    return readsBack(path, captures, values) && !isMistaken(path, captures, rivals)
  }

  const forAll = SPELLINGS.find((spelling) => leadsBack(route.params.map(() => spelling)))
  if (forAll === undefined) return undefined
  let spellings = route.params.map(() => forAll)
  for (const index of forAll === NATURAL ? [] : route.params.keys()) {
    const plainer = spellings.with(index, NATURAL)
    if (leadsBack(plainer)) spellings = plainer
  }
  return spellings
}
