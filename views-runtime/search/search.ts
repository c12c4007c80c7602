import { type Field, isForeignKeyName } from '../fields/field.js'
import type { FormErrors } from '../fields/form-errors.js'
import { holdsFreeText } from '../fields/types/registry.js'

export type SearchValue = string | number | bigint | boolean | Date

/** One filter. It holds when it holds for any of its fields. */
export type Condition = { readonly fields: readonly string[] } & (
  | { readonly predicate: 'eq' | 'not_eq' | 'lt' | 'lteq' | 'gt' | 'gteq'; readonly value: SearchValue }
  /**
   * Without regard to case. The value is plain text: `%` and `_` match themselves. A term of the search box is `loose`:
   * a store that can should also overlook accents, and the kinds of quotes, dashes and spaces.
   */
  | { readonly predicate: 'cont' | 'start' | 'end'; readonly value: string; readonly loose?: boolean }
  | { readonly predicate: 'in'; readonly value: readonly SearchValue[] }
  /** The value `false` turns the test round: not null, not true, not false. */
  | { readonly predicate: 'null' | 'true' | 'false'; readonly value: boolean }
)

export interface Sort {
  readonly field: string
  readonly direction: 'asc' | 'desc'
}

/** A query string, checked against the searchable fields: plain data for any database layer. */
export interface Search {
  /** All of them must hold. */
  readonly conditions: readonly Condition[]
  readonly sorts: readonly Sort[]
  /** Counted from 1. */
  readonly page: number
  readonly perPage: number
  /** What was typed, by name (`title_cont`), for the search form to show again. */
  readonly values: Readonly<Record<string, string | readonly string[]>>
  /** Why a typed value became no condition, by name. */
  readonly errors: FormErrors
  /** The searchable fields. */
  readonly fields: Readonly<Record<string, Field>>
  /** Set where the search box, the filter `any_cont`, has something to look in. */
  readonly hasText?: boolean
  /** What can be sorted by beside those. */
  readonly sortable?: readonly string[]
}

export type Predicate = Condition['predicate']

/** `not_eq` comes before `eq`, which it ends with. */
const predicates: readonly Predicate[] = [
  'not_eq',
  'eq',
  'cont',
  'start',
  'end',
  'lt',
  'lteq',
  'gt',
  'gteq',
  'in',
  'null',
  'true',
  'false',
]

export interface FilterName {
  readonly fields: readonly [string, ...string[]]
  readonly predicate: Predicate
}

/** Reads `title_or_city_cont`. Undefined unless every field in it is searchable. */
export function readFilterName(name: string, searchable: readonly string[]): FilterName | undefined {
  for (const predicate of predicates) {
    if (name[name.length - predicate.length - 1] !== '_' || !name.endsWith(predicate)) continue
    const [first, ...others] = new Set(splitFields(name.slice(0, -predicate.length - 1), searchable))
    if (first !== undefined) return { fields: [first, ...others], predicate }
  }
  return undefined
}

/** The longest name that fits wins, as a field may have `_or_` in its own name. */
function splitFields(joined: string, searchable: readonly string[]): string[] {
  if (searchable.includes(joined)) return [joined]
  const text = `${joined}_or_`
  const longestFirst = searchable.toSorted((a, b) => b.length - a.length)
  const fields: string[] = []
  for (let at = 0; at < text.length; ) {
    const field = longestFirst.find((name) => text.startsWith(`${name}_or_`, at))
    if (field === undefined) return []
    fields.push(field)
    at += `${field}_or_`.length
  }
  return fields
}

/** The filter of a search box. */
export const anyTextName = 'any_cont'

/** The searchable fields that hold free text. */
export function anyTextFields(searchable: Search['fields']): string[] {
  return Object.keys(searchable).filter((name) => {
    const field = searchable[name] as Field
    return holdsFreeText(field) && !isForeignKeyName(name)
  })
}
