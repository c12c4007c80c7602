import { type RawBuilder, sql } from 'kysely'
import type { DeclaredKey, Keys, TableName } from '../sql/dialect.js'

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

function action(declared: string): RawBuilder<unknown> {
  return sql`case when not (select foreign_keys from pragma_foreign_keys) then 'restrict'
    when ${sql.ref(declared)} = 'CASCADE' then 'cascade'
    when ${sql.ref(declared)} in ('SET NULL', 'SET DEFAULT') then 'set null' else 'restrict' end`
}

export const sqliteKeys: Keys = {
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
    const { rows } = await sql<KeyPart>`
      select source.name as source, target.name as target, part.seq as place, part."from" as "column", (
          select name from pragma_table_xinfo(target.name, ${schema})
          where iif(part."to" is null, pk = part.seq + 1, name = part."to" collate nocase)
        ) as referred,
        ${action('on_delete')} as "onDelete", ${action('on_update')} as "onUpdate"
      from ${catalog} as source, pragma_foreign_key_list(source.name, ${schema}) as part
      join ${catalog} as target on target.type = 'table' and target.name = part."table" collate nocase
      where source.type = 'table' and ${sql.ref(end === 'from' ? 'source.name' : 'target.name')} = ${name}
      order by source.name, part.id desc, part.seq`.execute(db)
    const keys: KeyPart[][] = []
    for (const part of rows) {
      if (Number(part.place) === 0) keys.push([])
      keys.at(-1)?.push(part)
    }
    return keys
      .filter((parts) => parts.every(({ referred }) => referred !== null))
      .map((parts) => {
        const { source, target, onDelete, onUpdate } = parts[0] as KeyPart
        return {
          from: { schema, name: source },
          to: { schema, name: target },
          columns: parts.map(({ column }) => column),
          references: parts.map(({ referred }) => referred as string),
          onDelete,
          onUpdate,
        }
      })
  },
}
