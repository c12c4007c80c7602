import { sql } from 'kysely'
import type { Sort } from '../../../../views-runtime/search/search.js'
import { UnsortableColumn } from '../../errors.js'
import type { Sql } from '../sql/dialect.js'
import { columnOf, referenceTo, type Table } from '../tables/table.js'
import { type Column, holdsDecimals, typeOfColumn } from '../values/column.js'

/** A key's own text comes second, so that `a` and `A` always stand in the same order. */
function sortKeys(table: Table, column: Column): Sql[] {
  const { dialect, relation } = table
  const reference = referenceTo(table, column)
  const isWord = column.storage === 'text' && typeOfColumn(column) === 'string' && !holdsDecimals(column)
  if (!isWord || column.name === 'id') return [dialect.sortKey(reference, column)]
  const word = dialect.lowerCase(reference, column)
  return relation.primaryKey.includes(column.sqlName) ? [word, reference] : [word]
}

/** Left to themselves, SQLite sorts nulls first and PostgreSQL last, and only SQLite sorts `Z` before `a`. */
export function sortSql(table: Table, { field, direction }: Sort): Sql {
  const column = columnOf(table, field)
  if (!column.sortable) throw new UnsortableColumn(table.name, field, column.sqlType)
  const order = `${direction === 'desc' ? 'desc' : 'asc'}${column.nullable ? ' nulls last' : ''}`
  return sql`${sql.join(sortKeys(table, column).map((key) => sql`${key} ${sql.raw(order)}`))}`
}
