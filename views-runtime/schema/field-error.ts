import de from '../texts/built-in/de.js'
import en from '../texts/built-in/en.js'
import type { FieldError } from './form-errors.js'

const english: Readonly<Record<string, string>> = en.resources
const german: typeof english = de.resources

/** One of our own errors. Its message is the built-in text; a form looks the code up among the app's texts first. */
export function fieldError(
  code: string,
  locale: string,
  values?: Readonly<Record<string, unknown>>,
): FieldError {
  const texts = /^de\b/i.test(locale) ? german : english
  const text =
    texts[`error_${code}`] ?? texts[`error_${code}_${values?.count === 1 ? 'one' : 'other'}`] ?? code
  const message = text.replace(/\{\{(\w+)\}\}/g, (_, name: string) => String(values?.[name]))
  return values ? { message, code, values } : { message, code }
}
