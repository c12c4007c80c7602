import { type RawBuilder, sql } from 'kysely'
import type { DeclaredKey, Keys, TableName } from '../sql/dialect.js'
import { quoted } from '../sql/names.js'

function tableName(oid: string): RawBuilder<unknown> {
  return sql`(
    select jsonb_build_object('schema', nspname, 'name', relname)
    from pg_class join pg_namespace on pg_namespace.oid = relnamespace where pg_class.oid = ${sql.raw(oid)}
  )`
}

/** Older schemas declare the foreign keys of a partitioned table on each of its partitions. */
const rootOf = (oid: string): string => `coalesce(pg_partition_root(${oid}), ${oid})`

function columnNames(table: string, numbers: string): RawBuilder<unknown> {
  return sql`array(
    select attname::text from unnest(${sql.raw(numbers)}) with ordinality as given (number, place)
    join pg_attribute on attrelid = ${sql.raw(table)} and attnum = number order by place
  )`
}

function action(code: string): RawBuilder<unknown> {
  return sql`case when ${sql.raw(code)} = 'c' then 'cascade' when ${sql.raw(code)} in ('n', 'd') then 'set null' else 'restrict' end`
}

export const postgresKeys: Keys = {
  async resolve(db, table) {
    const { rows } = await sql<Required<TableName>>`
      select nspname as schema, relname as name from pg_class join pg_namespace on pg_namespace.oid = relnamespace
      where pg_class.oid = to_regclass(${quoted(table)})`.execute(db)
    return rows[0]
  },

  // Of keys that differ only in their actions, `max` takes the one that does least.
  async foreignKeys(db, end, table) {
    const own = end === 'from' ? 'conrelid' : 'confrelid'
    const oid = sql`to_regclass(${quoted(table)})`
    const { rows } = await sql<{ key: string }>`
      select json_build_object(
        'from', source, 'to', target, 'columns', columns, 'references', referred,
        'onDelete', max(on_delete), 'onUpdate', max(on_update)
      )::text as key
      from (
        select ${tableName(rootOf('conrelid'))} as source, ${tableName(rootOf('confrelid'))} as target,
          ${columnNames('conrelid', 'conkey')} as columns, ${columnNames('confrelid', 'confkey')} as referred,
          ${action('confdeltype')} as on_delete, ${action('confupdtype')} as on_update
        from pg_constraint
        where contype = 'f' and conparentid = 0
          and (${sql.raw(rootOf(own))} = ${oid} or ${sql.raw(own)} in (select pg_partition_ancestors(${oid})))
      ) as keys
      group by source, target, columns, referred order by source, columns, target`.execute(db)
    return rows.map(({ key }): DeclaredKey => JSON.parse(key))
  },
}
