import { type RawBuilder, sql } from 'kysely'
import type { Condition } from '../../../views-runtime/search/search.js'
import type { Filter } from '../store.js'
import type { Column } from './column.js'
import { decimalKey, decimalKeySql, holdsDecimalText } from './decimals.js'
import type { Sql } from './dialect.js'
import { encode, unfit } from './encode.js'
import { columnOf, referenceTo, type Table } from './table.js'

const always = sql`1 = 1`
const never = sql`1 = 0`

const longestChain = 50
const operators = { eq: '=', not_eq: '<>', lt: '<', lteq: '<=', gt: '>', gteq: '>=' } as const

/** In halves, because SQLite refuses an expression that is 1,000 deep, as a chain of that many parts is. */
function joined(parts: readonly Sql[], operator: 'and' | 'or'): Sql {
  if (parts.length === 0) return operator === 'and' ? always : never
  const middle = parts.length >> 1
  const terms =
    parts.length > longestChain
      ? [parts.slice(0, middle), parts.slice(middle)].map((half) => joined(half, operator))
      : parts
  return sql`(${sql.join(terms, sql.raw(` ${operator} `))})`
}

/** Every row is below 10^30 and above 1.5 or not, although its column could hold neither. */
function boundSql(value: unknown, column: Column): Sql | undefined {
  const isNumber = typeof value === 'bigint' || Number.isFinite(value)
  const holdsNumbers = column.storage === 'integer' || column.storage === 'number'
  return isNumber && holdsNumbers ? sql`cast(${String(value)} as numeric)` : undefined
}

function conditionSql(table: Table, column: Column, { predicate, value }: Condition): Sql {
  const { dialect } = table
  const reference = referenceTo(table, column)
  const byKey = holdsDecimalText(column)
  const subject = byKey ? decimalKeySql(reference) : dialect.comparable(reference, column)
  const parameter = (item: unknown): unknown => {
    const encoded = encode(item, column)
    return byKey && typeof encoded === 'string' ? decimalKey(encoded) : dialect.parameter(encoded, column)
  }

  switch (predicate) {
    case 'null':
      return sql`${reference} is ${sql.raw(value ? 'null' : 'not null')}`
    case 'true':
    case 'false':
      return conditionSql(table, column, {
        fields: [],
        predicate: value ? 'eq' : 'not_eq',
        value: predicate === 'true',
      })
    case 'cont':
    case 'start':
    case 'end':
      if (value.includes('\0')) return never
      return value === ''
        ? sql`${reference} is not null`
        : dialect.matches(dialect.asText(reference, column), predicate, value)
    case 'in':
      return dialect.isAmong(
        subject,
        value.map(parameter).filter((item) => item !== unfit),
      )
    default: {
      const operand = parameter(value) === unfit ? boundSql(value, column) : sql.val(parameter(value))
      if (!operand) return predicate === 'not_eq' ? always : never
      const comparison = sql`${subject} ${sql.raw(operators[predicate])} ${operand}`
      return predicate === 'not_eq' ? sql`(${comparison} or ${reference} is null)` : comparison
    }
  }
}

/** The SQL that holds where all the filters do. */
export function filterSql(table: Table, filters: readonly Filter[]): RawBuilder<boolean> {
  const alternativesOf = (filter: Filter): Sql[] =>
    'anyOf' in filter
      ? filter.anyOf.map((alternative) => filterSql(table, alternative))
      : filter.fields.map((name) => conditionSql(table, columnOf(table, name), filter))
  return joined(
    filters.map((filter) => joined(alternativesOf(filter), 'or')),
    'and',
  ).$castTo()
}
