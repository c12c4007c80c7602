import { isDeepStrictEqual } from 'node:util'
import { type FieldPath, readFieldPath } from '../../../views-runtime/records/model.js'
import type { Condition, Sort } from '../../../views-runtime/search/search.js'
import { type Criterion, type Join, some } from '../../stores/joins/criterion.js'
import type { Row } from '../../stores/store.js'
import type { Association, Definition } from '../definition.js'
import { InvalidQuery } from '../errors.js'
import type { Order } from '../model-options.js'
import { tableFacts } from '../table-facts.js'
import { trashCriteria } from '../trash.js'
import type { Viewer } from '../viewer.js'
import { conditionsOf, isValue } from '../where.js'

// From what an app writes, a `where` and an `order`, to what a store is asked.

/** The owner's column and the other model's that an association makes equal. */
export function columnsOf({ kind, foreignKey, references }: Association): [own: string, other: string] {
  return kind === 'belongsTo' ? [foreignKey, references] : [references, foreignKey]
}

/** The way along some associations, over visible rows only. */
export async function joinsOf(viewer: Viewer, via: readonly Association[]): Promise<Join[]> {
  const joins: Join[] = []
  for (const step of via.flatMap((association) => association.steps ?? association)) {
    const { target, kind } = step
    const [own, other] = columnsOf(step)
    await tableFacts(target)
    const where = [...(await viewer.visibleRows(target, step)), ...(await trashCriteria(target, step))]
    joins.push({ store: target.store, own, other, isToOne: kind === 'belongsTo', where })
  }
  return joins
}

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
  viewer: Viewer,
  { via, end, name }: FieldPath<Association>,
  conditions: readonly Condition[],
): Promise<Criterion[]> {
  const tests = conditions.map((condition) => ({ ...condition, fields: [name] }))
  if (via.length === 0) return tests
  if (end === 'count') {
    const countOf = await joinsOf(viewer, via.slice(-1))
    return some(await joinsOf(viewer, via.slice(0, -1)), tests.length > 0 ? [{ countOf, tests }] : [])
  }
  const joins = await joinsOf(viewer, via)
  return tests.every(holdsForNull)
    ? [{ anyOf: [some(joins, tests), [{ not: some(joins) }]] }]
    : some(joins, tests)
}

async function partCriteria(
  viewer: Viewer,
  definition: Definition,
  key: string,
  test: unknown,
): Promise<Criterion[]> {
  if (key === '$not') return [{ not: await criteriaOf(viewer, definition, test) }]
  if (key === '$all' && Array.isArray(test))
    return (await Promise.all(test.map((each) => criteriaOf(viewer, definition, each)))).flat()
  const path = await learnPath(definition, key)
  if (path.end !== 'association') return pathCriteria(viewer, path, conditionsOf(definition.name, key, test))
  const joins = await joinsOf(viewer, path.via)
  if (test === null) return [{ not: some(joins) }]
  return some(joins, await criteriaOf(viewer, (path.via.at(-1) as Association).target, test))
}

const deferredKey = Symbol('magic-resource.where')

type Deferred = (definition: Definition) => Promise<readonly Criterion[]>

/** A `where` that is worked out once its model is known. It may be spread into another. */
export function deferredWhere(criteria: Deferred): Record<string, never> {
  return { [deferredKey]: criteria }
}

/** What a `where` asks. Of the models that it reaches into, it looks at the viewer's rows. */
export async function criteriaOf(
  viewer: Viewer,
  definition: Definition,
  where: unknown,
): Promise<Criterion[]> {
  if (typeof where !== 'object' || where === null || isValue(where)) {
    throw new InvalidQuery(definition.name, `where is ${where}. Give {} for every record, or [] for none.`)
  }
  if (Array.isArray(where))
    return [{ anyOf: await Promise.all(where.map((each) => criteriaOf(viewer, definition, each))) }]
  const criteria = [...((await (where as { [deferredKey]?: Deferred })[deferredKey]?.(definition)) ?? [])]
  for (const [key, test] of Object.entries(where))
    criteria.push(...(await partCriteria(viewer, definition, key, test)))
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

function isNamed({ fields, key, options }: Definition, column: string): boolean {
  return fields.has(column) || key.includes(column) || options.searchable?.includes(column) === true
}

export function sortsOf(definition: Definition, order: Order = definition.options.order ?? []): Sort[] {
  return ((Array.isArray(order) ? order : [order]) as string[]).map((term) => {
    const [, field, direction] = /^(.+?)(?: (asc|desc))?$/.exec(term) ?? []
    if (field && (!/\s/.test(field) || isNamed(definition, field)))
      return { field, direction: direction === 'desc' ? 'desc' : 'asc' }
    throw new InvalidQuery(
      definition.name,
      `"${term}" is no order. Write 'title', 'title desc', or a list of those.`,
    )
  })
}
