import { formTexts } from '../texts/built-in/forms.js'
import type { FieldError } from './form-errors.js'

/** One of our own errors. Its message is the built-in text; a form looks the code up among the app's texts first. */
export function fieldError(
  code: string,
  locale: string,
  values?: Readonly<Record<string, unknown>>,
): FieldError {
  const texts: Readonly<Record<string, string>> = /^de\b/i.test(locale) ? formTexts.de : formTexts.en
  const text =
    texts[`error_${code}`] ?? texts[`error_${code}_${values?.count === 1 ? 'one' : 'other'}`] ?? code
  const message = text.replace(/\{\{(\w+)\}\}/g, (_, name: string) => String(values?.[name]))
  return values ? { message, code, values } : { message, code }
}
