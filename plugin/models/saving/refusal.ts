import { fieldError } from '../../../views-runtime/fields/field-error.js'
import type { FormErrors } from '../../../views-runtime/fields/form-errors.js'

/** Ends a save from any depth, and undoes its transaction. It never leaves `saveRecord`. */
export class Refusal extends Error {
  readonly path: string
  readonly code: string
  /** What to say in place of the code's text. */
  readonly explanation: string | undefined

  constructor(
    path: string,
    code: string,
    explanation?: string,
    readonly values?: Readonly<Record<string, unknown>>,
  ) {
    super(`${path}: ${code}`)
    this.path = path
    this.code = code
    this.explanation = explanation
  }

  errorsIn(locale: string): FormErrors {
    return {
      [this.path]: [
        this.explanation ? { message: this.explanation } : fieldError(this.code, locale, this.values),
      ],
    }
  }
}

/** Someone has written a column between the reading of its record and the save, which must start again. */
export class Overtaken extends Refusal {
  constructor() {
    super('', 'stale')
  }
}
