import type { i18n } from 'i18next'

export type TextValues = Readonly<Record<string, unknown>>

/** `{{user.name}}`, `{{price, number}}`, `%{name}` or `%<price>.2f`. */
export interface Placeholder {
  readonly source: string
  readonly path: readonly string[]
  /** i18next's formats, with their options: `currency(EUR)`. */
  readonly format?: string | undefined
  /** Ruby's format: `.2f`. */
  readonly printf?: string | undefined
}

/** `$t(books.total, { "count": {{sold}} })`. */
export interface NestedText {
  readonly source: string
  readonly namespace: string | undefined
  readonly key: Template
  /** What it adds to the values. Each string among them is a template. */
  readonly values: readonly (readonly [name: string, value: { template: Template } | { literal: unknown }])[]
  readonly format: string | undefined
}

/**
 * A text, cut where values and other texts go. One without any stays a string. It is cut before any value is put in,
 * so no value can be read as syntax.
 */
export type Template = string | readonly (string | Placeholder | NestedText)[]

const railsSyntax = String.raw`%\{(?<name>\w+)\}|%<(?<printed>\w+)>(?<printf>[-+ #\d.]*[a-zA-Z])`
const usesRailsSyntax = new RegExp(railsSyntax)

/** Reads Rails' syntax, and i18next's with the delimiters that an instance is set up with. */
export function templateParser({ options }: i18n): (text: string) => Template {
  const { prefix = '{{', suffix = '}}', formatSeparator = ',' } = options.interpolation ?? {}
  const { nestingPrefix = '$t(', nestingSuffix = ')' } = options.interpolation ?? {}
  const placeholder = `${literally(prefix)}(?<value>[^{}]+?)${literally(suffix)}`
  const nesting = String.raw`${literally(nestingPrefix)}(?<nested>(?:[^()"]|"[^"]*"|\([^()]*\))+?)${literally(nestingSuffix)}`
  const syntax = new RegExp(`${nesting}|${placeholder}|%%|${railsSyntax}`, 'g')
  const syntaxWithoutRails = new RegExp(`${nesting}|${placeholder}`, 'g')
  const stringOrPlaceholder = new RegExp(String.raw`"(?:\\.|[^"\\])*"|${placeholder}`, 'g')

  function parse(text: string): Template {
    const parts: Exclude<Template, string>[number][] = []
    let end = 0
    for (const match of text.matchAll(usesRailsSyntax.test(text) ? syntax : syntaxWithoutRails)) {
      parts.push(text.slice(end, match.index), parsePart(match[0], match.groups ?? {}))
      end = match.index + match[0].length
    }
    parts.push(text.slice(end))
    return parts.every((part) => typeof part === 'string') ? parts.join('') : parts.filter(Boolean)
  }

  function parsePart(
    source: string,
    groups: Partial<Record<string, string>>,
  ): string | Placeholder | NestedText {
    const { nested, value, name, printed, printf } = groups
    if (source === '%%') return '%'
    if (nested !== undefined) return parseNesting(source, nested)
    if (value === undefined) return { source, path: [name ?? printed ?? ''], printf }
    const [path = '', ...formats] = value.replace(/^-/, '').split(formatSeparator)
    return { source, path: path.trim().split('.'), format: formats.join(formatSeparator).trim() || undefined }
  }

  function parseNesting(source: string, nested: string): NestedText | string {
    const [, namespace, key = '', json = '{}', format] =
      /^\s*(?:([\w-]+):)?([^,]*)(?:,\s*(\{.*\})\s*)?(?:,(.*))?$/s.exec(nested) ?? []
    const quoted = (json.includes('"') ? json : json.replaceAll("'", '"')).replace(
      stringOrPlaceholder,
      (each) => (each.startsWith('"') ? each : JSON.stringify(each)),
    )
    try {
      const values: NestedText['values'] = Object.entries(JSON.parse(quoted)).map(([name, value]) => [
        name,
        typeof value === 'string' ? { template: parse(value) } : { literal: value },
      ])
      return { source, namespace, key: parse(key.trim()), values, format: format?.trim() }
    } catch {
      return source
    }
  }

  return parse
}

function literally(text: string): string {
  return text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&')
}

/** A value in one of Ruby's formats `d`, `i`, `f` and `s`, such as `05d` or `.2f`. Undefined for any other. */
export function printf(format: string, value: unknown): string | undefined {
  const [, flags = '', width = '', precision, type] =
    /^([-+0]*)(\d{0,2})(?:\.(\d\d?))?([difs])$/.exec(format) ?? []
  if (type === undefined) return undefined
  const pad = (text: string): string => text[flags.includes('-') ? 'padEnd' : 'padStart'](Number(width))
  if (type === 's') return pad(String(value).slice(0, Number(precision ?? Number.POSITIVE_INFINITY)))

  const number = Number(value)
  if (!Number.isFinite(number)) return undefined
  const sign = number < 0 ? '-' : flags.includes('+') ? '+' : ''
  const size = Math.abs(number)
  const digits =
    type === 'f'
      ? size.toFixed(Number(precision ?? 6))
      : String(Math.trunc(size)).padStart(Number(precision), '0')
  return pad(
    sign + (/^[^-]*0[^-]*$/.test(flags) ? digits.padStart(Number(width) - sign.length, '0') : digits),
  )
}
