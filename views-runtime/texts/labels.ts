import type { Place } from '../core/place.js'
import type { Visit } from '../core/visit.js'
import { humanize } from '../words/inflector.js'
import { optionalText, text } from './translate.js'

/** The text `label_<name>`, or else the name in words. */
export function fieldLabel(visit: Visit, place: Place, name: string): string {
  return optionalText(visit, place, `label_${name}`) ?? humanize(name)
}

/** What one of a field's values is called: the text `choice_<name>_<value>`, or else `for_sale` as `For sale`. */
export function choiceLabel(visit: Visit, place: Place, name: string, value: unknown): string {
  const own = optionalText(visit, place, `choice_${name}_${value}`)
  if (own !== undefined) return own
  if (typeof value === 'boolean') return text(visit, place, `value_${value}`)
  return typeof value === 'string' && /^[a-z][a-z_]*$/.test(value) ? humanize(value) : String(value)
}

/** What a record is called: its own `toString()`, as a model's records have, or its `name`, `title` or `label`. */
export function recordLabel(record: object): string {
  if (hasOwnText(record)) return String(record)
  const { name, title, label, id } = record as Readonly<Record<string, unknown>>
  return String(name || title || label || `#${id ?? ''}`)
}

export function hasOwnText(value: object): boolean {
  return typeof value.toString === 'function' && value.toString !== Object.prototype.toString
}
