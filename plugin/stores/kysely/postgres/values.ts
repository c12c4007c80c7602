import { type Sql, sql } from '../sql/fragment.js'
import { type Column, elementOf } from '../values/column.js'

const isMoney = ({ sqlType, storage }: Column): boolean => sqlType === 'money' && storage === 'number'

export function postgresText(reference: Sql, column: Column): Sql {
  if (column.storage === 'array') return sql`to_json(${reference})::text`
  return isMoney(column) ? sql`${reference}::numeric::text` : sql`${reference}::text`
}

/** As text wherever the driver's parsers, or the session's zone and date style, would have a say. */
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

/** `money` reads a text by the server's language, in which a point may separate thousands. */
export function postgresWritten(parameter: unknown, column: Column): Sql {
  const element = elementOf(column)
  if (element && isMoney(element)) return sql`${parameter}::numeric[]`
  return isMoney(column) ? sql`${parameter}::numeric` : sql`${parameter}`
}
