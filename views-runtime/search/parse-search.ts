import type { StandardSchemaV1 } from '@standard-schema/spec'
import { describeSchema } from '../fields/describing/describe-schema.js'
import { type Field, unknownField } from '../fields/field.js'
import type { FieldError } from '../fields/form-errors.js'
import { isSubmitted, submittedList, submittedValue } from '../fields/values/submitted.js'
import { anyTextFilter, anyTextName, readFilterName } from './filter-name.js'
import { readFilter } from './read-filter.js'
import type { Condition, Search, Sort } from './search.js'

export interface SearchOptions {
  /** The only fields that can be filtered and sorted by. */
  readonly searchable: readonly string[]
  /** Gives the fields their types. Without it a value stays text, except for names like `created_at` and `built_on`. */
  readonly schema?: StandardSchemaV1 | Field
  /** The language that numbers were typed in. Defaults to `en`. */
  readonly locale?: string
  /** The zone of a day or a time in a filter. Defaults to `UTC`. */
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
  const { searchable, schema, locale = 'en', perPage = 25, maxPerPage = Math.max(perPage, 100) } = options
  const { timeZone = 'UTC', sortable = [] } = options
  const described = schema && '~standard' in schema ? describeSchema(schema) : schema
  const fields = Object.fromEntries(
    searchable.map((name) => [name, described?.fields?.get(name) ?? byName(name)]),
  )
  const q = submittedValue(query, 'q')

  const conditions: Condition[] = []
  const values: Record<string, string | readonly string[]> = {}
  const errors: Record<string, FieldError[]> = {}
  for (const name of isSubmitted(q) ? Object.keys(q) : []) {
    const named = readFilterName(name, searchable)
    const filter = named ?? (name === anyTextName ? anyTextFilter(fields) : undefined)
    const texts = filledTexts(submittedValue(q, name))
    const last = texts.at(-1)
    if (!filter || last === undefined) continue
    values[name] = filter.predicate === 'in' ? texts : last
    const outcome = readFilter(filter, texts, fields, locale, timeZone)
    if ('error' in outcome) errors[name] = [outcome.error]
    else conditions.push(...(named ? outcome.conditions : outcome.conditions.flatMap(byWords)))
  }

  return {
    conditions,
    sorts: readSorts(filledTexts(submittedValue(q, 's')), [...searchable, ...sortable]),
    page: Math.min(readCount(submittedValue(query, 'page')) ?? 1, lastPage),
    perPage: Math.min(readCount(submittedValue(query, 'per_page')) ?? perPage, maxPerPage),
    values,
    errors,
    fields,
    ...(anyTextFilter(fields) && { hasText: true }),
    ...(sortable.length > 0 && { sortable }),
  }
}

const mostWords = 8

/** Each word may stand in another field. What is past the limit stays one text. */
function byWords(condition: Condition): Condition[] {
  const words = String(condition.value).split(/\s+/)
  const parts =
    words.length > mostWords
      ? [...words.slice(0, mostWords - 1), words.slice(mostWords - 1).join(' ')]
      : words
  return parts.map((value) => ({ fields: condition.fields, predicate: 'cont', value }))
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
