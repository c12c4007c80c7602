import { inspect } from 'node:util'
import { holdsMany } from '../../views-runtime/records/model.js'
import { criteriaOf, deferredWhere, joinsOf, learnPath } from '../models/reading/criteria.js'
import { system } from '../models/viewer.js'
import { isValue } from '../models/where.js'
import { some } from '../stores/joins/criterion.js'
import { UnqueryableRule } from './errors.js'

/** A node of the tree that CASL makes of a rule's conditions. */
export interface CaslCondition {
  readonly operator: string
  readonly field?: unknown
  readonly value: unknown
}

type Part = Readonly<Record<string, unknown>>
export type CaslWhere = Part | readonly Part[]

const comparisons: Readonly<Record<string, string>> = { lt: 'lt', lte: 'lteq', gt: 'gt', gte: 'gteq' }

export const not = (where: CaslWhere): Part => ({ $not: where })

export function allOf(parts: readonly CaslWhere[]): Part {
  const keys = parts.flatMap((part) => Reflect.ownKeys(part))
  const merges = !parts.some(Array.isArray) && new Set(keys).size === keys.length
  return merges ? Object.assign({}, ...parts) : { $all: parts }
}

export function anyOf(parts: readonly CaslWhere[]): CaslWhere {
  const alternatives = parts.flat()
  return alternatives.length === 1 ? (alternatives[0] as Part) : alternatives
}

/** `author.name` as `{ author: { name } }`, which holds only where there is an author. */
function at(path: string, test: unknown): Part {
  return path.split('.').reduceRight((inner, name) => ({ [name]: inner }), test) as Part
}

/** Holds where a path breaks off before its first list. CASL compares `undefined` there, which is less than anything. */
function brokenOff(path: string): Part {
  return deferredWhere(async (definition) => {
    const { via } = await learnPath(definition, path)
    const firstList = via.findIndex(holdsMany)
    return [{ not: some(await joinsOf(system, firstList < 0 ? via : via.slice(0, firstList))) }]
  })
}

function compared(path: string, predicate: string, value: unknown): CaslWhere {
  const isLess = predicate.startsWith('lt')
  // JavaScript takes null for 0.
  const holdsForNull = isLess !== Number(value) < 0
  return anyOf([
    at(path, { [predicate]: value }),
    ...(holdsForNull ? [at(path, null)] : []),
    ...(isLess && path.includes('.') ? [brokenOff(path)] : []),
  ])
}

/** The rows for which CASL would find a condition true, with all its ways around null. */
export function whereOf(condition: CaslCondition, resource: string): CaslWhere {
  const { operator, field, value } = condition
  function refuse(fault: string): never {
    throw new UnqueryableRule(resource, fault)
  }
  const parts = (): CaslWhere[] => (value as CaslCondition[]).map((each) => whereOf(each, resource))
  if (operator === 'and') return allOf(parts())
  if (operator === 'or') return anyOf(parts())
  if (operator === 'nor' || operator === 'not') return not(anyOf(parts()))
  if (typeof field !== 'string' || /(?:^|\.)(?:\$|\d+(?:\.|$))/.test(field))
    refuse(`"${String(field ?? operator)}" is no column or association.`)
  const plain = (each: unknown): unknown =>
    each === null || isValue(each)
      ? each
      : refuse(`"${field}" is compared with ${inspect(each, { depth: 0 })}.`)
  if (operator === 'eq') return at(field, plain(value))
  if (operator === 'ne') return not(at(field, plain(value)))
  if (operator === 'nin') return not(whereOf({ ...condition, operator: 'in' }, resource))
  if (operator === 'in') {
    const values = (value as unknown[]).map(plain)
    return anyOf([at(field, values.filter(isValue)), ...(values.includes(null) ? [at(field, null)] : [])])
  }
  if (operator === 'elemMatch') {
    const inner = at(field, whereOf(value as CaslCondition, resource))
    return deferredWhere(async (definition) => {
      const { via, end } = await learnPath(definition, field)
      if (end !== 'association' || !via.some(holdsMany))
        refuse(`$elemMatch needs a hasMany, which "${field}" is not.`)
      return criteriaOf(system, definition, inner)
    })
  }
  const predicate = comparisons[operator] ?? refuse(`there is no query for $${operator}, on "${field}".`)
  if (plain(value) === null || (typeof value === 'string' && !/^\d{4}-\d\d-\d\d/.test(value)))
    refuse(
      `only numbers, dates and timestamps have one order in JavaScript and in SQL, and "${field}" is compared with ${inspect(value)}.`,
    )
  return compared(field, predicate, value)
}
