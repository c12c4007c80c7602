import { sql } from 'kysely'
import type { RefusalReason } from '../refused-write.js'
import type { Dialect } from './dialect.js'
import { postgresRelation } from './postgres-catalog.js'

interface DatabaseError extends Error {
  code?: unknown
  column?: string
  detail?: string
}

const reasons: Readonly<Record<string, RefusalReason>> = {
  '23001': 'foreign_key',
  '23502': 'not_null',
  '23503': 'foreign_key',
  '23505': 'unique',
  '23514': 'invalid',
  '23P01': 'unique',
  // A value too long for an index.
  '54000': 'invalid',
}

const dataException = /^22\w{3}$/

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

  reasonOf({ code }: DatabaseError) {
    return reasons[String(code)] ?? (dataException.test(String(code)) ? 'invalid' : undefined)
  },

  // The detail is in the server's language, but always holds "(columns)=(values)".
  async culprits({ code, column, detail }: DatabaseError) {
    return column ?? (code === '23514' ? undefined : /\((.*?)\)=\(/s.exec(detail ?? '')?.[1]) ?? ''
  },
}
