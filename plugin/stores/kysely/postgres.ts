import { sql } from 'kysely'
import type { Dialect } from './dialect.js'
import { postgresRelation } from './postgres-catalog.js'
import { postgresComparisons } from './postgres-comparisons.js'
import { postgresCulprits, postgresRefusal } from './postgres-refusals.js'
import { postgresParameter, postgresSelected, postgresText, postgresWritten } from './postgres-values.js'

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
