import type { ParamValues } from '../../../views-runtime/core/route.js'
import type { CompiledRoute } from '../definition/declare-route.js'
import { type Capture, MASK, type ReadPath, readPath, squeezeSlashes } from '../patterns/match-pattern.js'
import type { Param, Part } from '../patterns/parse-path-pattern.js'
import { encodeChar, isBare } from '../patterns/percent-encoding.js'

/** Chooses characters to percent-encode in addition to those that must be. */
type Encoding = (char: string, index: number) => boolean

const isPunctuation = (char: string): boolean => /[^a-z\d]/i.test(char)

export const NATURAL: Encoding = () => false

/** The encodings to try, from the most readable to the one that no pattern can mistake for a literal. */
const ENCODINGS: readonly Encoding[] = [
  NATURAL,
  (char) => char === '.',
  (_char, index) => index === 0,
  isPunctuation,
  (char, index) => index === 0 || isPunctuation(char),
  () => true,
]

/** Browsers and routers drop or resolve these segments, and two slashes at the start would name a host. */
const HAS_UNSAFE_SEGMENT = /(?:^|\/)\.{0,2}(?:\/|$)/

export function encodeParam({ glob, constraint }: Param, value: string, spelling: Encoding): string {
  const isNeededBare = (char: string): boolean =>
    constraint !== undefined && value.includes(char) && !constraint.whole.test(value.replaceAll(char, MASK))
  const keepsSlashes = (glob || isNeededBare('/')) && !HAS_UNSAFE_SEGMENT.test(value)
  const needsDots = isNeededBare('.')
  const takesDots = glob || constraint !== undefined

  function staysBare(char: string, index: number): boolean {
    if (char === '/') return keepsSlashes
    if (char === '.') return needsDots || (takesDots && !spelling(char, index))
    return isBare(char) && !spelling(char, index)
  }
  return Array.from(value, (char, index) => (staysBare(char, index) ? char : encodeChar(char))).join('')
}

/**
 * Puts values into a pattern's parts. An optional part that lacks a value is left out.
 * Undefined where a required value is missing.
 */
export function writePath(
  parts: readonly Part[],
  values: ParamValues,
  encode: (value: string, param: Param) => string,
): string | undefined {
  let path = ''
  for (const part of parts) {
    if (part.kind === 'text') {
      path += part.encoded
    } else if (part.kind === 'optional') {
      path += writePath(part.parts, values, encode) ?? ''
    } else {
      const value = values[part.index]
      if (value === undefined) return undefined
      path += encode(value, part)
    }
  }
  return path
}

/** An encoding for each param, in the order of `Route.params`. */
type ParamEncodings = readonly Encoding[]

export function spellPath(
  { pattern }: CompiledRoute,
  values: ParamValues,
  encodings: ParamEncodings,
): string {
  const path = writePath(pattern.parts, values, (value, param) =>
    encodeParam(param, value, encodings[param.index] ?? NATURAL),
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

/** Whether an earlier route matches the path because a value equals one of its literals, as the id `new` does. */
function isTakenByEarlierRoute(
  path: ReadPath,
  captures: Capture | null,
  overlapping: readonly CompiledRoute[],
): boolean {
  let { forText } = path
  for (let capture = captures; capture; capture = capture.next) {
    const { param, start, end } = capture
    if (param.name === 'format') continue
    forText = forText.slice(0, start) + forText.slice(start, end).replace(/[^./]/g, MASK) + forText.slice(end)
  }
  return overlapping.some(
    ({ match }) => match(path) !== undefined && match({ ...path, forText }) === undefined,
  )
}

/** Finds the most readable encodings with which the path is routed back to this route with the same values. */
export function findEncodings(
  route: CompiledRoute,
  overlapping: readonly CompiledRoute[],
  values: ParamValues,
): ParamEncodings | undefined {
  function leadsBack(encodings: ParamEncodings): boolean {
    const path = readPath(spellPath(route, values, encodings))
    const captures = path && route.match(path)
    if (path === undefined || captures === undefined) return false
    return readsBack(path, captures, values) && !isTakenByEarlierRoute(path, captures, overlapping)
  }

  const forAll = ENCODINGS.find((spelling) => leadsBack(route.params.map(() => spelling)))
  if (forAll === undefined) return undefined
  let encodings = route.params.map(() => forAll)
  for (const index of forAll === NATURAL ? [] : route.params.keys()) {
    const plainer = encodings.with(index, NATURAL)
    if (leadsBack(plainer)) encodings = plainer
  }
  return encodings
}
