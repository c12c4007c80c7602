import { isDecimal } from '../../fields/field.js'
import { dayText, isDay, momentText, readMoment } from '../../fields/values/moments.js'
import { decimalMark } from '../../fields/values/read-number.js'
import { submittedList } from '../../fields/values/submitted.js'
import { clockAt, zoneFor } from '../../fields/values/time-zones.js'
import { keyText, referenceTo } from '../../records/key.js'
import { associationThrough, modelOf } from '../../records/model.js'
import { isCollection } from '../../records/subject.js'
import { hasOwnText } from '../../texts/labels.js'
import { InvalidFieldError } from '../errors.js'
import type { ControlState } from './control-state.js'

/** What a control shows: what was typed, or else the record's value. */
export function shownText(input: ControlState): string {
  const { typed } = input
  if (typed === undefined) return input.isJson ? jsonText(input.stored, 2) : valueText(input, input.stored)
  // A query repeats a key where a body keeps the last.
  return typedText(Array.isArray(typed) ? typed.at(-1) : typed)
}

/** The same for a list. */
export function shownTexts(input: ControlState): string[] {
  const texts = input.typed === undefined ? storedTexts(input) : submittedList(input.typed).map(typedText)
  return texts.filter((text) => text !== '')
}

export function storedEntries({ stored, isList }: ControlState): unknown[] {
  return isList && isCollection(stored) && !(stored instanceof Uint8Array) ? [...stored] : [stored]
}

function storedTexts(input: ControlState): string[] {
  return storedEntries(input).map((entry) => valueText(input, entry))
}

/** A client can send anything in place of a string. */
function typedText(typed: unknown): string {
  return typeof typed === 'object' ? '' : String(typed ?? '')
}

/** A value as its control writes it. A record stands for what the field refers to it by. */
export function valueText(input: ControlState, value: unknown): string {
  const { as, section, plan } = input
  if (value === undefined || value === null) return ''
  const isNumber =
    typeof value === 'number' || (typeof value === 'string' && isDecimal(plan.field.items ?? plan.field))
  if (isNumber && as === 'text') {
    return String(value).replace(/\.(?=\d+$)/, decimalMark(section.scope.visit.language.tag))
  }
  if (typeof value === 'string') {
    const isCalendar = as === 'datetime-local' || (as === 'date' && !isDay(value))
    const moment = isCalendar ? readMoment(value) : undefined
    return moment ? dateText(input, moment) : value
  }
  if (typeof value !== 'object') return String(value)
  if (value instanceof Date) return dateText(input, value)
  if (value instanceof Uint8Array) return keyText(value)
  if (hasKey(value)) return referenceTo(value, associationThrough(section.model, plan.choicesOf)?.references)
  if (hasOwnText(value) && !Array.isArray(value)) return String(value)
  // The schema expects a plain value, so it is the data that is odd.
  if (!['unknown', 'object'].includes((plan.field.items ?? plan.field).type)) return jsonText(value)
  const problem = `holds an object, which no control can show. Write <f.FieldsFor name="${plan.name}">, or pass a value.`
  throw new InvalidFieldError(`"${plan.name}"`, section.place.resource, problem)
}

function jsonText(value: unknown, indent?: number): string {
  if (value === undefined || value === null) return ''
  return JSON.stringify(value, (_, each) => (typeof each === 'bigint' ? String(each) : each), indent)
}

export function hasKey(value: object): boolean {
  return 'id' in value || modelOf(value) !== undefined
}

/** The zone that a control shows its moments in. */
export function zoneOf({ as, plan, section }: ControlState): string {
  const { timeZone } = section.scope.visit
  return as === 'datetime-local' ? zoneFor(plan.choicesOf, plan.field.items ?? plan.field, timeZone) : 'UTC'
}

function dateText(input: ControlState, moment: Date): string {
  const {
    as,
    plan: { field },
  } = input
  if (Number.isNaN(moment.getTime())) return ''
  if (as === 'date' || (field.items ?? field).type === 'date') return dayText(moment)
  if (as === 'time') return momentText(moment).slice(11)
  return as === 'datetime-local' ? momentText(clockAt(moment, zoneOf(input))) : moment.toISOString()
}
