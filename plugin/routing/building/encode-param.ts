import type { Param } from '../patterns/parse-path-pattern.js'
import { encodeChar, isBare } from '../patterns/percent-encoding.js'
import { MASK } from '../patterns/read-path.js'

/** Picks characters to encode beyond those that have to be. */
export type Spelling = (char: string, index: number) => boolean

const isPunctuation = (char: string): boolean => /[^a-z\d]/i.test(char)

export const NATURAL: Spelling = () => false

/** From the most readable to the one that no pattern can mistake for its own text. */
export const SPELLINGS: readonly Spelling[] = [
  NATURAL,
  (char) => char === '.',
  (_char, index) => index === 0,
  isPunctuation,
  (char, index) => index === 0 || isPunctuation(char),
  () => true,
]

/** Browsers and routers drop or resolve these segments, and two slashes at the start would name a host. */
const HAS_UNSAFE_SEGMENT = /(?:^|\/)\.{0,2}(?:\/|$)/

export function encodeParam({ glob, constraint }: Param, value: string, spelling: Spelling): string {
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
