import { inspect } from 'node:util'
import { InvalidTextError } from '../errors.js'

/** One language's texts, nested as in a locale file: `{ properties: { crud: { title: 'Homes' } } }`. */
export interface TextTree {
  readonly [key: string]: string | number | boolean | null | undefined | TextTree
}

export const pluralForms = ['zero', 'one', 'two', 'few', 'many', 'other'] as const

/** Texts by full key: `properties.crud.title`. Rails' `key: { one:, other: }` becomes `key_one` and `key_other`. */
export function flattenTexts(tree: TextTree, language: string): Map<string, string> {
  const texts = new Map<string, string>()

  function add(value: TextTree[string], key: string, depth: number): void {
    if (value === null || value === undefined) return
    if (typeof value === 'function' || Array.isArray(value)) {
      throw new InvalidTextError(`${language}.${key}`, inspect(value))
    }
    if (typeof value !== 'object') {
      texts.set(key, String(value))
      return
    }
    const joint = depth > 1 && isPlural(value) ? '_' : '.'
    for (const [name, child] of Object.entries(value)) add(child, key + joint + name, depth + 1)
  }

  for (const [key, value] of Object.entries(tree)) add(value, key, 1)
  return texts
}

function isPlural(tree: TextTree): boolean {
  return Object.entries(tree).every(
    ([name, child]) => typeof child !== 'object' && pluralForms.some((form) => form === name),
  )
}
