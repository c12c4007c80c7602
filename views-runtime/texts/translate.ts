import type { ComponentChild } from 'preact'
import { BoundedCache } from '../bounded-cache.js'
import { JsxInTextError } from '../errors.js'
import { humanize } from '../inflector.js'
import { isJsx } from '../is-jsx.js'
import { parsePattern } from '../patterns/parse-pattern.js'
import { resolvePattern } from '../patterns/resolve-pattern.js'
import { type Place, textKeys } from '../place.js'
import type { Scope } from '../scope.js'
import type { Visit } from '../visit.js'
import type { Language } from './catalog.js'
import { placeholderValue, type Template, type TextValues } from './template.js'

const reported = new WeakMap<Language, BoundedCache<true>>()

/** A text that the app need not have, such as a hint. */
export function optionalText(
  visit: Visit,
  place: Place,
  key: string,
  values?: TextValues,
): string | undefined {
  const template = visit.language.find(place, key, countOf(values))
  return typeof template === 'object' ? joined(fill(visit, key, template, values), key) : template
}

/** A text, or else the humanised key and a warning. */
export function text(visit: Visit, place: Place, key: string, values?: TextValues): string {
  return optionalText(visit, place, key, values) ?? missing(visit, place, key)
}

/** The text that a pattern means in a scope. */
export function patternText(scope: Scope, source: string, values?: TextValues): string {
  const pattern = parsePattern(source, 'text')
  return text(scope.visit, resolvePattern(scope, pattern), pattern.identifier, values)
}

/** The same as `text`, for values that may be JSX. */
export function richText(visit: Visit, place: Place, key: string, values?: TextValues): ComponentChild {
  const template = visit.language.find(place, key, countOf(values)) ?? missing(visit, place, key)
  return typeof template === 'string' ? template : fill(visit, key, template, values)
}

function countOf(values: TextValues | undefined): number | undefined {
  const count = values?.count
  return count === undefined || count === null ? undefined : Number(count)
}

function fill(
  visit: Visit,
  key: string,
  template: Exclude<Template, string>,
  values: TextValues | undefined,
): ComponentChild[] {
  return template.map((part) => {
    if (typeof part === 'string') return part
    const value = placeholderValue(part, values, visit.language.tag)
    if (value !== undefined) return isJsx(value) ? value : String(value ?? '')
    warnOnce(visit, `The text "${key}" has the placeholder ${part.source}, but was given no value for it.`)
    return part.source
  })
}

function joined(parts: readonly ComponentChild[], key: string): string {
  if (parts.some(isJsx)) throw new JsxInTextError(key, key)
  return parts.join('')
}

function missing(visit: Visit, place: Place, key: string): string {
  const { tag } = visit.language
  const tried = textKeys(place, key)
  const needsCount = visit.language.find(place, key, 2) !== undefined
  warnOnce(
    visit,
    needsCount
      ? `The text "${key}" has only plural forms. Pass it the value count.`
      : `The text "${key}" is missing. Add one of these to config/locales, under ${tag}: ${tried.join(', ')}.`,
  )
  return humanize(key)
}

function warnOnce(visit: Visit, message: string): void {
  const messages = reported.get(visit.language) ?? new BoundedCache<true>()
  if (messages.has(message)) return
  reported.set(visit.language, messages)
  messages.keep(message, true)
  visit.warn(message)
}
