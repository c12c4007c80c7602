import { type Field, type FieldType, isDecimal, unknownField } from '../fields/field.js'
import { fieldError } from '../fields/field-error.js'
import type { FieldError } from '../fields/form-errors.js'
import { isDay, momentText } from '../fields/values/moments.js'
import { type Reading, readBoolean, readText } from '../fields/values/read-text.js'
import { momentAt, zoneFor } from '../fields/values/time-zones.js'
import type { FilterName, Predicate } from './filter-name.js'
import type { Condition, Search, SearchValue } from './search.js'

type FilterReading = { conditions: Condition[] } | { error: FieldError }

const dayLength = 86_400_000
const lastMoment = Date.parse('9999-12-31T23:59:59.999Z')

/** The conditions that one filter's typed values stand for, or why there are none. */
export function readFilter(
  { fields, predicate }: FilterName,
  typed: readonly string[],
  searchable: Search['fields'],
  locale: string,
  requested: string,
): FilterReading {
  const refuse = (code: string): FilterReading => ({ error: fieldError(code, locale) })
  const described = fields.map((name) => searchable[name] ?? unknownField)
  if (!described.every((field) => allows(field.type, predicate))) return refuse('not_searchable')
  const text = (typed.at(-1) as string).trim()

  if (predicate === 'null' || predicate === 'true' || predicate === 'false') {
    const value = readBoolean(text)
    return value === undefined ? refuse('invalid') : { conditions: [{ fields, predicate, value }] }
  }
  if (predicate === 'cont' || predicate === 'start' || predicate === 'end') {
    return text.includes('\0') ? refuse('invalid') : { conditions: [{ fields, predicate, value: text }] }
  }

  const field = commonField(described)
  if (!field) return refuse('not_searchable')
  const timeZone = zoneFor(fields[0], field, requested)
  const values: SearchValue[] = []
  for (const entry of predicate === 'in' ? typed : [text]) {
    const reading = readValue(entry, field, locale, timeZone)
    if ('error' in reading) return reading
    values.push(reading.value)
  }
  if (field.type === 'datetime' && typed.some((entry) => isDay(entry.trim()))) {
    const conditions = wholeDay(fields, predicate, text, field, timeZone)
    return conditions ? { conditions } : refuse('not_a_datetime')
  }
  if (predicate === 'in') return { conditions: [{ fields, predicate, value: values }] }
  return { conditions: [{ fields, predicate, value: values[0] as SearchValue }] }
}

function allows(type: FieldType, predicate: Predicate): boolean {
  if (predicate === 'null' || type === 'unknown') return true
  if (predicate === 'true' || predicate === 'false') return type === 'boolean'
  if (predicate === 'cont' || predicate === 'start' || predicate === 'end') return type === 'string'
  return type !== 'array' && type !== 'object' && type !== 'file'
}

/** A condition has one value, so its fields must agree on the type. */
function commonField([first = unknownField, ...others]: readonly Field[]): Field | undefined {
  if (others.length === 0) return first
  const all = [first, ...others]
  if (all.every(({ type }) => type === first.type)) {
    return { ...(all.find((field) => !isDecimal(field)) ?? first), choices: undefined }
  }
  const numeric = all.every(
    (field) => field.type === 'integer' || field.type === 'number' || isDecimal(field),
  )
  return numeric ? { ...unknownField, type: 'integer' } : undefined
}

function readValue(text: string, field: Field, locale: string, timeZone: string): Reading {
  const reading = readText(text, field, locale, timeZone)
  const unlisted = 'value' in reading && field.choices?.every((choice) => choice !== reading.value)
  return unlisted ? { error: fieldError('not_a_choice', locale) } : reading
}

/** A day without a time stands for all its moments. Undefined where a list of conditions cannot say that. */
function wholeDay(
  fields: readonly string[],
  predicate: Predicate,
  day: string,
  { format }: Field,
  timeZone: string,
): Condition[] | undefined {
  const midnight = (days: number): SearchValue => {
    const start = momentAt(new Date(Math.min(Date.parse(day) + days * dayLength, lastMoment)), timeZone)
    const moment = new Date(Math.min(start.getTime(), lastMoment))
    if (format === 'local-date-time') return momentText(moment)
    return format === 'date-time' ? moment.toISOString() : moment
  }
  const from = (days: number): Condition => ({ fields, predicate: 'gteq', value: midnight(days) })
  const before = (days: number): Condition => ({ fields, predicate: 'lt', value: midnight(days) })
  if (predicate === 'gteq') return [from(0)]
  if (predicate === 'gt') return [from(1)]
  if (predicate === 'lt') return [before(0)]
  if (predicate === 'lteq') return [before(1)]
  return predicate === 'eq' && fields.length === 1 ? [from(0), before(1)] : undefined
}
