import { type Field, holdsRows, isJson, unknownField } from '../../fields/field.js'
import { readText } from '../../fields/values/read-text.js'
import {
  isRemoved,
  isSubmitted,
  type Submitted,
  submittedId,
  submittedList,
  submittedValue,
} from '../../fields/values/submitted.js'
import { isExact } from '../exact-input.js'
import type { Input, Reader, Spot } from '../input.js'
import { isPartUntouched } from '../shown/shown.js'
import { blank, untouched } from './kept-value.js'
import { readList } from './read-list.js'
import { readObject } from './read-object.js'
import { readRows } from './read-rows.js'

const momentAsText: Field = { ...unknownField, type: 'datetime', format: 'date-time' }

/** Turns strings into the field's types, and drops what it does not list. */
export function readValue(raw: unknown, at: Spot, reader: Reader): Input {
  const isAsItIs = !at.field.structure && (at.isExact || !isExact(raw))
  const spot = isAsItIs
    ? at
    : { ...at, field: at.field.structure ?? at.field, isExact: at.isExact || isExact(raw) }
  const { field, path, stored } = spot
  const as = (value: unknown): Input => ({ field, path, stored, value })
  const isText = field.type === 'string' || field.type === 'unknown'
  if (spot.isExact && (isJson(at.field) || (raw === '' && takesEmptyText(field)))) return as(raw)
  const isBlank = typeof raw === 'string' && (isText ? raw : raw.trim()) === ''
  if (isBlank && (spot.shownRows !== undefined || (spot.model && field.type === 'array')))
    return readRows([], spot, reader)
  if (isBlank) return field.type === 'array' ? readList([], spot, reader) : as(blank(field))
  if (raw === null && !field.nullable && field.optional && field.type !== 'unknown') return as(undefined)
  if (raw === null || raw === undefined) return as(raw)

  if (field.type === 'array' || (field.type === 'unknown' && Array.isArray(raw))) {
    const list = submittedList(raw)
    return (holdsRows(field) || list.some(isSubmitted) ? readRows : readList)(list, spot, reader)
  }
  if (isSubmitted(raw) && (field.type === 'object' || field.type === 'unknown')) {
    if (path === '') return readObject(raw, spot, reader)
    const isAbsent = !isSubmitted(stored)
    if (isAbsent && spot.isTracked && !spot.isNew && isPartUntouched(raw)) return untouched(spot)
    const isUnused =
      isAbsent && (field.optional || field.nullable) && !spot.isExact && isLeftEmpty(raw, field)
    return isUnused || isRemoved(raw) ? as(blank(field)) : readObject(raw, spot, reader)
  }
  const typed = field.type === 'bigint' && Number.isSafeInteger(raw) ? String(raw) : raw
  if (typeof typed !== 'string' || field.type === 'object') return as(raw)
  // Where the schema does not tell the type, the text gets an offset, so that no guess takes it for UTC.
  const isLocal = field.type === 'unknown' && (spot.timeZone ?? 'UTC') !== 'UTC'
  const reading = readText(typed, isLocal ? momentAsText : field, reader.locale, spot.timeZone)
  if ('error' in reading) reader.refuse(path, reading.error)
  // Only a browser changes line breaks.
  return as('error' in reading || (spot.isExact && isText && typed.includes('\r\n')) ? raw : reading.value)
}

function takesEmptyText({ type, choices, format, patterned, minLength }: Field): boolean {
  return type === 'unknown' || (type === 'string' && !choices && !format && !patterned && !minLength)
}

/** Whether a nested object's controls were all left as a blank form has them. */
function isLeftEmpty(raw: Submitted, { fields }: Field): boolean {
  const sent = [...(fields ?? [])].map(([name, field]) => [submittedValue(raw, name), field] as const)
  const isEmpty = ([value, field]: (typeof sent)[number]): boolean =>
    value === '' ||
    (isSubmitted(value) && isLeftEmpty(value, field)) ||
    (Array.isArray(value) && value.every((entry) => entry === ''))
  const isIdle = ([value, field]: (typeof sent)[number]): boolean =>
    value === undefined || (value === '0' && field.type === 'boolean')
  return (
    submittedId(raw) === undefined &&
    sent.some(isEmpty) &&
    sent.every((each) => isEmpty(each) || isIdle(each))
  )
}
