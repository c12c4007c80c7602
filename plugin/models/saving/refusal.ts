import { fieldError } from '../../../views-runtime/schema/field-error.js'
import type { FormErrors } from '../../../views-runtime/schema/form-errors.js'
import { defaultViewTexts } from '../../../views-runtime/texts/built-in/default-views.js'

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
    const texts: Readonly<Record<string, string>> = /^de\b/i.test(locale)
      ? defaultViewTexts.de
      : defaultViewTexts.en
    const message = texts[`error_${this.code}`]
    return { [this.path]: [message ? { message, code: this.code } : fieldError(this.code, locale)] }
  }
}
