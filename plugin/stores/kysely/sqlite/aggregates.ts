import { sql } from 'kysely'
import type { Aggregates } from '../sql/dialect.js'
import type { Sql } from '../sql/expressions.js'
import { type Column, holdsDecimalTexts, holdsNumbers, typeOfColumn } from '../values/column.js'
import { padded, plainDecimal, sumOf } from '../values/decimals.js'
import { boundOf, comparable } from './comparisons.js'
import { sqliteSelected } from './values.js'

// SQLite's own `sum` adds floats, in which 0.1 + 0.2 is not 0.3, and fails where integers pass 2^63. So the usual values are
// added as whole millionths, in two halves that cannot overflow. The others are listed, and added by `readSum`.

/** A value as an integer, and the power of ten that it counts. Null where that would not be exact. */
function unitsOf(value: Sql, { storage }: Column): [units: Sql, exponent: number] {
  if (storage === 'integer') return [sql`iif(typeof(${value}) = 'integer', ${value}, null)`, 0]
  const number = sql`cast(${value} as real)`
  const units = sql`cast(round(${number} * 1e6) as integer)`
  // A float tells all decimals of 15 digits apart. A string equals its own cast only if all of it is a number.
  const isExact = sql`${value} = ${number} and abs(${number}) < 1e9 and ${units} / 1e6 = ${number}
    and (typeof(${value}) <> 'text' or length(${value}) <= 15)`
  return [sql`iif(${isExact}, ${units}, null)`, -6]
}

function sum(value: Sql, column: Column): Sql {
  const [units, exponent] = unitsOf(value, column)
  const listed = (item: Sql, test: Sql): Sql =>
    sql`group_concat(${item}) filter (where ${test} and ${units} is null)`
  const isText = sql`typeof(${value}) = 'text'`
  const parts = [
    sql`count(${units})`,
    sql`max(length(${value}) - instr(${value}, '.')) filter (where ${isText} and ${value} glob '*.*' and ${value} not glob '*[^0-9.+-]*')`,
    sql`sum(${units} / 1000000000) || ${sql.lit(`e${exponent + 9},`)} || sum(${units} % 1000000000) || ${sql.lit(`e${exponent}`)}`,
    listed(value, sql`typeof(${value}) in ('integer', 'text') and ${value} not glob '*[^0-9.eE+-]*'`),
    // Unlike a cast, `quote` keeps all the digits of a float.
    listed(sql`quote(${value})`, sql`typeof(${value}) = 'real'`),
  ]
  return sql.join(
    parts.map((part) => sql`coalesce(${part}, '')`),
    sql` || ' ' || `,
  )
}

function readSum(cell: string): ReturnType<Aggregates['readSum']> {
  const [count, scale, halves = '', texts = '', floats = ''] = cell.split(' ')
  const decimals = (list: string, read: (item: string) => unknown = String): string[] =>
    list === '' ? [] : list.split(',').flatMap((item) => plainDecimal(read(item)) ?? [])
  const listed = [...decimals(texts), ...decimals(floats, Number)]
  return {
    sum: padded(sumOf([...decimals(halves), ...listed]), Number(scale)),
    count: Number(count) + listed.length,
  }
}

function extreme(reference: Sql, column: Column, pick: Sql): Sql {
  const key = comparable(reference, column)
  if (typeOfColumn(column) === 'datetime')
    return sql`strftime('%Y-%m-%dT%H:%M:%fZ', ${pick}(${key}) / 1e6, 'unixepoch')`
  if (holdsDecimalTexts(column)) {
    const keyed = sql`${pick}(${key} || ' ' || ${reference})`
    return sql`substr(${keyed}, instr(${keyed}, ' ') + 1)`
  }
  const fits = holdsNumbers(column)
    ? sql`${reference} = cast(${reference} as numeric)`
    : sql`${reference} glob '[0-9]*'`
  return sql`${pick}(${key}) filter (where ${fits})`
}

export const sqliteAggregates: Aggregates = {
  sum,
  readSum,

  extreme: (reference, column, pick) => sqliteSelected(extreme(reference, column, pick), column),

  intervalOf(reference, column, bounds) {
    const isBelow = (index: number): Sql => sql`point < ${boundOf(bounds[index], column)}`
    function search(first: number, end: number): Sql {
      const middle = (first + end) >> 1
      if (middle === first) return sql.lit(first)
      return sql`case when ${isBelow(middle)} then ${search(first, middle)} else ${search(middle, end)} end`
    }
    const last = bounds.length - 1
    // The subquery reads a timestamp once, however often the search compares it.
    return sql`(select ${search(0, last)} from (select ${comparable(reference, column)} as point)
      where not ${isBelow(0)} and ${isBelow(last)})`
  },
}
