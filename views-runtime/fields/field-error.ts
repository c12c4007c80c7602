import { builtInTexts } from '../languages/built-in/index.js'
import type { FieldError } from './form-errors.js'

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
