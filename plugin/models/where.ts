import type { Condition, SearchValue as Value } from '../../views-runtime/search/search.js'
import type { Row } from '../stores/store.js'
import { InvalidQuery } from './errors.js'
import type { PathInto } from './model-options.js'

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

type Test = Value | null | readonly Value[] | Predicates

type AllOf<Name extends string, Association extends string> = {
  readonly [Key in Name | Association | PathInto<Association> | '$not' | '$all']?: string extends Key
    ? Test | Where | readonly Where[]
    : Key extends '$not'
      ? Where<Name, Association>
      : Key extends '$all'
        ? readonly Where<Name, Association>[]
        : Key extends Association
          ? Where | null
          : Test
}

/**
 * `{ author_id: 3, status: ['draft', 'live'], pages: { gt: 100 }, author: { name: 'Ada' } }` holds when all of its parts
 * do. A list of such objects holds when any of them does. `$not` turns one round, and `$all` joins several.
 */
export type Where<Name extends string = string, Association extends string = never> =
  AllOf<Name, Association> | readonly AllOf<Name, Association>[]

const predicates = ['eq', 'not_eq', 'lt', 'lteq', 'gt', 'gteq', 'cont', 'start', 'end', 'in']

export function isValue(value: unknown): value is Value {
  return (
    value instanceof Date ||
    value instanceof Uint8Array ||
    ['string', 'number', 'bigint', 'boolean'].includes(typeof value)
  )
}

export function conditionOf(model: string, field: string, predicate: string, value: unknown): Condition {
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

/** What one part of a `where` asks of a column. */
export function conditionsOf(model: string, field: string, test: unknown): Condition[] {
  if (Array.isArray(test)) return [conditionOf(model, field, 'in', test)]
  const tests = typeof test === 'object' && test !== null && !isValue(test) ? Object.entries(test) : []
  if (tests.length === 0) return [conditionOf(model, field, 'eq', test)]
  return tests.map(([predicate, value]) => conditionOf(model, field, predicate, value))
}

/** For tests of the model's own columns. */
export function filtersOf(model: string, tests: Readonly<Row>): Condition[] {
  const conditions: Condition[] = []
  for (const field of Object.keys(tests)) conditions.push(...conditionsOf(model, field, tests[field]))
  return conditions
}
