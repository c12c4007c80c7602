import { sql } from 'kysely'
import type { Catalog, Database, DeclaredKey, Relation, TableName } from '../sql/dialect.js'
import type { Sql } from '../sql/expressions.js'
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

function definitionOf(info: ColumnInfo, isRowId: boolean, isKey: boolean): ColumnDefinition {
  const sqlType = info.type.toLowerCase()
  const [isScaled, scale = 0] = /^(?:dec|num)\w*\s*\(\s*\d+\s*(?:,\s*(\d+)\s*)?\)/.exec(sqlType) ?? []
  const storage = storages.find(([pattern]) => pattern.test(sqlType))?.[1] ?? 'text'
  return {
    sqlName: info.name,
    sqlType,
    storage,
    isKey,
    isUntyped: sqlType === '' || sqlType === 'any',
    isCurrency: sqlType === 'money',
    bits: storage === 'number' ? 64 : undefined,
    holdsInt64: !/real|floa|doub/.test(sqlType),
    nullable: !Number(info.notnull) && !Number(info.pk),
    generated: info.hidden > 1,
    defaulted: isRowId || info.hidden > 1 || !/^null$/i.test(info.dflt_value ?? 'null'),
    sortable: true,
    scale: isScaled ? Number(scale) : undefined,
  }
}

/** The types of what the schema holds for a table: `table` or `view`, and `trigger`. */
async function objectsOf(db: Database, { schema, name }: TableName): Promise<string[]> {
  const catalogs = schema ? [sql.id(schema, 'sqlite_master')] : [sql`sqlite_master`, sql`sqlite_temp_master`]
  const selects = catalogs.map(
    (catalog) => sql`select type from ${catalog} where tbl_name = ${name} collate nocase`,
  )
  const { rows } = await sql<{ type: string }>`${sql.join(selects, sql` union `)}`.execute(db)
  return rows.map(({ type }) => type)
}

async function relationOf(db: Database, table: TableName): Promise<Relation | undefined> {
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
  return {
    columns: rows.map((info) => definitionOf(info, info.pk > 0 && keyIndexes.rows.length === 0, isKey(info))),
    primaryKey: key.map(({ name }) => name),
    isView: objects.includes('view'),
    isReadOnly: objects.includes('view') && !objects.includes('trigger'),
    canLock: false,
  }
}

/** One column of a foreign key. */
interface KeyPart extends Pick<DeclaredKey, 'onDelete' | 'onUpdate'> {
  source: string
  target: string
  /** 0 for the first column of its key. */
  place: number | bigint
  column: string
  /** Null where the referred table has no such column, or no primary key. */
  referred: string | null
}

function action(declared: string, otherwise: Sql = sql`'restrict'`): Sql {
  return sql`case when not (select foreign_keys from pragma_foreign_keys) then ${otherwise}
    when ${sql.ref(declared)} = 'CASCADE' then 'cascade'
    when ${sql.ref(declared)} in ('SET NULL', 'SET DEFAULT') then 'set null' else ${otherwise} end`
}

export const sqliteCatalog: Catalog = {
  relation: relationOf,

  // SQLite looks for a name in `temp`, then in `main`, then in the attached databases.
  async resolve(db, { schema = null, name }) {
    const { rows } = await sql<Required<TableName>>`
      select tables.schema, tables.name
      from pragma_table_list(${name}) as tables join pragma_database_list as schemas on schemas.name = tables.schema
      where tables.schema = coalesce(${schema}, tables.schema) collate nocase
      order by tables.schema <> 'temp', schemas.seq`.execute(db)
    return rows[0]
  },

  // A key may spell its target in another case, or leave out the columns of its primary key. It never leaves its schema.
  async foreignKeys(db, end, { schema, name }) {
    const catalog = sql.id(schema, 'sqlite_master')
    const restricting = sql`iif(exists (
      select 1 from ${catalog} where type = 'trigger' and tbl_name = target.name collate nocase and sql like '%delete%'
    ), 'trigger', 'restrict')`
    const { rows } = await sql<KeyPart>`
      select source.name as source, coalesce(target.name, part."table") as target, part.seq as place, part."from" as "column", (
          select name from pragma_table_xinfo(part."table", ${schema})
          where iif(part."to" is null, pk = part.seq + 1, name = part."to" collate nocase)
        ) as referred,
        ${action('on_delete', restricting)} as "onDelete", ${action('on_update')} as "onUpdate"
      from ${catalog} as source, pragma_foreign_key_list(source.name, ${schema}) as part
      left join ${catalog} as target on target.type = 'table' and target.name = part."table" collate nocase
      where source.type = 'table' and ${sql.ref(end === 'from' ? 'source.name' : 'target.name')} = ${name}
      order by source.name, part.id desc, part.seq`.execute(db)
    const keys: KeyPart[][] = []
    for (const part of rows) {
      if (Number(part.place) === 0) keys.push([])
      keys.at(-1)?.push(part)
    }
    return keys.map((parts) => {
      const { source, target, onDelete, onUpdate } = parts[0] as KeyPart
      return {
        from: { schema, name: source },
        to: { schema, name: target },
        columns: parts.map(({ column }) => column),
        references: parts.flatMap(({ referred }) => referred ?? []),
        onDelete,
        onUpdate,
      }
    })
  },
}
