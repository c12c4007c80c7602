import type { ParamValues } from '../../../views-runtime/paths/route.js'
import type { CompiledRoute } from '../compile-route.js'
import type { Capture } from '../patterns/match-pattern.js'
import { MASK, type ReadPath, readPath, squeezeSlashes } from '../patterns/read-path.js'
import { encodeParam, SPELLINGS, type Spelling } from './encode-param.js'
import { writePath } from './write-path.js'

export function spellPath({ pattern }: CompiledRoute, values: ParamValues, spelling: Spelling): string {
  const path = writePath(pattern.parts, values, (value, param) => encodeParam(param, value, spelling))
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

/** The first spelling in which the path leads back to the route with the same values. */
export function findSpelling(
  route: CompiledRoute,
  rivals: readonly CompiledRoute[],
  values: ParamValues,
): Spelling | undefined {
  return SPELLINGS.find((spelling) => {
    const path = readPath(spellPath(route, values, spelling))
    const captures = path && route.match(path)
    if (path === undefined || captures === undefined) return false
    return readsBack(path, captures, values) && !isMistaken(path, captures, rivals)
  })
}
