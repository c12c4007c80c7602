import { sql } from 'kysely'
import type { RefusalReason } from '../refused-write.js'
import type { ColumnDefinition, Storage } from './column.js'
import type { Dialect } from './dialect.js'

interface Attribute {
  name: string
  type: string
  modifier: number
  required: boolean
}

interface DatabaseError extends Error {
  code?: unknown
  column?: string
  detail?: string
}

const storages: Readonly<Record<string, Storage>> = {
  int2: 'integer',
  int4: 'integer',
  int8: 'integer',
  float4: 'number',
  float8: 'number',
  numeric: 'number',
  bool: 'boolean',
  text: 'text',
  citext: 'text',
  varchar: 'text',
  bpchar: 'text',
  uuid: 'uuid',
  date: 'date',
  time: 'time',
  timestamp: 'timestamp',
  timestamptz: 'timestamp',
  json: 'json',
  jsonb: 'json',
  bytea: 'binary',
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

/** A type modifier counts the four bytes that hold a string's length. */
const lengthHeader = 4

function definitionOf({ name, type, modifier, required }: Attribute): ColumnDefinition {
  const storage = type.startsWith('_') ? 'array' : (storages[type] ?? 'other')
  return {
    sqlName: name,
    storage,
    nullable: !required,
    bits: /^(int|float)\d$/.test(type) ? Number(type.at(-1)) * 8 : undefined,
    maxLength: storage === 'text' && modifier > lengthHeader ? modifier - lengthHeader : undefined,
    // pg reads a date, and a timestamp without a zone, in the time zone of the process.
    readAsText: type === 'timestamp' || ['date', 'json', 'array', 'other'].includes(storage),
  }
}

export const postgres: Dialect = {
  async columns(db, table) {
    const { rows } = await sql<Attribute>`
      select attname as name, base.typname as type, atttypmod as modifier, attnotnull as required
      from pg_attribute
      join pg_type declared on declared.oid = atttypid
      join pg_type base on base.oid = coalesce(nullif(declared.typbasetype, 0), atttypid)
      where attrelid = to_regclass(${table}) and attnum > 0 and not attisdropped
      order by attnum`.execute(db)
    return rows.map(definitionOf)
  },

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
