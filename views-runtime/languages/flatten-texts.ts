import { inspect } from 'node:util'
import { InvalidTextError } from './errors.js'

/** One language's texts, nested as in a locale file: `{ properties: { crud: { title: 'Homes' } } }`. */
export interface TextTree {
  readonly [key: string]: string | number | boolean | null | undefined | TextTree | readonly unknown[]
}

/** By full key: `properties.crud.title`. A list, such as Rails' `date.order`, is kept, but is no text. */
export type FlatTexts = ReadonlyMap<string, string | readonly unknown[]>

export const pluralForms = ['zero', 'one', 'two', 'few', 'many', 'other'] as const

/** Rails' `key: { one:, other: }` becomes `key_one` and `key_other`. */
export function flattenTexts(tree: TextTree, language: string): FlatTexts {
  const texts = new Map<string, string | readonly unknown[]>()

  function add(value: TextTree[string], key: string, depth: number): void {
    if (value === null || value === undefined) return
    if (typeof value === 'function') {
      throw new InvalidTextError(`${language}.${key}`, inspect(value))
    }
    if (typeof value !== 'object' || Array.isArray(value)) {
      texts.set(key, Array.isArray(value) ? value : String(value))
      return
    }
    const joint = depth > 1 && isPlural(value) ? '_' : '.'
    for (const [name, child] of Object.entries(value as TextTree)) add(child, key + joint + name, depth + 1)
  }

  for (const [key, value] of Object.entries(tree)) add(value, key, 1)
  return texts
}

function isPlural(tree: object): boolean {
  return Object.entries(tree).every(
    ([name, child]) => typeof child !== 'object' && pluralForms.some((form) => form === name),
  )
}
