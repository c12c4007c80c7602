/**
 * What is wrong with a field. A form shows the text `error_<field>_<code>` or `error_<code>`, filled with
 * `values`, and `message` where the resource has neither.
 */
export interface FieldError {
  readonly message: string
  readonly code?: string
  readonly values?: Readonly<Record<string, unknown>>
}

/** Errors by field path: `title`, `rooms.0.name`, or `''` for the record as a whole. */
export type FormErrors = Readonly<Record<string, readonly (string | FieldError)[]>>
