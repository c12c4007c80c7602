import { sql } from 'kysely'
import type { ReferentialAction } from '../../table-catalog.js'
import type { Catalog, Database, DeclaredKey, Relation, TableName } from '../sql/dialect.js'
import type { Sql } from '../sql/expressions.js'
import { quoted } from '../sql/names.js'
import type { ColumnDefinition, Storage } from '../values/column.js'

export function backquoted(name: string): string {
  return `\`${name.replaceAll('`', '``')}\``
}

/**
 * Picks a table's rows out of a view of `information_schema`. MariaDB opens every table of the server unless both names
 * are constants, so these views are never joined.
 */
export function isAbout({ schema, name }: TableName, prefix = 'table'): Sql {
  return sql`${sql.raw(prefix)}_schema = ${schema ?? sql`database()`} and ${sql.raw(prefix)}_name = ${name}`
}

interface Attribute {
  name: string
  type: string
  /** Such as `int(10) unsigned` or `enum('a','b')`. */
  declared: string
  nullable: string
  fallback: string | null
  extra: string
  length: unknown
  digits: unknown
  scale: unknown
  fraction: unknown
  collation: string | null
}

const integerBits: Readonly<Record<string, number>> = {
  tinyint: 8,
  smallint: 16,
  year: 16,
  mediumint: 24,
  int: 32,
  bigint: 64,
}

const storages: readonly (readonly [RegExp, Storage])[] = [
  [/^(?:tinyint|bit)\(1\)/, 'boolean'],
  [/^(?:(?:tiny|small|medium|big)?int|year|bit)\b/, 'integer'],
  [/^(?:decimal|float|double)\b/, 'number'],
  [/^\w*(?:char|text)\b/, 'text'],
  [/^(?:datetime|timestamp)\b/, 'timestamp'],
  [/^date\b/, 'date'],
  [/^time\b/, 'time'],
  [/^uuid\b/, 'uuid'],
  [/^json\b/, 'json'],
  [/^set\b/, 'array'],
  [/^(?:enum|inet[46])\b/, 'other'],
]

/** An index holds 3,072 bytes: four for each character, and the primary key. */
const maxIndexedLength = 512

function labelsIn(declared: string): string[] {
  return Array.from(declared.matchAll(/'((?:[^']|'')*)'/g), ([, label = '']) =>
    label.replace(/''|\\\\/g, (pair) => pair.slice(1)),
  )
}

/** MySQL marks a default that is an expression, and escapes its quotes. MariaDB puts every other string in quotes. */
function defaultSql({ fallback, extra }: Attribute, isMariaDb: boolean): string | undefined {
  if (fallback === null || isMariaDb) return fallback === 'NULL' ? undefined : (fallback ?? undefined)
  if (extra.includes('DEFAULT_GENERATED')) return fallback.replace(/\\(['\\])/g, '$1')
  return /^(?:b'[01]+'|0x[\dA-F]+)$/.test(fallback) ? fallback : `'${fallback.replace(/['\\]/g, '$&$&')}'`
}

function definitionOf(attribute: Attribute, isMariaDb: boolean): Omit<ColumnDefinition, 'isKey'> {
  const { name, type, declared, extra, length, digits, scale, fraction, collation } = attribute
  const storage = storages.find(([pattern]) => pattern.test(declared))?.[1] ?? 'binary'
  const maxLength = type.endsWith('char') ? Number(length) : undefined
  const generated = /(?:VIRTUAL|STORED) GENERATED/.test(extra)
  const isAutoIncrement = extra.includes('auto_increment')
  const fallback = generated ? undefined : defaultSql(attribute, isMariaDb)
  const column = {
    sqlName: name,
    sqlType: type,
    storage,
    nullable: attribute.nullable === 'YES',
    generated,
    defaulted: isAutoIncrement || fallback !== undefined,
    defaultSql: fallback,
    isAutoIncrement,
    sortable: true,
    bits: type === 'bit' ? Number(digits) : (integerBits[type] ?? { float: 32, double: 64 }[type]),
    isUnsigned: type === 'bit' || /^\w+(?:\([\d,]+\))? unsigned/.test(declared),
    maxLength,
    isTooLongToIndex: storage === 'text' && (maxLength ?? Number.POSITIVE_INFINITY) > maxIndexedLength,
    scale: storage === 'number' && scale !== null ? Number(scale) : undefined,
    secondDigits: fraction === null ? undefined : Number(fraction),
    labels: type === 'enum' || type === 'set' ? labelsIn(declared) : undefined,
    collation: collation ?? undefined,
  }
  return type === 'set' ? { ...column, element: { ...column, storage: 'other', isKey: false } } : column
}

/** The statement that would create a table. It is the one place where both servers list its checks. */
export async function tableSource(db: Database, table: TableName): Promise<string> {
  const { rows } = await sql<Record<string, string>>`
    show create table ${sql.raw(quoted(table, backquoted))}`.execute(db)
  return rows[0]?.['Create Table'] ?? ''
}

/** The columns of each unique index, by its name. An empty string stands for an expression. */
export async function uniqueKeys(db: Database, table: TableName): Promise<Map<string, string[]>> {
  const { rows } = await sql<{ id: string; name: string | null }>`
    select index_name as id, column_name as name from information_schema.statistics
    where ${isAbout(table)} and non_unique = 0 order by index_name, seq_in_index`.execute(db)
  const keys = new Map<string, string[]>()
  for (const { id, name } of rows) keys.set(id, [...(keys.get(id) ?? []), name ?? ''])
  return keys
}

interface KeyColumn {
  key: string
  fromSchema: string
  fromName: string
  toSchema: string
  toName: string
  name: string
  referred: string
}

async function keyColumns(db: Database, end: 'from' | 'to', table: TableName): Promise<KeyColumn[]> {
  // MariaDB compares these names without regard to case, even where `Books` and `books` are two tables.
  const { rows } = await sql<KeyColumn>`
    select constraint_name as \`key\`, table_schema as fromSchema, table_name as fromName, column_name as name,
      referenced_table_schema as toSchema, referenced_table_name as toName, referenced_column_name as referred
    from information_schema.key_column_usage
    where ${isAbout(table, end === 'from' ? 'table' : 'referenced_table')} and referenced_table_name is not null
      and (${end === 'from'} or @@lower_case_table_names > 0
        or cast(concat(referenced_table_schema, '.', referenced_table_name) as binary) = ${`${table.schema}.${table.name}`})
    order by table_schema, table_name, constraint_name, ordinal_position`.execute(db)
  return rows
}

async function relationOf(db: Database, table: TableName): Promise<Relation | undefined> {
  const { rows } = await sql<{ type: string; version: string; transactions: string | null }>`
    select table_type as type, version() as version,
      (select transactions from information_schema.engines where engines.engine = tables.engine) as transactions
    from information_schema.tables where ${isAbout(table)}`.execute(db)
  if (!rows[0]) return undefined
  const { type, version, transactions } = rows[0]
  const { rows: attributes } = await sql<Attribute>`
    select column_name as name, data_type as type, column_type as declared, is_nullable as nullable,
      column_default as fallback, extra as extra, character_maximum_length as length, numeric_precision as digits,
      numeric_scale as scale, datetime_precision as fraction, collation_name as \`collation\`
    from information_schema.columns where ${isAbout(table)} order by ordinal_position`.execute(db)
  const isView = type.includes('VIEW')
  const unique = await uniqueKeys(db, table)
  const referring = await keyColumns(db, 'from', table)
  const source = isView ? '' : (await tableSource(db, table)).replace(/[`"]/g, '')
  const columns = attributes.map((attribute): ColumnDefinition => {
    const { name } = attribute
    // MariaDB's `json` is a `longtext` with this check.
    const isJson = source.includes(`CHECK (json_valid(${name}))`)
    const isForeignKey = referring.some((each) => each.name === name)
    return {
      ...definitionOf(isJson ? { ...attribute, declared: 'json' } : attribute, version.includes('MariaDB')),
      isForeignKey,
      isKey: isForeignKey || [...unique.values()].flat().includes(name),
    }
  })
  // A rule may refuse a row that is already written, so an engine that cannot undo that, such as MyISAM, takes no writes.
  // A view has no engine.
  const isReadOnly = transactions !== 'YES'
  return { columns, primaryKey: unique.get('PRIMARY') ?? [], isView, isReadOnly, canLock: !isReadOnly }
}

const actions: Readonly<Record<string, ReferentialAction>> = { CASCADE: 'cascade', 'SET NULL': 'set null' }

async function declaredKey(db: Database, parts: readonly KeyColumn[]): Promise<DeclaredKey> {
  const { key, fromSchema, fromName, toSchema, toName } = parts[0] as KeyColumn
  const { rows } = await sql<{ onDelete: string; onUpdate: string; hasTrigger: unknown }>`
    select delete_rule as onDelete, update_rule as onUpdate, exists (
      select 1 from information_schema.triggers
      where event_object_schema = ${toSchema} and event_object_table = ${toName} and event_manipulation = 'DELETE'
    ) as hasTrigger
    from information_schema.referential_constraints
    where constraint_schema = ${fromSchema} and table_name = ${fromName} and constraint_name = ${key}`.execute(
    db,
  )
  // A user with few privileges may see a key but not its rules. With `trigger`, the outcome of a delete is checked.
  const { onDelete = '', onUpdate = '', hasTrigger = 1 } = rows[0] ?? {}
  return {
    from: { schema: fromSchema, name: fromName },
    to: { schema: toSchema, name: toName },
    columns: parts.map(({ name }) => name),
    references: parts.map(({ referred }) => referred),
    onDelete: actions[onDelete] ?? (Number(hasTrigger) ? 'trigger' : 'restrict'),
    onUpdate: actions[onUpdate] ?? 'restrict',
  }
}

export const mysqlCatalog: Catalog = {
  relation: relationOf,

  async resolve(db, table) {
    const { rows } = await sql<Required<TableName>>`
      select table_schema as \`schema\`, table_name as name from information_schema.tables
      where ${isAbout(table)}`.execute(db)
    return rows[0]
  },

  async foreignKeys(db, end, table) {
    const byKey = new Map<string, KeyColumn[]>()
    for (const part of await keyColumns(db, end, table)) {
      const id = JSON.stringify([part.fromSchema, part.fromName, part.key])
      byKey.set(id, [...(byKey.get(id) ?? []), part])
    }
    const keys: DeclaredKey[] = []
    for (const parts of byKey.values()) keys.push(await declaredKey(db, parts))
    return keys
  },
}
