import { sql } from 'kysely'
import type { Catalog, Database, DeclaredKey, Relation, TableName } from '../sql/dialect.js'
import type { Sql } from '../sql/expressions.js'
import { quoted } from '../sql/names.js'
import type { ColumnDefinition, Storage } from '../values/column.js'

interface Attribute {
  name: string
  /** Its base type, without domains and arrays. */
  type: string
  modifier: number
  isArray: boolean
  required: boolean
  generated: boolean
  defaulted: boolean
  sortable: boolean
  keyPosition: number | null
  domains: string
  checks: string
  isKey: boolean
  enumType: string | null
  labels: string
}

const storages: ReadonlyMap<string, Storage> = new Map([
  ['int2', 'integer'],
  ['int4', 'integer'],
  ['int8', 'integer'],
  ['float4', 'number'],
  ['float8', 'number'],
  ['numeric', 'number'],
  ['bool', 'boolean'],
  ['text', 'text'],
  ['citext', 'text'],
  ['varchar', 'text'],
  ['bpchar', 'text'],
  ['uuid', 'uuid'],
  ['date', 'date'],
  ['time', 'time'],
  ['timestamp', 'timestamp'],
  ['timestamptz', 'timestamp'],
  ['json', 'json'],
  ['jsonb', 'json'],
  ['bytea', 'binary'],
])

/** A type modifier counts the four bytes that hold a value's length. */
const lengthHeader = 4

/** The scale of a `numeric` is in the lowest 11 bits, with a sign. */
function scaleOf(modifier: number): number {
  return ((modifier - lengthHeader) << 21) >> 21
}

function definitionOf(attribute: Attribute): ColumnDefinition {
  const { name, type, modifier, isArray, required, generated, defaulted, sortable } = attribute
  const storage = storages.get(type) ?? 'other'
  const rules = {
    isKey: attribute.isKey,
    domains: JSON.parse(attribute.domains),
    checks: JSON.parse(attribute.checks),
  }
  const column = {
    sqlName: name,
    sqlType: type,
    nullable: !required,
    generated,
    defaulted,
    sortable,
    ...rules,
  }
  const isModified = modifier >= lengthHeader
  const scalar: ColumnDefinition = {
    ...column,
    storage,
    sortable: sortable || storage === 'json',
    bits: /^(int|float)\d$/.test(type) ? Number(type.at(-1)) * 8 : undefined,
    maxLength: storage === 'text' && isModified ? modifier - lengthHeader : undefined,
    isCurrency: type === 'money',
    enumType: attribute.enumType ?? undefined,
    labels: attribute.enumType ? JSON.parse(attribute.labels) : undefined,
    scale: type === 'numeric' && isModified ? scaleOf(modifier) : type === 'money' ? 2 : undefined,
  }
  return isArray ? { ...column, storage: 'array', element: scalar } : scalar
}

/** `layers` unwraps each column's type, one domain or array at a time. */
async function attributesOf(db: Database, table: string): Promise<Attribute[]> {
  const { rows } = await sql<Attribute>`
    with recursive layers (position, depth, type, modifier, is_array, required, defaulted) as (
      select attnum, 0, atttypid, atttypmod, false, attnotnull, atthasdef or attidentity <> ''
      from pg_attribute where attrelid = to_regclass(${table}) and attnum > 0 and not attisdropped
      union all
      select position, depth + 1, case typtype when 'd' then typbasetype else typelem end,
        greatest(modifier, typtypmod), is_array or typtype <> 'd',
        required or (typnotnull and not is_array), defaulted or (typdefault is not null and not is_array)
      from layers join pg_type on pg_type.oid = type
      where typtype = 'd' or typinput = 'array_in'::regproc
    )
    select distinct on (position) attname as name, typname as type, modifier, is_array as "isArray",
      required, defaulted,
      attgenerated <> '' or attidentity = 'a' or (
        relkind = 'v' and not relhastriggers and pg_relation_is_updatable(attrelid, true) = 28
        and not pg_column_is_updatable(attrelid, attnum, true)
      ) as generated,
      typtype in ('e', 'r', 'm', 'c') or exists (
        select from pg_opclass join pg_am on pg_am.oid = opcmethod
        where amname = 'btree' and opcdefault and (opcintype = type or opcintype in (
          select casttarget from pg_cast where castsource = type and castmethod = 'b' and castcontext = 'i'
        ))
      ) as sortable,
      (
        select array_position(conkey, attnum) from pg_constraint where conrelid = attrelid and contype = 'p'
      ) as "keyPosition",
      to_json(array(
        select typname from layers as wrappers join pg_type on pg_type.oid = wrappers.type
        where wrappers.position = layers.position and typtype = 'd'
      ))::text as domains,
      to_json(array(
        select conname from pg_constraint where conrelid = attrelid and contype = 'c' and attnum = any(conkey)
      ))::text as checks,
      exists (select from pg_index where indrelid = attrelid and indisunique and attnum = any(indkey))
        or exists (select from pg_constraint where conrelid = attrelid and contype = 'f' and attnum = any(conkey))
        as "isKey",
      case typtype when 'e' then format('%s.%I', typnamespace::regnamespace, typname) end as "enumType",
      to_json(array(select enumlabel from pg_enum where enumtypid = type order by enumsortorder))::text as labels
    from layers
    join pg_type on pg_type.oid = type
    join pg_attribute on attrelid = to_regclass(${table}) and attnum = position
    join pg_class on pg_class.oid = attrelid
    order by position, depth desc`.execute(db)
  return rows
}

async function relationOf(db: Database, name: TableName): Promise<Relation | undefined> {
  const table = quoted(name)
  // A view that only triggers or rules can write through may hold what cannot be locked, such as a sum.
  const { rows } = await sql<Pick<Relation, 'isView' | 'isReadOnly' | 'canLock'>>`
    select relkind in ('v', 'm') as "isView",
      relkind in ('v', 'm') and pg_relation_is_updatable(oid, true) = 0 as "isReadOnly",
      has_any_column_privilege(oid, 'update') and (relkind in ('r', 'p') or (
        relkind = 'v' and pg_relation_is_updatable(oid, false) <> 0
        and not exists (select from pg_rewrite where ev_class = pg_class.oid and ev_type <> '1')
      )) as "canLock"
    from pg_class where oid = to_regclass(${table})`.execute(db)
  if (!rows[0]) return undefined
  const attributes = await attributesOf(db, table)
  const key = attributes.filter(({ keyPosition }) => keyPosition !== null)
  return {
    ...rows[0],
    columns: attributes.map(definitionOf),
    primaryKey: key.sort((a, b) => Number(a.keyPosition) - Number(b.keyPosition)).map(({ name }) => name),
  }
}

function tableName(oid: string): Sql {
  return sql`(
    select jsonb_build_object('schema', nspname, 'name', relname)
    from pg_class join pg_namespace on pg_namespace.oid = relnamespace where pg_class.oid = ${sql.raw(oid)}
  )`
}

/** Older schemas declare the foreign keys of a partitioned table on each of its partitions. */
const rootOf = (oid: string): string => `coalesce(pg_partition_root(${oid}), ${oid})`

/** The names of some columns of a table, from their numbers. */
export function columnNames(table: string, numbers: string): Sql {
  return sql`array(
    select attname::text from unnest(${sql.raw(numbers)}) with ordinality as given (number, place)
    join pg_attribute on attrelid = ${sql.raw(table)} and attnum = number order by place
  )`
}

/** The fourth bit of `tgtype` stands for "on delete". */
const restricting = sql`case when exists (
  select from pg_trigger where tgrelid = confrelid and not tgisinternal and tgtype & 8 > 0
) then 'trigger' else 'restrict' end`

function action(code: string, otherwise: Sql = sql`'restrict'`): Sql {
  return sql`case when ${sql.raw(code)} = 'c' then 'cascade' when ${sql.raw(code)} in ('n', 'd') then 'set null' else ${otherwise} end`
}

export const postgresCatalog: Catalog = {
  relation: relationOf,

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
          ${action('confdeltype', restricting)} as on_delete, ${action('confupdtype')} as on_update
        from pg_constraint
        where contype = 'f' and conparentid = 0
          and (${sql.raw(rootOf(own))} = ${oid} or ${sql.raw(own)} in (select pg_partition_ancestors(${oid})))
      ) as keys
      group by source, target, columns, referred order by source, columns, target`.execute(db)
    return rows.map(({ key }): DeclaredKey => JSON.parse(key))
  },
}
