import type { Field } from '../fields/field.js'
import type { FormErrors } from '../fields/form-errors.js'

export type SearchValue = string | number | bigint | boolean | Date

/** One filter. It holds when it holds for any of its fields. */
export type Condition = { readonly fields: readonly string[] } & (
  | { readonly predicate: 'eq' | 'not_eq' | 'lt' | 'lteq' | 'gt' | 'gteq'; readonly value: SearchValue }
  /** Without regard to case. The value is plain text: `%` and `_` match themselves. */
  | { readonly predicate: 'cont' | 'start' | 'end'; readonly value: string }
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
  /** Set where the filter `any_cont` has fields to look in. */
  readonly hasText?: boolean
  /** What can be sorted by beside those. */
  readonly sortable?: readonly string[]
}
