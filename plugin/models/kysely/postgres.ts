import { sql } from 'kysely'
import type { Dialect } from './dialect.js'
import { postgresRelation } from './postgres-catalog.js'
import { postgresCulprits, postgresRefusal } from './postgres-refusals.js'

export const postgres: Dialect = {
  hasExactNumeric: true,
  relation: postgresRelation,

  parameter: (value, { storage }) =>
    typeof value === 'boolean' && storage === 'integer' ? Number(value) : value,

  asText: (reference, { storage }) =>
    storage === 'array' ? sql`to_json(${reference})::text` : sql`${reference}::text`,

  // An enum, for one, raises an error when it is compared with a word that it does not have.
  comparable: (reference, column) =>
    ['other', 'json', 'array'].includes(column.storage) ? postgres.asText(reference, column) : reference,

  matches(text, predicate, value) {
    const escaped = value.replace(/[\\%_]/g, '\\$&')
    return sql`${text} ilike ${`${predicate === 'start' ? '' : '%'}${escaped}${predicate === 'end' ? '' : '%'}`}`
  },

  isAmong: (expression, parameters) => sql`${expression} = any(${parameters})`,

  refusalOf: postgresRefusal,
  culprits: postgresCulprits,
}
