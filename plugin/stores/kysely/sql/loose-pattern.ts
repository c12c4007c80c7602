import { sql } from 'kysely'
import { foldText, ignoredRanges } from '../../../../views-runtime/search/typed-text.js'
import type { Sql } from './expressions.js'

// No database folds a string as `foldText` does without an extension. So the pattern lists every spelling of each letter.

/** The first and the last code point of a run of characters. */
export type CharacterRange = readonly [first: number, last: number]

/** A string to look for in any case, and with any accents, quotes and dashes. */
export interface LoosePattern {
  /** The string as `foldText` gives it. */
  readonly folded: string
  /** For each of its characters, all those that fold to it. */
  readonly sets: readonly (readonly CharacterRange[])[]
  /** Spells out the letters of a stored string that stand for two, such as `ß`. */
  spelledOut(text: Sql): Sql
}

/** Latin, Greek and Cyrillic letters with their extensions, punctuation and signs. No others have accents that fold. */
const foldedBlocks: readonly CharacterRange[] = [
  [0x20, 0x52f],
  [0x1e00, 0x2212],
]

export function charactersIn(ranges: readonly CharacterRange[]): string[] {
  return ranges.flatMap(([first, last]) =>
    Array.from({ length: last - first + 1 }, (_, index) => String.fromCodePoint(first + index)),
  )
}

let spellings: Map<string, string[]> | undefined

function spellingsByFolded(): ReadonlyMap<string, readonly string[]> {
  if (spellings) return spellings
  spellings = new Map()
  for (const character of charactersIn(foldedBlocks)) {
    const folded = foldText(character)
    spellings.set(folded, [...(spellings.get(folded) ?? []), character])
  }
  return spellings
}

function setOf(character: string): CharacterRange[] {
  const cases = [character, character.toUpperCase()].filter((each) => foldText(each) === character)
  const all = new Set([...cases, ...(spellingsByFolded().get(character) ?? [])])
  const ranges: [number, number][] = []
  for (const code of Array.from(all, (each) => each.codePointAt(0) as number).sort((a, b) => a - b)) {
    const last = ranges.at(-1)
    if (last?.[1] === code - 1) last[1] = code
    else ranges.push([code, code])
  }
  return ranges
}

const ligatures = [...'ßẞæÆœŒþÞ']

function patternOf(folded: string): LoosePattern {
  // A match may also begin or end in the middle of a ligature.
  const needed = ligatures.filter((ligature) => {
    const [first = '', second = ''] = foldText(ligature)
    return folded.includes(first + second) || folded.endsWith(first) || folded.startsWith(second)
  })
  return {
    folded,
    sets: Array.from(folded, setOf),
    spelledOut: (text) =>
      needed.reduce((inner, ligature) => sql`replace(${inner}, ${ligature}, ${foldText(ligature)})`, text),
  }
}

/** Mostly one. There are more where Unicode has several forms of a string that do not fold alike, as of `ﬁ` or `한`. */
export function loosePatterns(value: string): LoosePattern[] {
  const forms = [value, value.normalize('NFKC'), value.normalize('NFD')]
  return Array.from(new Set(forms.map(foldText)), patternOf)
}

/** The pattern as a regular expression. `escaped` writes every character by its code, so none has a special meaning. */
export function looseRegex(
  { sets }: LoosePattern,
  predicate: 'cont' | 'start' | 'end',
  escaped: (code: number) => string,
): string {
  const setOf = (ranges: readonly CharacterRange[]): string =>
    `[${ranges.map((range) => [...new Set(range)].map(escaped).join('-')).join('')}]`
  const anyIgnored = `${setOf(ignoredRanges)}*`
  const start = predicate === 'start' ? `^${anyIgnored}` : ''
  const end = predicate === 'end' ? `${anyIgnored}$` : ''
  return start + sets.map(setOf).join(anyIgnored) + end
}
