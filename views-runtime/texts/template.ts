import { createInstance } from 'i18next'

export type TextValues = Readonly<Record<string, unknown>>

/** `{{user.name}}`, `{{price, number}}` or `%{name}`. */
interface Placeholder {
  readonly source: string
  readonly path: readonly string[]
  /** One of i18next's formats, with its options: `currency(EUR)`. */
  readonly format: string | undefined
}

/** A text, cut at its placeholders. One without any stays a string. */
export type Template = string | readonly (string | Placeholder)[]

const placeholders = /(\{\{[^{}]+\}\}|%\{\w+\})/

// Only i18next's formats are used. Its `t` would escape values a second time, and take some of them as options.
const formats = createInstance()
formats.init({ initAsync: false, resources: {} })

export function parseTemplate(text: string): Template {
  const pieces = text.split(placeholders)
  if (pieces.length === 1) return text
  return pieces.map((piece, index) => (index % 2 === 0 ? piece : parsePlaceholder(piece)))
}

function parsePlaceholder(source: string): Placeholder {
  const [name = '', ...format] = source.replace(/^(?:\{\{-?|%\{)|\}+$/g, '').split(',')
  return { source, path: name.trim().split('.'), format: format.join(',').trim() || undefined }
}

/** What goes in a placeholder's stead. Undefined where `values` has nothing for it. */
export function placeholderValue(
  { path, format }: Placeholder,
  values: TextValues | undefined,
  locale: string,
): unknown {
  let value: unknown = values
  for (const name of path) value = (value as TextValues | null | undefined)?.[name]
  if (typeof value === 'function') return undefined
  if (format === undefined || value === undefined || value === null) return value
  return formats.services.formatter?.format(value, format, locale, {})
}
