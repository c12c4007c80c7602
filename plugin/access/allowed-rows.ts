import { isDeepStrictEqual } from 'node:util'
import { type Ability, allows } from '../../views-runtime/core/ability.js'
import type { Place } from '../../views-runtime/core/place.js'
import type { Definition } from '../models/definition.js'
import { readingFrom } from '../models/preloading/preloaded.js'
import { PreloadMemory, preloading } from '../models/preloading/preloader.js'
import { criteriaOf } from '../models/reading/criteria.js'
import { whereRecord } from '../models/reading/keys.js'
import { read } from '../models/reading/read.js'
import { bareRecord } from '../models/records.js'
import { system } from '../models/viewer.js'
import { asRule, type Criterion, isAmong, type JoinedStore, noRow } from '../stores/joins/criterion.js'
import type { Row } from '../stores/store.js'
import { UnqueryableRule } from './errors.js'

/** An ability, as it is asked about one model. */
export interface Question {
  readonly ability: Ability
  readonly definition: Definition
  readonly place: Pick<Place, 'resource' | 'context'>
}

const maxAsked = 10_000

/** A rule may read associations. It gets all their rows, as its query would. */
export function askingAbout<T>(records: readonly Row[], work: () => T): Promise<T> {
  return preloading({ viewer: system, memory: new PreloadMemory(), roots: { records } }, (preloaded) =>
    readingFrom(preloaded, work),
  )
}

/** Those of some records on which an action is allowed. They count as they are stored, whatever has been loaded into them. */
export async function allowedAmong(
  question: Question | undefined,
  action: string,
  records: readonly Row[],
): Promise<readonly Row[]> {
  if (!question) return records
  const { ability, definition, place } = question
  const bare = records.map((record) => bareRecord(definition, record))
  return askingAbout(bare, () =>
    records.filter((_, index) => allows(ability, action, bare[index] as Row, place)),
  )
}

/** The ability's answer where that is the same for every record: it has not looked at the one it was given. */
function answerForAll({ ability, place }: Omit<Question, 'definition'>, action: string): boolean | undefined {
  let hasLooked = false
  const look = (): never => {
    hasLooked = true
    throw new Error('This record stands for all.')
  }
  try {
    const answer = allows(ability, action, new Proxy({}, new Proxy({}, { get: () => look })), place)
    return hasLooked ? undefined : answer
  } catch {
    return undefined
  }
}

/** For an ability without `where`, which has to be asked about each row. */
async function askedRows(
  question: Question,
  action: string,
  within: readonly Criterion[],
): Promise<Criterion[]> {
  const { definition, place } = question
  const answer = answerForAll(question, action)
  if (answer !== undefined) return answer ? [] : [noRow]
  const records = await read(system, definition)
    .trashed('with')
    .where(within)
    .records({ limit: maxAsked + 1 })
  const [column, ...others] = definition.key
  if (records.length > maxAsked || column === undefined) {
    const reason =
      column === undefined ? 'its rows have no key' : `there are more than ${maxAsked} rows to ask about`
    throw new UnqueryableRule(
      place.resource,
      `the ability has no where(action, resourceName, context), and ${reason}.`,
    )
  }
  const allowed = await allowedAmong(question, action, records)
  if (others.length > 0) return [{ anyOf: allowed.map((record) => whereRecord(definition, record)) }]
  return [
    isAmong(
      column,
      allowed.map((record) => record[column]),
    ),
  ]
}

/** JavaScript looks into lists and objects where SQL would find no match, and so a forbidding rule would hide nothing. */
async function requireSingleValues(
  store: JoinedStore,
  criteria: readonly Criterion[],
  resource: string,
): Promise<void> {
  for (const criterion of criteria) {
    if ('anyOf' in criterion) await requireSingleValues(store, criterion.anyOf.flat(), resource)
    else if ('not' in criterion) await requireSingleValues(store, criterion.not, resource)
    else if ('some' in criterion)
      await requireSingleValues(criterion.some.store, criterion.some.where, resource)
    else if ('fields' in criterion && criterion.predicate !== 'null') {
      const columns = await store.columns()
      const isJson = store.knowsColumnTypes && !([criterion.value].flat()[0] instanceof Object)
      const name = criterion.fields.find((field) =>
        ['array', 'object', isJson && 'unknown'].includes(columns.get(field) ?? ''),
      )
      if (name !== undefined) throw new UnqueryableRule(resource, `"${name}" holds a list or JSON.`)
    }
  }
}

/** The rows, of those `within`, on which one of some actions is allowed. */
export async function allowedRows(
  question: Question | undefined,
  actions: readonly string[],
  within: readonly Criterion[],
): Promise<Criterion[]> {
  if (!question) return []
  const { ability, definition, place } = question
  // Without a `where`, `index` is asked about the list. It tells of rows only where none of them has a page.
  const asked = (action: string): string =>
    action === 'index' && answerForAll(question, 'show') !== false ? 'show' : action
  const alternatives: Criterion[][] = []
  for (const action of new Set(ability.where ? actions : actions.map(asked))) {
    const criteria = ability.where
      ? await criteriaOf(system, definition, ability.where(action, place.resource, place.context))
      : await askedRows(question, action, within)
    if (criteria.length === 0) return []
    if (ability.where) await requireSingleValues(definition.store, criteria, place.resource)
    // `index` and `show` mostly have one rule, and an `or` of it with itself would keep an index from giving the order.
    const rule = asRule(criteria)
    if (!alternatives.some((other) => isDeepStrictEqual(other, rule))) alternatives.push(rule)
  }
  return alternatives.length === 1 ? (alternatives[0] as Criterion[]) : [{ anyOf: alternatives }]
}

/** For where a query is only a help: a rule that cannot become one is still asked about each record. */
export function whereIfAny(
  { ability, place }: Omit<Question, 'definition'>,
  action: string,
): object | undefined {
  try {
    return ability.where?.(action, place.resource, place.context)
  } catch (error) {
    if (error instanceof UnqueryableRule) return undefined
    throw error
  }
}

/** Whether an action is forbidden on every row, whatever the table holds. */
export function allowsNone(question: Omit<Question, 'definition'>, action: string): boolean {
  if (!question.ability.where) return answerForAll(question, action) === false
  const where = whereIfAny(question, action)
  return Array.isArray(where) && where.length === 0
}

/** Whether an action is allowed on every row, whatever the table holds. */
export function allowsAll(question: Omit<Question, 'definition'>, action: string): boolean {
  return answerForAll(question, action) === true
}
