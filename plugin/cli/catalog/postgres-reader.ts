import { sql } from 'kysely'
import { columnNames } from '../../stores/kysely/postgres/catalog.js'
import type { Database } from '../../stores/kysely/sql/dialect.js'
import { quoted } from '../../stores/kysely/sql/names.js'
import type { CatalogReader, TableDetails } from './catalog.js'
import { choicesIn, constantIn } from './sql-constants.js'

interface CatalogAttribute {
  name: string
  expression: string | null
  isNested: boolean
  labels: string[]
  domainChecks: string | null
  tableChecks: string | null
}

/** `types` holds each column's type, and all that it wraps as a domain or an array. */
async function columnsOf(db: Database, table: string): Promise<TableDetails['columns']> {
  const { rows } = await sql<CatalogAttribute>`
    with recursive types (position, type) as (
      select attnum, atttypid from pg_attribute where attrelid = to_regclass(${table}) and attnum > 0
      union all
      select position, case typtype when 'd' then typbasetype else typelem end
      from types join pg_type on pg_type.oid = type where typtype = 'd' or typinput = 'array_in'::regproc
    )
    select attname as name, attndims > 1 as "isNested",
      coalesce(pg_get_expr(adbin, adrelid), pg_get_expr(typdefaultbin, 0)) as expression,
      array(
        select enumlabel::text from pg_enum join types on type = enumtypid and position = attnum
        order by enumsortorder
      ) as labels,
      (
        select string_agg(pg_get_constraintdef(oid), ' ') from pg_constraint
        join types on type = contypid and position = attnum where contype = 'c'
      ) as "domainChecks",
      (
        select string_agg(pg_get_constraintdef(oid), ' ') from pg_constraint
        where conrelid = attrelid and contype = 'c' and conkey = array[attnum]
      ) as "tableChecks"
    from pg_attribute
    join pg_type on pg_type.oid = atttypid
    left join pg_attrdef on adrelid = attrelid and adnum = attnum
    where attrelid = to_regclass(${table}) and attnum > 0`.execute(db)
  return new Map(
    rows.map(({ name, expression, isNested, labels, domainChecks, tableChecks }) => {
      const checked = choicesIn(tableChecks ?? '', name) ?? choicesIn(domainChecks ?? '', 'value')
      return [
        name,
        {
          isNested,
          constant: constantIn(expression),
          choices: checked ?? (labels.length > 0 ? labels : undefined),
        },
      ]
    }),
  )
}

async function uniqueKeysOf(db: Database, table: string): Promise<string[][]> {
  const { rows } = await sql<{ names: string[] }>`
    select ${columnNames('indrelid', '(indkey::int2[])[0:indnkeyatts - 1]')} as names from pg_index
    where indrelid = to_regclass(${table}) and indisunique and indisvalid and indpred is null and indexprs is null
    order by indnkeyatts, indexrelid`.execute(db)
  return rows.map(({ names }) => names)
}

export const postgresReader: CatalogReader = {
  forbidWrites: sql`set transaction read only`,

  async list(db) {
    const { rows } = await sql<{ schema: string | null; name: string; skipReason: string | null }>`
      select case when not pg_table_is_visible(pg_class.oid) then nspname end as schema, relname as name,
        case
          when relispartition then 'It is a partition of ' || pg_partition_root(pg_class.oid)::text || '.'
          when exists (
            select from pg_depend where classid = 'pg_class'::regclass and objid = pg_class.oid and deptype = 'e'
          ) then 'It belongs to an extension.'
          when not relispopulated then 'It has not been refreshed yet.'
        end as "skipReason"
      from pg_class join pg_namespace on pg_namespace.oid = relnamespace
      where relkind in ('r', 'p', 'v', 'm', 'f') and nspname !~ '^pg_' and nspname <> 'information_schema'
      order by 1 nulls first, 2`.execute(db)
    return rows.map(({ schema, name, skipReason }) => ({
      schema: schema ?? undefined,
      name,
      skipReason: skipReason ?? undefined,
    }))
  },

  details: async (db, table) => ({
    columns: await columnsOf(db, quoted(table)),
    uniqueKeys: await uniqueKeysOf(db, quoted(table)),
  }),
}
