import { UnsortableColumn } from '../../errors.js'
import type { Ordering } from '../../joins/criterion.js'
import { listOf, raw, type Sql, sql } from '../sql/fragment.js'
import { columnOf, type Table } from '../tables/table.js'
import { type Column, holdsDecimals, typeOfColumn } from '../values/column.js'
import { countSql, reachedBy } from './filter-sql.js'
import { comparedAs } from './translated-sql.js'

/** A key's own text comes second, so that `a` and `A` always stand in the same order. */
export function sortKeys(table: Table, reference: Sql, column: Column): Sql[] {
  const { dialect, relation } = table
  const isWord = column.storage === 'text' && typeOfColumn(column) === 'string' && !holdsDecimals(column)
  if (!isWord || column.name === 'id') return [dialect.sortKey(reference, column)]
  const word = dialect.lowerCase(reference, column)
  return relation.primaryKey.includes(column.sqlName) ? [word, reference] : [word]
}

function sortedAs(table: Table, field: string): [keys: Sql[], Column] {
  const [reference, column] = comparedAs(table, columnOf(table, field))
  if (!column.sortable) throw new UnsortableColumn(table.name, field, column.sqlType)
  return [sortKeys(table, reference, column), column]
}

/** What a row at the end of a join is sorted by. On SQLite it would lose its column's collation when it leaves a subquery. */
export function joinedSortKey(table: Table, field: string): Sql {
  const key = sortedAs(table, field)[0][0] as Sql
  return table.dialect.isLooselyTyped ? sql`(${key}) collate binary` : key
}

export function directionSql({ direction }: Ordering): Sql {
  return raw(direction === 'desc' ? 'desc' : 'asc')
}

/** Left to themselves, SQLite sorts nulls first and PostgreSQL last, and only SQLite sorts `Z` before `a`. */
export function sortSql(outer: Table, sort: Ordering): Sql {
  const { field, via, isCount } = sort
  const order = directionSql(sort)
  if (!via) {
    const [keys, { nullable }] = sortedAs(outer, field)
    return listOf(keys.map((key) => sql`${key} ${order}${raw(nullable ? ' nulls last' : '')}`))
  }
  if (isCount) return sql`${countSql(outer, via)} ${order}`
  const { from, where, last } = reachedBy(outer, via)
  const key = joinedSortKey(last, field)
  return sql`(select ${key} from ${from} where ${where} order by ${key} ${order} nulls last limit 1) ${order} nulls last`
}
