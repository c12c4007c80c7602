export type { FieldError, FormErrors } from './form-errors.js'
export { type FormResult, type FormValue, type ParseFormOptions, parseForm } from './parse-form.js'
