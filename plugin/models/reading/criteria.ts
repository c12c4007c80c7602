import { isDeepStrictEqual } from 'node:util'
import { type FieldPath, readFieldPath } from '../../../views-runtime/records/field-path.js'
import type { Condition } from '../../../views-runtime/search/search.js'
import { type Criterion, some } from '../../stores/joins/criterion.js'
import type { Row } from '../../stores/store.js'
import type { Association, Definition } from '../definition.js'
import { InvalidQuery } from '../errors.js'
import { tableFacts } from '../table-facts.js'
import { conditionsOf, isValue } from '../where.js'
import { allRows, joinsOf, type Sight } from './joins.js'

/** A field path, once the tables on its way have told which columns they have. */
export async function learnPath(definition: Definition, name: string): Promise<FieldPath<Association>> {
  if ((await tableFacts(definition)).columns.has(name)) return { via: [], end: 'column', name }
  for (const { target } of readFieldPath(definition, name).via) await tableFacts(target)
  return readFieldPath(definition, name)
}

function holdsForNull({ predicate, value }: Condition): boolean {
  if (predicate === 'null') return value
  return predicate === 'not_eq' || ((predicate === 'true' || predicate === 'false') && !value)
}

/** Tests of the value at a path, all of one row at its end. Where it leads to no row, the value is null. */
export async function pathCriteria(
  { via, end, name }: FieldPath<Association>,
  conditions: readonly Condition[],
  sight: Sight,
): Promise<Criterion[]> {
  const tests = conditions.map((condition) => ({ ...condition, fields: [name] }))
  if (via.length === 0) return tests
  if (end === 'count') {
    const countOf = await joinsOf(via.slice(-1), sight)
    return some(await joinsOf(via.slice(0, -1), sight), tests.length > 0 ? [{ countOf, tests }] : [])
  }
  const joins = await joinsOf(via, sight)
  return tests.every(holdsForNull)
    ? [{ anyOf: [some(joins, tests), [{ not: some(joins) }]] }]
    : some(joins, tests)
}

async function partCriteria(
  definition: Definition,
  key: string,
  test: unknown,
  sight: Sight,
): Promise<Criterion[]> {
  if (key === '$not') return [{ not: await criteriaOf(definition, test, sight) }]
  if (key === '$all' && Array.isArray(test))
    return (await Promise.all(test.map((each) => criteriaOf(definition, each, sight)))).flat()
  const path = await learnPath(definition, key)
  if (path.end !== 'association') return pathCriteria(path, conditionsOf(definition.name, key, test), sight)
  const joins = await joinsOf(path.via, sight)
  if (test === null) return [{ not: some(joins) }]
  return some(joins, await criteriaOf((path.via.at(-1) as Association).target, test, sight))
}

const deferredKey = Symbol('magic-resource.where')

type Deferred = (definition: Definition) => Promise<readonly Criterion[]>

/** A `where` that is worked out once its model is known. It may be spread into another. */
export function deferredWhere(criteria: Deferred): Record<string, never> {
  return { [deferredKey]: criteria }
}

/** What a `where` asks. It is the app's own, so without a `sight` it looks at every row of the models that it reaches into. */
export async function criteriaOf(
  definition: Definition,
  where: unknown,
  sight: Sight = allRows,
): Promise<Criterion[]> {
  if (typeof where !== 'object' || where === null || isValue(where)) {
    throw new InvalidQuery(definition.name, `where is ${where}. Give {} for every record, or [] for none.`)
  }
  if (Array.isArray(where))
    return [{ anyOf: await Promise.all(where.map((each) => criteriaOf(definition, each, sight))) }]
  const criteria = [...((await (where as { [deferredKey]?: Deferred })[deferredKey]?.(definition)) ?? [])]
  for (const [key, test] of Object.entries(where))
    criteria.push(...(await partCriteria(definition, key, test, sight)))
  return criteria
}

/** The model's own columns that have one value in every record that matches. */
export function fixedValues(definition: Definition, where: object): Row {
  if (Array.isArray(where)) {
    const [first = {}, ...others] = where.map((each) => fixedValues(definition, each))
    const isShared = ([key, value]: [string, unknown]): boolean =>
      others.every((other) => isDeepStrictEqual(other[key], value))
    return Object.fromEntries(Object.entries(first).filter(isShared))
  }
  const parts = Object.entries(where).map(([key, test]): Row => {
    if (key === '$all' && Array.isArray(test))
      return Object.assign({}, ...test.map((each) => fixedValues(definition, each)))
    const isFixed = (test === null || isValue(test)) && readFieldPath(definition, key).via.length === 0
    return isFixed ? { [key]: test } : {}
  })
  return Object.assign({}, ...parts)
}
