import { keyText } from '../../../views-runtime/records/key.js'
import type { Condition } from '../../../views-runtime/search/search.js'
import type { Filter } from '../store.js'
import {
  type CountTest,
  type Criterion,
  isAmong,
  type Join,
  type JoinedStore,
  passesCount,
} from './criterion.js'
import { followJoins, type Select, valuesIn } from './follow-joins.js'

const opposites = { lt: 'gteq', lteq: 'gt', gt: 'lteq', gteq: 'lt' } as const

const isNull = (field: string): Condition => ({ fields: [field], predicate: 'null', value: true })
const isNoneOf = (field: string, values: readonly unknown[]): Filter[] =>
  values.map((value) => ({ fields: [field], predicate: 'not_eq', value }) as Condition)

/** Whether one query of the store can follow the joins. */
export function canJoin(store: JoinedStore, joins: readonly Join[]): boolean {
  const database = store.joiner?.database
  return database !== undefined && joins.every((join) => join.store.joiner?.database === database)
}

async function negated(store: JoinedStore, filter: Filter, select: Select): Promise<Filter[]> {
  if ('anyOf' in filter) return Promise.all(filter.anyOf.map((each) => notAll(store, each, select)))
  const { fields, predicate, value } = filter
  const tests = fields.map(async (field): Promise<Filter[]> => {
    const own = { ...filter, fields: [field] }
    if (typeof value === 'boolean' && ['null', 'true', 'false'].includes(predicate))
      return [{ ...own, value: !value } as Condition]
    if (predicate === 'not_eq') return [{ ...own, predicate: 'eq' } as Condition]
    if (predicate === 'eq' || predicate === 'in') return isNoneOf(field, [value].flat())
    if (!(predicate in opposites)) return isNoneOf(field, valuesIn(await select(store, [own]), field))
    const opposite = { ...own, predicate: opposites[predicate as keyof typeof opposites] } as Condition
    return [{ anyOf: [[opposite], [isNull(field)]] }]
  })
  return (await Promise.all(tests)).flat()
}

async function notAll(store: JoinedStore, filters: readonly Filter[], select: Select): Promise<Filter> {
  return { anyOf: await Promise.all(filters.map((filter) => negated(store, filter, select))) }
}

async function countFilters(test: CountTest, select: Select): Promise<Filter[]> {
  const { store, where, own, other } = test.countOf[0] as Join
  const groups = await followJoins(test.countOf, select)
  const takesNone = passesCount(0, test)
  const others = valuesIn(await select(store, where), other).filter(
    (value) => passesCount(groups.get(keyText(value))?.length ?? 0, test) !== takesNone,
  )
  return takesNone ? isNoneOf(own, others) : [isAmong(own, others)]
}

/** Whether a store takes the criteria as they are. */
export function isNative(store: JoinedStore, where: readonly Criterion[]): boolean {
  const follows = (joins: readonly Join[]): boolean =>
    canJoin(store, joins) && joins.every((join) => isNative(join.store, join.where))
  return where.every((each) => {
    if ('fields' in each) return true
    if ('anyOf' in each) return each.anyOf.every((all) => isNative(store, all))
    if ('not' in each) return store.joiner !== undefined && isNative(store, each.not)
    return follows('some' in each ? [each.some] : each.countOf)
  })
}

/** The same criteria in terms that the store knows. What it cannot follow itself is looked up first, by plain queries. */
export async function plainFilters(
  store: JoinedStore,
  where: readonly Criterion[],
  select: Select,
): Promise<Filter[]> {
  const inside = async (join: Join): Promise<Join> => ({
    ...join,
    where: await plainFilters(join.store, join.where, select),
  })
  async function plain(each: Criterion): Promise<Criterion | Criterion[]> {
    if ('anyOf' in each)
      return { anyOf: await Promise.all(each.anyOf.map((all) => plainFilters(store, all, select))) }
    if ('not' in each) {
      const not = await plainFilters(store, each.not, select)
      return store.joiner ? { not } : notAll(store, not, select)
    }
    if ('some' in each) {
      const join = each.some
      if (canJoin(store, [join])) return { some: await inside(join) }
      return isAmong(join.own, valuesIn(await select(join.store, join.where), join.other))
    }
    if (!('countOf' in each)) return each
    if (!canJoin(store, each.countOf)) return countFilters(each, select)
    return { ...each, countOf: await Promise.all(each.countOf.map(inside)) }
  }
  return (await Promise.all(where.map(plain))).flat() as Filter[]
}
