import type { FieldError } from '../../fields/form-errors.js'
import { isSubmitted } from '../../fields/values/submitted.js'

export type ErrorList = readonly (string | FieldError)[]

/**
 * Joins sets of errors by path. Undefined where there are none. A record's `errors` may be anything, such as a
 * column, so what is no list of messages is passed over.
 */
export function indexErrors(...sources: unknown[]): Map<string, ErrorList> | undefined {
  let index: Map<string, ErrorList> | undefined
  for (const source of new Set(sources)) {
    for (const [path, given] of isSubmitted(source) ? Object.entries(source) : []) {
      const errors = [given].flat().filter(isError)
      if (errors.length === 0) continue
      index ??= new Map()
      index.set(path, [...(index.get(path) ?? []), ...errors])
    }
  }
  return index
}

function isError(value: unknown): value is string | FieldError {
  return typeof value === 'string' || (isSubmitted(value) && typeof value.message === 'string')
}

export function hasCode(errors: ErrorList | undefined, code: string): boolean {
  return errors?.some((error) => typeof error !== 'string' && error.code === code) ?? false
}
