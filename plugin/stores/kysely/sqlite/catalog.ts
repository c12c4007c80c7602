import { sql } from 'kysely'
import type { Database, Relation, TableName } from '../sql/dialect.js'
import type { ColumnDefinition, Storage } from '../values/column.js'

interface ColumnInfo {
  name: string
  type: string
  notnull: number
  dflt_value: string | null
  /** Its place in the primary key, from 1. */
  pk: number
  /** 1 for a hidden column of a virtual table, 2 and 3 for a generated one. */
  hidden: number
}

/** SQLite takes any word as a column's type. The first pattern that fits says what it means. */
const storages: readonly (readonly [RegExp, Storage])[] = [
  [/bool/, 'boolean'],
  [/datetime|timestamp/, 'timestamp'],
  [/date/, 'date'],
  [/time/, 'time'],
  [/json/, 'json'],
  [/(?<!po)int(?!erval)|serial/, 'integer'],
  [/real|floa|doub|dec|num/, 'number'],
  [/blob|binary|bytea/, 'binary'],
]

function definitionOf(info: ColumnInfo, isMadeUp: boolean, isKey: boolean): ColumnDefinition {
  const sqlType = info.type.toLowerCase()
  const [isScaled, scale = 0] = /^(?:dec|num)\w*\s*\(\s*\d+\s*(?:,\s*(\d+)\s*)?\)/.exec(sqlType) ?? []
  const storage = storages.find(([pattern]) => pattern.test(sqlType))?.[1] ?? 'text'
  return {
    sqlName: info.name,
    sqlType,
    storage,
    isKey,
    isUntyped: sqlType === '' || sqlType === 'any',
    bits: storage === 'number' ? 64 : undefined,
    holdsInt64: !/real|floa|doub/.test(sqlType),
    nullable: !Number(info.notnull) && !Number(info.pk),
    generated: info.hidden > 1,
    defaulted: isMadeUp || info.hidden > 1 || !/^null$/i.test(info.dflt_value ?? 'null'),
    sortable: true,
    scale: isScaled ? Number(scale) : undefined,
  }
}

/** The types of what the schema holds for a table: `table`, `virtual` or `view`, and `trigger`. */
async function objectsOf(db: Database, { schema, name }: TableName): Promise<string[]> {
  const catalogs = schema ? [sql.id(schema, 'sqlite_master')] : [sql`sqlite_master`, sql`sqlite_temp_master`]
  const selects = catalogs.map(
    (catalog) => sql`select iif(type = 'table' and not rootpage, 'virtual', type) as type
      from ${catalog} where tbl_name = ${name} collate nocase`,
  )
  const { rows } = await sql<{ type: string }>`${sql.join(selects, sql` union `)}`.execute(db)
  return rows.map(({ type }) => type)
}

export async function sqliteRelation(db: Database, table: TableName): Promise<Relation | undefined> {
  const { schema = null, name } = table
  const schemas = await sql`select 1 from pragma_database_list where name = ${schema} collate nocase`.execute(
    db,
  )
  if (schema && schemas.rows.length === 0) return undefined
  const { rows } = await sql<ColumnInfo>`
    select * from pragma_table_xinfo(${name}, ${schema}) where hidden <> 1`.execute(db)
  if (rows.length === 0) return undefined
  // Every primary key has an index, except the one that is another name for the row id.
  const keyIndexes = await sql`
    select 1 from pragma_index_list(${name}, ${schema}) where origin = 'pk'`.execute(db)
  const indexed = await sql<{ name: string | null }>`
    select parts.name from pragma_index_list(${name}, ${schema}) as indexes,
      pragma_index_info(indexes.name, ${schema}) as parts where indexes."unique"
    union select "from" from pragma_foreign_key_list(${name}, ${schema})`.execute(db)
  const objects = await objectsOf(db, table)
  const key = rows.filter(({ pk }) => pk > 0).sort((a, b) => Number(a.pk) - Number(b.pk))
  const isKey = (info: ColumnInfo): boolean =>
    info.pk > 0 || indexed.rows.some((part) => part.name === info.name)
  const isPlainTable = objects.includes('table') && !objects.includes('view') && !objects.includes('virtual')
  return {
    columns: rows.map((info) => {
      const isMadeUp = info.pk > 0 && keyIndexes.rows.length === 0
      const isStored = isPlainTable && !Number(info.hidden)
      return { ...definitionOf(info, isMadeUp, isKey(info)), isStored, isRowId: isStored && isMadeUp }
    }),
    primaryKey: key.map(({ name }) => name),
    isView: objects.includes('view'),
    isReadOnly: objects.includes('view') && !objects.includes('trigger'),
    canLock: false,
  }
}
