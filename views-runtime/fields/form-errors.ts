import { builtInTexts } from '../languages/built-in/index.js'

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

/** Where a nested value's errors go: `rooms.0.name`. The record itself is `''`. */
export function childPath(path: string, name: string | number): string {
  return path === '' ? String(name) : `${path}.${name}`
}

/** A message of the app's. One that is written like a code, such as `ends_before_start`, is translated as that code. */
export function ownError(message: string): FieldError {
  return /^[a-z][a-z\d_]*$/.test(message) ? { message, code: message } : { message }
}

/** One of our own errors. Its message is the built-in text; a form looks the code up among the app's texts first. */
export function fieldError(
  code: string,
  locale: string,
  values?: Readonly<Record<string, unknown>>,
): FieldError {
  const count = Number(values?.count)
  const text = builtInError(code, locale, count) ?? builtInError(code, 'en', count) ?? code
  const message = text.replace(/\{\{(\w+)\}\}/g, (_, name: string) => String(values?.[name]))
  return values ? { message, code, values } : { message, code }
}

function builtInError(code: string, locale: string, count: number): string | undefined {
  const { language, texts } = builtInTexts(locale)
  const form = (suffix: string): string | undefined => texts.resources[`error_${code}${suffix}`]
  return form('') ?? form(`_${new Intl.PluralRules(language).select(count)}`)
}
