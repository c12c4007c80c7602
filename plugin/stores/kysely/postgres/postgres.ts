import { sql } from 'kysely'
import type { Dialect } from '../sql/dialect.js'
import { postgresRelation } from './catalog.js'
import { postgresComparisons } from './comparisons.js'
import { postgresCulprits, postgresRefusal } from './refusals.js'
import { postgresParameter, postgresSelected, postgresText, postgresWritten } from './values.js'

export const postgres: Dialect = {
  ...postgresComparisons,
  isLooselyTyped: false,
  countsViewWrites: true,
  relation: postgresRelation,
  selected: postgresSelected,
  read: (value) => value,
  parameter: postgresParameter,
  written: postgresWritten,
  asText: postgresText,

  matches(text, predicate, value) {
    const escaped = value.replace(/[\\%_]/g, '\\$&')
    return sql`${text} ilike ${`${predicate === 'start' ? '' : '%'}${escaped}${predicate === 'end' ? '' : '%'}`}`
  },

  refusalOf: postgresRefusal,
  culprits: postgresCulprits,
}
