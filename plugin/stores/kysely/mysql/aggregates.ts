import { sql } from 'kysely'
import type { Aggregates } from '../sql/dialect.js'
import type { Sql } from '../sql/expressions.js'
import { type Column, holdsDecimalTexts } from '../values/column.js'
import { padded, plainDecimal, sumOf } from '../values/decimals.js'
import { comparable, operandOf } from './comparisons.js'
import { mysqlSelected } from './values.js'

/** Null for a date such as `0000-00-00`. */
function ifValid(reference: Sql, { storage }: Column, value: Sql): Sql {
  const isDate = storage === 'date' || storage === 'timestamp'
  return isDate ? sql`if(month(${reference}) > 0 and dayofmonth(${reference}) > 0, ${value}, null)` : value
}

export const mysqlAggregates: Aggregates = {
  // Floats are added as the decimals that they are shown as. Only those that no decimal holds are added as floats.
  sum(reference, column) {
    const value = comparable(reference, column)
    const isFloat = column.storage === 'number' && column.bits !== undefined
    const sums = isFloat
      ? [
          sql`sum(if(abs(${value}) < 1e25, cast(concat(${value}) as decimal(65, 30)), null))`,
          sql`sum(if(abs(${value}) < 1e25, null, ${value}))`,
        ]
      : [sql`sum(${value})`]
    const scale = holdsDecimalTexts(column)
      ? sql`max(if(${value} is null, 0, length(${reference}) - instr(concat(${reference}, '.'), '.')))`
      : sql`0`
    return sql`concat_ws(' ', count(${value}), greatest(coalesce(${scale}, 0), 0), ${sql.join(sums)})`
  },

  readSum(cell) {
    const [count, scale, ...sums] = cell.split(' ')
    return {
      sum: padded(sumOf(sums.flatMap((sum) => plainDecimal(sum) ?? [])), Number(scale)),
      count: Number(count),
    }
  },

  extreme(reference, column, pick) {
    const value = ifValid(reference, column, comparable(reference, column))
    // A timestamp is in UTC by now.
    if (column.storage === 'timestamp') return sql`concat(${pick}(${value}))`
    if (!holdsDecimalTexts(column)) return mysqlSelected(sql`${pick}(${value})`, column)
    // The string keeps its zeros. It follows its number, which is shifted to a width that sorts as a string.
    return sql`substring_index(${pick}(concat(${value} + ${sql.raw(`5${'0'.repeat(34)}`)}, ' ', ${reference})), ' ', -1)`
  },

  intervalOf(reference, column, bounds) {
    const value = comparable(reference, column)
    const isBelow = (index: number): Sql => sql`${value} < ${operandOf(bounds[index], column) ?? null}`
    function search(first: number, end: number): Sql {
      const middle = (first + end) >> 1
      return middle === first
        ? sql.lit(first)
        : sql`if(${isBelow(middle)}, ${search(first, middle)}, ${search(middle, end)})`
    }
    const last = bounds.length - 1
    return sql`if(not (${isBelow(0)}) and ${isBelow(last)}, ${search(0, last)}, null)`
  },
}
