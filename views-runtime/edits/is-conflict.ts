import type { FormErrors } from '../schema/form-errors.js'

/** Whether a save was refused because someone else has changed the record. The answer to that is 409, not 422. */
export function isConflict(errors: FormErrors): boolean {
  return Object.values(errors).some((list) =>
    list.some((error) => typeof error === 'object' && (error.code === 'stale' || error.code === 'conflict')),
  )
}
