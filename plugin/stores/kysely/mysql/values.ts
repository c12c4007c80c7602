import { sql } from 'kysely'
import type { Sql } from '../sql/expressions.js'
import type { Column } from '../values/column.js'
import { unfit } from '../values/encode.js'

/** A value as a string that compares character by character, whatever its column's character set and collation. */
export function mysqlText(value: Sql): Sql {
  return sql`(convert(${value} using utf8mb4) collate utf8mb4_bin)`
}

/** A `timestamp` is shown in the session's time zone, in which an hour may occur twice. Its Unix time is what is stored. */
export function inUtc(reference: Sql, { sqlType }: Column): Sql {
  if (sqlType !== 'timestamp') return reference
  return sql`if(${reference} + 0 = 0, ${reference}, timestamp '1970-01-01 00:00:00' + interval unix_timestamp(${reference}) second)`
}

/** Selects a string wherever the driver's options, or the session's time zone, could change the value. */
export function mysqlSelected(reference: Sql, column: Column): Sql {
  const { storage, sqlType, bits } = column
  if (storage === 'binary') return sql`cast(${reference} as binary)`
  if (storage === 'array')
    return sql`if(${reference} = '', '[]', concat('[', replace(json_quote(${mysqlText(sql`concat(${reference})`)}), ',', '","'), ']'))`
  if (sqlType === 'bit') return storage === 'boolean' ? sql`${reference} + 0` : sql`concat(${reference} + 0)`
  // A `zerofill` column pads its string.
  if (sqlType === 'bigint' || sqlType === 'decimal') return sql`concat(${reference} + 0)`
  return storage === 'text' || bits ? reference : sql`concat(${inUtc(reference, column)})`
}

/** `2025-03-09T23:30:15.250Z` as `2025-03-09 23:30:15.250`. */
export function withoutZone(timestamp: unknown): string {
  return String(timestamp).replace('T', ' ').replace('Z', '')
}

/** The value as its column will keep it, so that the row can be found by it. */
export function mysqlParameter(value: unknown, { storage, sqlType, labels, secondDigits }: Column): unknown {
  // The server would take `2` for the second label, and `RED` for `red`.
  if (labels && value !== null && ![value].flat().every((item) => labels.includes(item as string)))
    return unfit
  if (Array.isArray(value)) return value.join(',')
  if (typeof value !== 'string') return typeof value === 'boolean' ? Number(value) : value
  if (sqlType === 'char') return value.replace(/(?<! ) +$/, '')
  if (storage !== 'timestamp') return value
  // MariaDB cuts off the digits that a column lacks, but MySQL would round them, even into the next day.
  return withoutZone(value).slice(0, secondDigits ? 20 + secondDigits : 19)
}

const settings = ["sql_mode = 'STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO'", "time_zone = '+00:00'"]

/**
 * Outside strict mode, the server cuts a value down to what its column holds. The session may be another program's too,
 * so only this statement gets the settings. MariaDB reads the first comment, and MySQL the second.
 */
export function strictlyInUtc(statement: string): string {
  const hints = settings.map((setting) => `SET_VAR(${setting})`).join(' ')
  return `/*M! set statement ${settings.join(', ')} for */ ${statement.replace(/^\w+/, `$& /*+ ${hints} */`)}`
}
