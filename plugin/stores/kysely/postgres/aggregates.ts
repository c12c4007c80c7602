import { sql } from 'kysely'
import type { Aggregates } from '../sql/dialect.js'
import { comparable, operandOf } from './comparisons.js'
import { postgresSelected } from './values.js'

export const postgresAggregates: Aggregates = {
  sum(reference, column) {
    const value = comparable(reference, column)
    // A direct cast would round a float to 15 digits.
    const number = column.sqlType.startsWith('float') ? sql`${value}::text::numeric` : sql`${value}::numeric`
    const ofFinite = sql`filter (where ${number} * 0 = 0)`
    return sql`count(*) ${ofFinite} || ' ' || coalesce(sum(${number}) ${ofFinite}, 0)`
  },

  readSum(cell) {
    const [count, sum = '0'] = cell.split(' ')
    return { sum, count: Number(count) }
  },

  extreme(reference, column, pick) {
    const value = comparable(reference, column)
    const ordered = column.storage === 'number' ? sql`nullif(${value}, 'NaN')` : value
    return postgresSelected(sql`${pick}(${ordered})`, column)
  },

  intervalOf(reference, column, bounds) {
    const operands = bounds.map((bound) => operandOf(bound, column))
    const bucket = sql`width_bucket(${comparable(reference, column)}, ${operands})`
    return sql`nullif(nullif(${bucket}, 0), ${sql.lit(bounds.length)}) - 1`
  },
}
