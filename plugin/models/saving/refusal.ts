import { fieldError } from '../../../views-runtime/schema/field-error.js'
import type { FormErrors } from '../../../views-runtime/schema/form-errors.js'

/** Ends a save from any depth, and undoes its transaction. It never leaves `saveRecord`. */
export class Refusal extends Error {
  readonly path: string
  readonly code: string

  constructor(path: string, code: string) {
    super(`${path}: ${code}`)
    this.path = path
    this.code = code
  }

  errorsIn(locale: string): FormErrors {
    return { [this.path]: [fieldError(this.code, locale)] }
  }
}
