import type { FieldError, FormErrors } from '../../fields/form-errors.js'
import { fieldError } from '../../fields/form-errors.js'

/** The other editor's value is kept outside the error, since only a form that shows the field may reveal it. */
const theirs = new WeakMap<object, { readonly value: unknown }>()

/** The error for a field that two people have changed. */
export function conflictError(stored: unknown, locale: string): FieldError {
  const error = fieldError('conflict', locale)
  theirs.set(error, { value: stored })
  return error
}

/** What the record holds now, where the error is a conflict. */
export function conflictIn(error: string | FieldError): { readonly value: unknown } | undefined {
  return typeof error === 'string' ? undefined : theirs.get(error)
}

/** Whether a save was refused because someone else has changed the record. The answer to that is 409, not 422. */
export function isConflict(errors: Iterable<FormErrors[string]>): boolean {
  return [...errors]
    .flat()
    .some((error) => typeof error === 'object' && (error.code === 'stale' || error.code === 'conflict'))
}
