import { sql } from 'kysely'
import { UnsortableColumn } from '../../errors.js'
import type { Ordering } from '../../joins/criterion.js'
import type { Sql } from '../sql/expressions.js'
import { columnOf, referenceTo, type Table } from '../tables/table.js'
import { type Column, holdsDecimals, typeOfColumn } from '../values/column.js'
import { comparedAs, countSql, reachedBy } from './filters.js'

/** Strings sort without regard to case. A primary key then sorts by its exact value, so that `a` and `A` keep one order. */
export function sortKeys(table: Table, reference: Sql, column: Column): Sql[] {
  const { dialect, relation } = table
  const isWord = column.storage === 'text' && typeOfColumn(column) === 'string' && !holdsDecimals(column)
  if (!isWord || column.name === 'id') return [dialect.sortKey(reference, column)]
  const word = dialect.lowerCase(reference, column)
  return relation.primaryKey.includes(column.sqlName) && word !== reference ? [word, reference] : [word]
}

function sortedAs(table: Table, field: string): [keys: Sql[], Column] {
  const [reference, column] = comparedAs(table, columnOf(table, field))
  if (!column.sortable) throw new UnsortableColumn(table.name, field, column.sqlType)
  return [sortKeys(table, reference, column), column]
}

/** What a row at the end of a join is sorted by. */
export function joinedSortKey(table: Table, field: string): Sql {
  const key = sortedAs(table, field)[0][0] as Sql
  return table.dialect.subquerySortKey(key)
}

/** Terms of `order by` under which only equal rows tie. A column whose type has no order counts as its text. */
export function tieBreakerSql(table: Table): Sql {
  return sql.join(
    Array.from(table.columns.values(), (column) => {
      const reference = referenceTo(table, column)
      return column.sortable && column.storage !== 'json' ? reference : table.dialect.asText(reference)
    }),
  )
}

export function directionSql({ direction }: Ordering): Sql {
  return sql.raw(direction === 'desc' ? 'desc' : 'asc')
}

/** The terms of `order by` for one sort. Nulls come last in both directions, whatever the database's default. */
export function sortSql(outer: Table, sort: Ordering): Sql {
  const { dialect } = outer
  const { field, via, isCount, isReversed = false } = sort
  const direction = (sort.direction === 'desc') === isReversed ? 'asc' : 'desc'
  const plain = (key: Sql): Sql => sql`${key} ${sql.raw(direction)}`
  const withNulls = (key: Sql): Sql => (isReversed ? dialect.nullsFirst : dialect.nullsLast)(key, direction)
  if (!via) {
    const [keys, { nullable }] = sortedAs(outer, field)
    return sql.join(keys.map(nullable ? withNulls : plain))
  }
  if (isCount) return plain(countSql(outer, via))
  const { from, where, last } = reachedBy(outer, via)
  const key = joinedSortKey(last, field)
  const first = dialect.nullsLast(key, sort.direction === 'desc' ? 'desc' : 'asc')
  return withNulls(sql`(select ${key} from ${from} where ${where} order by ${first} limit 1)`)
}
