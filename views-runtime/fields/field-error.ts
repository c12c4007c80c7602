import { builtInTexts } from '../languages/built-in/index.js'
import type { FieldError } from './form-errors.js'

/** One of our own errors. Its message is the built-in text; a form looks the code up among the app's texts first. */
export function fieldError(
  code: string,
  locale: string,
  values?: Readonly<Record<string, unknown>>,
): FieldError {
  const { language, texts } = builtInTexts(locale)
  const form = (name: string): string | undefined => texts.resources[`error_${code}${name}`]
  const text = form('') ?? form(`_${new Intl.PluralRules(language).select(Number(values?.count))}`) ?? code
  const message = text.replace(/\{\{(\w+)\}\}/g, (_, name: string) => String(values?.[name]))
  return values ? { message, code, values } : { message, code }
}
