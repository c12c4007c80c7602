import { sql } from 'kysely'
import type { Sql } from '../sql/expressions.js'
import { type Column, elementOf } from '../values/column.js'

const isMoney = ({ sqlType, storage }: Column): boolean => sqlType === 'money' && storage === 'number'

export function postgresText(reference: Sql, column: Column): Sql {
  if (column.storage === 'array') return sql`to_json(${reference})::text`
  return isMoney(column) ? sql`${reference}::numeric::text` : sql`${reference}::text`
}

/** Selects a string wherever the driver's parsers, or the session's time zone and date style, could change the value. */
export function postgresSelected(reference: Sql, column: Column): Sql {
  const { storage, sqlType } = column
  const element = elementOf(column)
  if (element && isMoney(element)) return sql`to_json(${reference}::numeric[])::text`
  if (storage === 'date' || storage === 'timestamp') {
    const inUtc = sqlType === 'timestamptz' ? sql`${reference} at time zone 'UTC'` : reference
    return sql`to_json(${inUtc}) #>> '{}'`
  }
  const isAsText =
    ['json', 'array', 'other'].includes(storage) || ['int8', 'numeric', 'money'].includes(sqlType)
  return isAsText ? postgresText(reference, column) : reference
}

export function postgresParameter(value: unknown, { storage }: Column): unknown {
  return typeof value === 'boolean' && storage === 'integer' ? Number(value) : value
}

/** `money` parses a string by the server's locale, in which a point may separate thousands. So it goes through `numeric`. */
export function postgresWritten(parameter: unknown, column: Column): Sql {
  const element = elementOf(column)
  if (element && isMoney(element)) return sql`${parameter}::numeric[]`
  return isMoney(column) ? sql`${parameter}::numeric` : sql`${parameter}`
}
