import { type RawBuilder, sql } from 'kysely'
import type { Condition } from '../../../../views-runtime/search/search.js'
import type { Filter } from '../../store.js'
import type { Sql } from '../sql/dialect.js'
import { allOf, anyOf, never } from '../sql/logic-sql.js'
import { columnOf, referenceTo, type Table } from '../tables/table.js'
import type { Column } from '../values/column.js'

const operators = { lt: sql`<`, lteq: sql`<=`, gt: sql`>`, gteq: sql`>=` } as const

function conditionSql(table: Table, column: Column, { predicate, value }: Condition): Sql {
  const { dialect } = table
  const reference = referenceTo(table, column)
  const equals = (item: unknown): Sql => dialect.isOneOf(reference, column, [item])
  const differs = (item: unknown): Sql => sql`not coalesce(${equals(item)}, ${never})`

  switch (predicate) {
    case 'null':
      return sql`${reference} is ${sql.raw(value ? 'null' : 'not null')}`
    case 'true':
    case 'false':
      return (value ? equals : differs)(predicate === 'true')
    case 'cont':
    case 'start':
    case 'end':
      if (value.includes('\0')) return never
      return value === ''
        ? sql`${reference} is not null`
        : dialect.matches(dialect.asText(reference, column), predicate, value)
    case 'eq':
      return equals(value)
    case 'not_eq':
      return differs(value)
    case 'in':
      return dialect.isOneOf(reference, column, value)
    default:
      return dialect.compares(reference, column, operators[predicate], value) ?? never
  }
}

/** The SQL that holds where all the filters do. */
export function filterSql(table: Table, filters: readonly Filter[]): RawBuilder<boolean> {
  const alternativesOf = (filter: Filter): Sql[] =>
    'anyOf' in filter
      ? filter.anyOf.map((alternative) => filterSql(table, alternative))
      : filter.fields.map((name) => conditionSql(table, columnOf(table, name), filter))
  return allOf(filters.map((filter) => anyOf(alternativesOf(filter)))).$castTo()
}
