import { sql } from 'kysely'
import type { Sort } from '../../../views-runtime/search/search.js'
import { typeOfColumn } from './column.js'
import { decimalKeySql, holdsDecimalText } from './decimals.js'
import type { Sql } from './dialect.js'
import { columnOf, referenceTo, type Table } from './table.js'

/** Left to themselves, SQLite sorts nulls first and PostgreSQL last, and only SQLite sorts `Z` before `a`. */
export function sortSql(table: Table, { field, direction }: Sort): Sql {
  const column = columnOf(table, field)
  const stored = referenceTo(table, column)
  const reference = holdsDecimalText(column) ? decimalKeySql(stored) : stored
  const isWord = column.storage === 'text' && typeOfColumn(column) === 'string' && column.name !== 'id'
  const key = isWord
    ? sql`lower(${reference})`
    : column.storage === 'json'
      ? table.dialect.asText(reference, column)
      : reference
  return sql`${key} ${sql.raw(direction === 'desc' ? 'desc' : 'asc')}${sql.raw(column.nullable ? ' nulls last' : '')}`
}
