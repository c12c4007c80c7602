import { memoize } from '../../bounded-cache.js'
import type { Field } from '../../fields/field.js'
import {
  isDateString,
  isTimeZone,
  originalName,
  showsOriginal,
  zoneFor,
  zoneName,
} from '../../fields/values/dates.js'
import { type DecimalMark, decimalMarkName } from '../../fields/values/numbers.js'
import { type Submitted, submittedValue } from '../../fields/values/submitted.js'
import { keptName, removalName } from '../../records/attachment.js'
import { translationsName } from '../../records/model.js'
import { findPrefix, linksPrefix } from '../sent-choices.js'
import { isWriteOnly } from './kept-value.js'

/** A form sends this name beside a control whose text is JSON. */
export const jsonName: (name: string) => string = memoize((name) => `_json_${name}`)

/** The names under which a form sends a field, and what tells how to read it. */
export function sentNames(name: string): string[] {
  return [
    name,
    originalName(name),
    decimalMarkName(name),
    jsonName(name),
    zoneName(name),
    removalName(name),
    keptName(name),
    translationsName(name),
    findPrefix + name,
    linksPrefix + name,
  ]
}

/** What was sent for a field. Undefined where that asks for no change. */
export function sentValue(
  raw: Submitted,
  name: string,
  field: Field,
  updating: boolean,
  timeZone: string,
): unknown {
  const sent = submittedValue(raw, name)
  const hasNoFiles = field.items?.type === 'file' && Array.isArray(sent) && sent.every((file) => file === '')
  if (sent === '' || hasNoFiles)
    return isWriteOnly(name, field) && (field.optional || updating) ? undefined : sent
  // A query keeps both the `0` that a checkbox always sends and the `1` of a ticked one.
  if (field.type === 'boolean' && Array.isArray(sent) && sent[0] === '0') return sent.at(-1)
  if (typeof sent !== 'string' || field.type === 'date') return sent
  const original = submittedValue(raw, originalName(name))
  return typeof original === 'string' && showsOriginal(sent, original, timeZone) ? original : sent
}

/** The decimal mark that a field's numbers were written with, where its form says so. */
export function sentMark(raw: Submitted, name: string): DecimalMark | undefined {
  const mark = submittedValue(raw, decimalMarkName(name))
  if (!mark) return undefined
  return mark === ',' ? ',' : '.'
}

/**
 * The time zone that a field's timestamps were typed in: the one that its form names, or else `assumed`. A date has
 * none.
 */
export function sentZone(raw: Submitted, name: string, field: Field, assumed: string): string {
  const named = submittedValue(raw, zoneName(name))
  if (named !== undefined && isTimeZone(named)) return named
  const sent = submittedValue(raw, name)
  const { type } = field.items ?? field
  return type === 'datetime' && !(typeof sent === 'string' && isDateString(sent))
    ? zoneFor(name, field.items ?? field, assumed)
    : 'UTC'
}
