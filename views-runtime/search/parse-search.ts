import type { StandardSchemaV1 } from '@standard-schema/spec'
import { describeSchema } from '../fields/describing/describe-schema.js'
import { type Field, unknownField, type ValueType } from '../fields/field.js'
import type { FieldError } from '../fields/form-errors.js'
import { fieldError } from '../fields/form-errors.js'
import { type Reading, readText } from '../fields/types/read-text.js'
import { fieldTypeOf } from '../fields/types/registry.js'
import { isDateString, startOfDay, zoneFor } from '../fields/values/dates.js'
import { isSubmitted, readBoolean, submittedList, submittedValue } from '../fields/values/submitted.js'
import type { Condition, Search, SearchValue, Sort } from './search.js'
import { anyTextFields, anyTextName, type FilterName, type Predicate, readFilterName } from './search.js'
import { readingsOf } from './typed-text.js'

export interface SearchOptions {
  /** The only fields that can be filtered and sorted by. */
  readonly searchable: readonly string[]
  /** Gives the fields their types. Without it a value stays text, except for names like `created_at` and `built_on`. */
  readonly schema?: StandardSchemaV1 | Field
  /** The language that numbers were typed in. Defaults to `en`. */
  readonly locale?: string
  /** The time zone of a date or a time in a filter. Defaults to `UTC`. */
  readonly timeZone?: string
  /** Further fields that can be sorted by. */
  readonly sortable?: readonly string[]
  /** The page size where the query has no `per_page`. Defaults to 25. */
  readonly perPage?: number
  /** The most that `per_page` can ask for. Defaults to 100, or to `perPage` where that is more. */
  readonly maxPerPage?: number
}

/** Keeps every offset within what a database takes. */
const lastPage = 1_000_000

/**
 * Reads `q[title_cont]`, `q[s]`, `page` and `per_page` from a request's query into plain data. It never throws for
 * what a client sends: an unlisted field is ignored, and a value that makes no sense is reported in `errors`.
 *
 * @example
 * const search = parseSearch(request.query, { searchable: ['title', 'price'], schema })
 */
export function parseSearch(query: unknown, options: SearchOptions): Search {
  return readSearch(query, options, false)
}

/** With `hasOwnBox`, the search box gives no conditions. The caller looks for its text, which is in `values`. */
export function readSearch(query: unknown, options: SearchOptions, hasOwnBox: boolean): Search {
  const { searchable, schema, locale = 'en', perPage = 25, maxPerPage = Math.max(perPage, 100) } = options
  const { timeZone = 'UTC', sortable = [] } = options
  const described = schema && '~standard' in schema ? describeSchema(schema) : schema
  const fields = Object.fromEntries(
    searchable.map((name) => [name, described?.fields?.get(name) ?? byName(name)]),
  )
  const q = submittedValue(query, 'q')
  const textFields = hasOwnBox ? [] : anyTextFields(fields)
  const hasBox = hasOwnBox || textFields.length > 0

  const conditions: Condition[] = []
  const values: Record<string, string | readonly string[]> = {}
  const errors: Record<string, FieldError[]> = {}
  for (const name of isSubmitted(q) ? Object.keys(q) : []) {
    const filter = readFilterName(name, searchable)
    const texts = filledTexts(submittedValue(q, name))
    const last = texts.at(-1)
    if (last === undefined || !(filter || (hasBox && name === anyTextName))) continue
    const outcome = filter
      ? readFilter(filter, texts, fields, locale, timeZone)
      : readBox(last, textFields, locale)
    if (!outcome) continue
    const isList = filter?.predicate === 'in' || (filter?.predicate === 'not_eq' && texts.length > 1)
    values[name] = isList ? texts : last
    if ('error' in outcome) errors[name] = [outcome.error]
    else conditions.push(...outcome.conditions)
  }

  const page = submittedValue(query, 'page')
  return {
    conditions,
    sorts: readSorts(filledTexts(submittedValue(q, 's')), [...searchable, ...sortable]),
    page: page === 'last' ? lastPage : Math.min(readCount(page) ?? 1, lastPage),
    perPage: Math.min(readCount(submittedValue(query, 'per_page')) ?? perPage, maxPerPage),
    values,
    errors,
    fields,
    ...(hasBox && { hasText: true }),
    ...(sortable.length > 0 && { sortable }),
  }
}

function byName(name: string): Field {
  if (/(_at|[a-z]At)$/.test(name)) return { ...unknownField, type: 'datetime' }
  return /(_on|[a-z]On)$/.test(name) ? { ...unknownField, type: 'date' } : unknownField
}

function filledTexts(sent: unknown): string[] {
  if (sent === undefined) return []
  if (typeof sent === 'string') return sent.trim() === '' ? [] : [sent]
  return submittedList(sent)
    .filter((entry) => typeof entry !== 'object' && entry !== undefined)
    .map(String)
    .filter((text) => text.trim() !== '')
}

function readSorts(texts: readonly string[], searchable: readonly string[]): Sort[] {
  const sorts = new Map<string, Sort>()
  for (const text of texts) {
    const [field = '', word = 'asc', ...rest] = text.trim().split(/\s+/)
    const direction = word.toLowerCase()
    if (rest.length > 0 || !searchable.includes(field) || sorts.has(field)) continue
    if (direction === 'asc' || direction === 'desc') sorts.set(field, { field, direction })
  }
  return [...sorts.values()]
}

function readCount(sent: unknown): number | undefined {
  const text = filledTexts(sent).at(-1)
  return text && /^\d+$/.test(text) && Number(text) > 0 ? Number(text) : undefined
}

type FilterReading = { conditions: Condition[] } | { error: FieldError }

/** One condition for each term, so that the terms may be in different fields. Undefined where nothing visible was typed. */
function readBox(typed: string, fields: readonly string[], locale: string): FilterReading | undefined {
  if (typed.includes('\0')) return { error: fieldError('invalid', locale) }
  const [terms] = readingsOf(typed)
  if (!terms) return undefined
  const conditions = terms.map((value): Condition => ({ fields, predicate: 'cont', value, loose: true }))
  return { conditions: fields.length > 0 ? conditions : [] }
}

/** The conditions that one filter's typed values stand for, or why there are none. */
function readFilter(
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
  for (const entry of predicate === 'in'
    ? typed
    : predicate === 'not_eq'
      ? typed.map((each) => each.trim())
      : [text]) {
    const reading = readValue(entry, field, locale, timeZone)
    if ('error' in reading) return reading
    values.push(reading.value)
  }
  if (field.type === 'datetime' && typed.some((entry) => isDateString(entry.trim()))) {
    const conditions = wholeDay(fields, predicate, text, field, timeZone)
    return conditions ? { conditions } : refuse('not_a_datetime')
  }
  if (predicate === 'in') return { conditions: [{ fields, predicate, value: values }] }
  return { conditions: values.map((value) => ({ fields, predicate, value })) }
}

function allows(type: ValueType, predicate: Predicate): boolean {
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
    return { ...(all.find((field) => !fieldTypeOf(field).isNumeric) ?? first), choices: undefined }
  }
  const numeric = all.every(
    (field) =>
      field.type === 'integer' ||
      field.type === 'number' ||
      (field.type === 'string' && fieldTypeOf(field).isNumeric),
  )
  return numeric ? { ...unknownField, type: 'integer' } : undefined
}

function readValue(text: string, field: Field, locale: string, timeZone: string): Reading {
  const reading = readText(text, field, locale, timeZone)
  const unlisted = 'value' in reading && field.choices?.every((choice) => choice !== reading.value)
  return unlisted ? { error: fieldError('not_a_choice', locale) } : reading
}

/**
 * The conditions for a date without a time, which covers the whole day. Undefined if a list of conditions cannot
 * express that.
 */
function wholeDay(
  fields: readonly string[],
  predicate: Predicate,
  day: string,
  field: Field,
  timeZone: string,
): Condition[] | undefined {
  const midnight = (days: number): SearchValue => startOfDay(day, field, timeZone, days)
  const from = (days: number): Condition => ({ fields, predicate: 'gteq', value: midnight(days) })
  const before = (days: number): Condition => ({ fields, predicate: 'lt', value: midnight(days) })
  if (predicate === 'gteq') return [from(0)]
  if (predicate === 'gt') return [from(1)]
  if (predicate === 'lt') return [before(0)]
  if (predicate === 'lteq') return [before(1)]
  return predicate === 'eq' && fields.length === 1 ? [from(0), before(1)] : undefined
}
