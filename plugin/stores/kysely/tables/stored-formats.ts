import { sql } from 'kysely'
import { dialectOf } from '../connection.js'
import type { Database, Dialect } from '../sql/dialect.js'
import { type Column, holdsNumbers, typeOfColumn } from '../values/column.js'
import {
  isNumberFormat,
  mostCommon,
  type TimestampFormat,
  timestampFormatOf,
} from '../values/timestamp-formats.js'

// A column's type may leave open how its values are written. Other programs read only their own way, so that is copied.

/** One for all the timestamps of a table, or one for each column. */
export type TimestampFormats = TimestampFormat | Readonly<Partial<Record<string, TimestampFormat>>>

/** The values that a column has in its table's first rows, as they are stored. Nulls are left out. */
export async function sampleValues(db: Database, table: string, column: Column): Promise<unknown[]> {
  const dialect = dialectOf(db)
  const value = sql.raw(dialect.quote(column.sqlName))
  const { rows } = await sql<{ sample: unknown }>`
    select ${dialect.selected(value, column)} as sample
    from (select ${value} from ${sql.raw(table)} limit 1000) as first_rows
    where ${value} is not null limit 200`.execute(db.withoutPlugins())
  // A driver may be given a 64-bit integer as a string.
  const isCount = (read: unknown): boolean => holdsNumbers(column) && /^[\d.]+$/.test(String(read))
  return rows.map(({ sample }) => dialect.read(sample)).map((read) => (isCount(read) ? Number(read) : read))
}

function needsTimestampFormat(column: Column, { supportsTimestamps }: Dialect): boolean {
  if (column.storage === 'timestamp') return !supportsTimestamps
  return column.field?.type === 'datetime' && (holdsNumbers(column) || column.storage === 'text')
}

function needsSample(column: Column, dialect: Dialect): boolean {
  if (typeOfColumn(column) === 'boolean') return !dialect.supportsBooleans || column.storage === 'text'
  return column.storage === 'time' && !dialect.supportsTimestamps
}

function canHold(column: Column, format: TimestampFormat | undefined): boolean {
  if (format === undefined || column.storage === 'timestamp' || column.isUntyped) return format !== undefined
  if (column.storage === 'integer' && /^(?:fractional|julian)/.test(format)) return false
  return holdsNumbers(column) === isNumberFormat(format)
}

/** A timestamp is written as the app says, or else as the column's rows have it, or else as the table's other columns do. */
export async function withStoredFormats(
  db: Database,
  table: string,
  columns: readonly Column[],
  given: TimestampFormats | undefined,
): Promise<Column[]> {
  const dialect = dialectOf(db)
  const sampled: Column[] = []
  for (const column of columns) {
    if (needsTimestampFormat(column, dialect)) {
      const asked = typeof given === 'object' ? given[column.name] : given
      const format = canHold(column, asked) ? asked : timestampFormatOf(await sampleValues(db, table, column))
      sampled.push({ ...column, timestampFormat: format })
    } else if (needsSample(column, dialect)) {
      const values = await sampleValues(db, table, column)
      sampled.push({ ...column, sample: mostCommon(values.filter((value) => value !== '')) })
    } else sampled.push(column)
  }
  const formats = sampled.map(({ timestampFormat }) => timestampFormat)
  const writesSeconds = [given, ...formats].some((format) => String(format).startsWith('YYYY-MM-DD '))
  return sampled.map((column) => {
    if (column.storage === 'time' && needsSample(column, dialect) && writesSeconds)
      return { ...column, sample: column.sample ?? '00:00:00' }
    // An empty column of numbers gets seconds, which fit even 32 bits.
    if (column.timestampFormat || holdsNumbers(column) || !needsTimestampFormat(column, dialect))
      return column
    return { ...column, timestampFormat: mostCommon(formats.filter((format) => canHold(column, format))) }
  })
}
