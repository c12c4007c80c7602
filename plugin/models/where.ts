import type { Condition, SearchValue as Value } from '../../views-runtime/search/search.js'
import type { Filter } from '../stores/store.js'
import { InvalidQuery } from './errors.js'

/** The predicates of a search form. */
interface Predicates {
  readonly eq?: Value | null
  readonly not_eq?: Value | null
  readonly lt?: Value
  readonly lteq?: Value
  readonly gt?: Value
  readonly gteq?: Value
  readonly cont?: string
  readonly start?: string
  readonly end?: string
  readonly in?: readonly Value[]
}

type AllOf<Name extends string> = { readonly [_ in Name]?: Value | null | readonly Value[] | Predicates }

/**
 * `{ author_id: 3, status: ['draft', 'live'], deleted_at: null, pages: { gt: 100 } }` holds when all of its parts do.
 * A list of such objects holds when any of them does.
 */
export type Where<Name extends string = string> = AllOf<Name> | readonly AllOf<Name>[]

const predicates = ['eq', 'not_eq', 'lt', 'lteq', 'gt', 'gteq', 'cont', 'start', 'end', 'in']

export function isValue(value: unknown): value is Value {
  return (
    value instanceof Date ||
    value instanceof Uint8Array ||
    ['string', 'number', 'bigint', 'boolean'].includes(typeof value)
  )
}

function conditionOf(model: string, field: string, predicate: string, value: unknown): Condition {
  if (!predicates.includes(predicate)) {
    throw new InvalidQuery(
      model,
      `"${predicate}" on "${field}" is no predicate. Use one of ${predicates.join(', ')}.`,
    )
  }
  if (value === null && (predicate === 'eq' || predicate === 'not_eq')) {
    return { fields: [field], predicate: 'null', value: predicate === 'eq' }
  }
  // Skipping an undefined value would turn { owner_id: user?.id } into "every row".
  if (!(predicate === 'in' ? Array.isArray(value) && value.every(isValue) : isValue(value))) {
    const received = value === undefined ? 'undefined' : 'no plain value'
    throw new InvalidQuery(
      model,
      `the condition on "${field}" is ${received}. Give a value, or leave the field out.`,
    )
  }
  return { fields: [field], predicate, value } as Condition
}

export function filtersOf(model: string, where: Where): Filter[] {
  if (typeof where !== 'object' || where === null) {
    throw new InvalidQuery(model, `where is ${where}. Give {} for every record, or [] for none.`)
  }
  if (Array.isArray(where)) return [{ anyOf: where.map((alternative) => filtersOf(model, alternative)) }]
  return Object.entries(where).flatMap(([field, test]) => {
    if (Array.isArray(test)) return conditionOf(model, field, 'in', test)
    const tests = typeof test === 'object' && test !== null && !isValue(test) ? Object.entries(test) : []
    if (tests.length === 0) return conditionOf(model, field, 'eq', test)
    return tests.map(([predicate, value]) => conditionOf(model, field, predicate, value))
  })
}

/** The columns that have one value in every record that matches. */
export function fixedValues(where: Where): Record<string, Value | null> {
  if (Array.isArray(where)) return {}
  return Object.fromEntries(Object.entries(where).filter(([, test]) => test === null || isValue(test)))
}
