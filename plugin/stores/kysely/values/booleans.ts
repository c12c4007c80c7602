/** The words for true and false that columns of strings hold. */
const pairs = [
  ['1', '0'],
  ['t', 'f'],
  ['true', 'false'],
  ['y', 'n'],
  ['yes', 'no'],
  ['on', 'off'],
] as const

export const trueWords: readonly string[] = pairs.map(([word]) => word)
export const falseWords: readonly string[] = pairs.map(([, word]) => word)

export function readBoolean(value: unknown): boolean | undefined {
  if (typeof value !== 'string') return typeof value === 'object' ? undefined : Boolean(value)
  const word = value.toLowerCase()
  return trueWords.includes(word) || (falseWords.includes(word) ? false : undefined)
}

/** A boolean in the words and the case of `sample`. Undefined where that is no such word. */
export function wordLike(value: boolean, sample: unknown): string | undefined {
  if (typeof sample !== 'string') return undefined
  const word = pairs.find((pair) => pair.some((each) => each === sample.toLowerCase()))?.[value ? 0 : 1]
  if (sample === sample.toUpperCase()) return word?.toUpperCase()
  return /^[A-Z]/.test(sample) ? word?.replace(/^./, (first) => first.toUpperCase()) : word
}
