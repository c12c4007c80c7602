import { type ComponentChild, isValidElement, type VNode } from 'preact'
import { BoundedCache } from '../bounded-cache.js'
import { JsxInTextError } from '../core/errors.js'
import type { Place } from '../core/place.js'
import type { Visit } from '../core/scope.js'
import type { Language } from '../languages/language.js'
import { textKeys } from '../languages/language.js'
import {
  type NestedText,
  type Placeholder,
  printf,
  type Template,
  type TextValues,
} from '../languages/template.js'
import type { TextForm } from '../languages/text-source.js'
import { humanize } from '../words/inflector.js'

const maxNesting = 20

const reported = new WeakMap<Language, BoundedCache<true>>()

let defaultsRead = 0

/**
 * Calls `make`, and passes the result to `keep` for caching, unless a translation read one of i18next's default
 * variables, which may differ by user.
 */
export function cacheIfConstant<T>(make: () => T, keep: (made: T) => void): T {
  const before = defaultsRead
  const made = make()
  if (defaultsRead === before) keep(made)
  return made
}

/** A text that the app need not have, such as a hint. */
export function optionalText(
  visit: Visit,
  place: Place,
  key: string,
  values?: TextValues,
): string | undefined {
  const template = visit.language.find(place, key, formOf(values))
  return typeof template === 'object' ? joined(fill(template, { visit, place, key, values }), key) : template
}

/** A text, or else the humanised key and a warning. */
export function text(visit: Visit, place: Place, key: string, values?: TextValues): string {
  return optionalText(visit, place, key, values) ?? missing(visit, place, key)
}

/** The same as `text`, for values that may be JSX. */
export function richText(visit: Visit, place: Place, key: string, values?: TextValues): ComponentChild {
  const template = visit.language.find(place, key, formOf(values)) ?? missing(visit, place, key)
  return typeof template === 'string' ? template : fill(template, { visit, place, key, values })
}

function formOf(values: TextValues | undefined): TextForm | undefined {
  if (values === undefined || values === null) return undefined
  const count = values.count === undefined || values.count === null ? undefined : Number(values.count)
  const isContext = typeof values.context === 'string' || typeof values.context === 'number'
  const context = isContext ? String(values.context) : undefined
  return count === undefined && !context ? undefined : { count, ordinal: values.ordinal === true, context }
}

/** A text that is being filled. */
interface Filling {
  readonly visit: Visit
  readonly place: Place
  readonly key: string
  readonly values: TextValues | undefined
  /** The texts that it is nested in. */
  readonly outer?: readonly Template[]
}

function fill(template: Template, filling: Filling): ComponentChild[] {
  if (typeof template === 'string') return [template]
  return template.map((part) => {
    if (typeof part === 'string') return part
    const value = 'path' in part ? placeholderValue(part, filling) : nestedText(part, template, filling)
    if (value === undefined) return part.source
    return isJsx(value) ? value : String(value ?? '')
  })
}

function placeholderValue({ source, path, format, printf: spec }: Placeholder, filling: Filling): unknown {
  const { visit, key, values } = filling
  const given = valueAt(values, path)
  if (given === undefined) defaultsRead++
  const value = given === undefined ? valueAt(visit.language.defaultValues, path) : given
  if (value === undefined) {
    return warnOnce(visit, `The text "${key}" has the placeholder ${source}, but was given no value for it.`)
  }
  if (value === null) return value
  if (spec === undefined)
    return format === undefined
      ? value
      : visit.language.format(value, format, value instanceof Date ? visit.timeZone : undefined)
  return (
    printf(spec, value) ??
    warnOnce(
      visit,
      `The text "${key}" cannot print ${source}. The formats are d, i and f for numbers, and s.`,
    )
  )
}

function valueAt(values: TextValues | undefined, path: readonly string[]): unknown {
  let value: unknown = values
  for (const name of path) value = (value as TextValues | null | undefined)?.[name]
  return typeof value === 'function' ? undefined : value
}

function nestedText(nesting: NestedText, within: Template, filling: Filling): unknown {
  const { visit, place, key } = filling
  const added = nesting.values.map(([name, value]) => [
    name,
    'literal' in value ? value.literal : nestedValue(value.template, filling),
  ])
  const values = added.length > 0 ? { ...filling.values, ...Object.fromEntries(added) } : filling.values
  const nestedKey = joined(fill(nesting.key, filling), key)
  const template = visit.language.findNested(place, nestedKey, formOf(values), nesting.namespace)
  const outer = [...(filling.outer ?? []), within]
  if (template === undefined || outer.includes(template) || outer.length > maxNesting) {
    const fault = template === undefined ? 'is missing' : 'leads back to it'
    return warnOnce(visit, `The text "${key}" refers to ${nesting.source}, which ${fault}.`)
  }
  const parts = fill(template, { ...filling, values, outer })
  if (parts.some(isJsx)) return parts
  return nesting.format ? visit.language.format(parts.join(''), nesting.format) : parts.join('')
}

/** A placeholder that stands alone hands its value on as it is, be it a number, a date or JSX. */
function nestedValue(template: Template, filling: Filling): unknown {
  const only = typeof template === 'object' && template.length === 1 ? template[0] : undefined
  if (typeof only === 'object' && 'path' in only) return placeholderValue(only, filling)
  return joined(fill(template, filling), filling.key)
}

function joined(parts: readonly ComponentChild[], key: string): string {
  if (parts.some(isJsx)) throw new JsxInTextError(key, key)
  return parts.join('')
}

function missing(visit: Visit, place: Place, key: string): string {
  warnOnce(visit, `The text "${key}" ${whyMissing(visit.language, place, key)}`)
  return humanize(key)
}

function whyMissing(language: Language, place: Place, key: string): string {
  const tried = textKeys(place, key)
  if (language.findNested(place, key) !== undefined) {
    return `stands directly under its language, where no lookup goes. Move it to one of these: ${tried.join(', ')}.`
  }
  if (language.find(place, key, { count: 2, ordinal: false, context: undefined }) !== undefined) {
    return 'has only plural forms. Pass it the value count.'
  }
  return `is missing. Add one of these to config/locales, under ${language.tag}: ${tried.join(', ')}.`
}

function warnOnce(visit: Visit, message: string): undefined {
  const messages = reported.get(visit.language) ?? new BoundedCache<true>()
  if (messages.has(message)) return
  reported.set(visit.language, messages)
  messages.keep(message, true)
  visit.warn(message)
}

/** Whether a value is JSX, or a list that holds some. */
export function isJsx(value: unknown): value is VNode | VNode[] {
  if (Array.isArray(value)) return value.some(isJsx)
  // Preact 10 alone takes any object without a prototype for an element.
  return isValidElement(value) && 'constructor' in value
}
