import { pluralize, singularize } from 'inflection'
import { memoize } from '../bounded-cache.js'

/** Corrections for words that inflect wrongly. Each also applies to the last word of a name. */
export interface Inflections {
  /** Singular to plural: `{ cactus: 'cacti' }`. */
  readonly irregular?: Readonly<Record<string, string>>
  /** Words that are the same in singular and plural. */
  readonly uncountable?: readonly string[]
}

export interface Inflector {
  plural(name: string): string
  singular(name: string): string
}

type Rule = readonly [ending: RegExp, replacement: string]

/** Where Rails has the English word and `inflection` does not. The first that fits counts. */
const PLURAL_RULES: readonly Rule[] = [
  [/(?<=\w)(?<!hu|ger|ro|sha|talis|otto|cai)m[ae]n$/i, 'men'],
  [/(taxi)s?$/i, '$1s'],
  [/(slice|splice|chalice|accomplice|blouse)s?$/i, '$1s'],
  [/(octop|vir)i$/i, '$&'],
]
const SINGULAR_RULES: readonly Rule[] = [
  [/(analy)ses$/i, '$1sis'],
  [/(?<=\w)men$/i, 'man'],
  [/(taxi|zombie)s$/i, '$1'],
  [/^(ax)es$/i, '$1is'],
  [/(slice|splice|chalice|accomplice|blouse)s?$/i, '$1'],
  [/(octop|vir)i$/i, '$1us'],
]
/** Singulars that only look like the plural of a word in -man. */
const ENDS_IN_MEN = /(?:speci|regi|abdo|sta|acu|lu|^ra|^[ao])men$/i

function ruled(rules: readonly Rule[], otherwise: (word: string) => string): (word: string) => string {
  return (word) => {
    const rule = ENDS_IN_MEN.test(word) ? undefined : rules.find(([ending]) => ending.test(word))
    return rule ? word.replace(...rule) : otherwise(word)
  }
}

const pluralOf = ruled(PLURAL_RULES, pluralize)
const singularOf = ruled(SINGULAR_RULES, singularize)

export function createInflector({ irregular = {}, uncountable = [] }: Inflections = {}): Inflector {
  const pairs = [...Object.entries(irregular), ...uncountable.map((word) => [word, word] as const)]
  const plurals = new Map(pairs.flatMap(([one, many]) => [[one, many] as const, [many, many]]))
  const singulars = new Map(pairs.flatMap(([one, many]) => [[many, one] as const, [one, one]]))

  function inflect(name: string, corrections: Map<string, string>, rule: (word: string) => string): string {
    const start = name.lastIndexOf('_') + 1
    const word = name.slice(start)
    return corrections.get(name) ?? name.slice(0, start) + (corrections.get(word) ?? rule(word))
  }

  return {
    plural: memoize((name) => inflect(name, plurals, pluralOf)),
    singular: memoize((name) => inflect(name, singulars, singularOf)),
  }
}

/** `HTMLPage` and `htmlPage` become `html_page`. */
export function underscore(name: string): string {
  return name
    .replace(/(\p{Lu}+)(\p{Lu}\p{Ll})/gu, '$1_$2')
    .replace(/([\p{Ll}\d])(\p{Lu})/gu, '$1_$2')
    .toLowerCase()
}

/** `photo_id` becomes `photoId`. */
export function camelize(name: string): string {
  return name.replace(/_(.)/gu, (_, letter: string) => letter.toUpperCase())
}

/** The plural of an abbreviation, `URLs`, whose last capital starts no word. */
const pluralAbbreviation = /(?<=\p{Lu})\p{Lu}s(?!\p{Ll})/gu

/** `first_name`, `firstName` and `FirstName` become `First name`, and `owner_id` and `OwnerID` become `Owner`. */
export const humanize: (name: string) => string = memoize((name) => {
  const words = underscore(name.replace(pluralAbbreviation, (ending) => ending.toUpperCase()))
    .replace(/(?<=.)_id$/, '')
    .replace(/[_-]+/g, ' ')
    .trim()
  return words.charAt(0).toUpperCase() + words.slice(1) || name
})
