import { doubleQuoted } from '../../../stores/kysely/sql/names.js'
import type { Storage } from '../../../stores/kysely/values/column.js'
import type { CatalogColumn, CatalogTable } from '../../catalog/catalog.js'
import { indented } from '../../code/expressions.js'
import { snakeCase } from '../../code/names.js'
import { type ColumnChange, columnChanges } from '../resource/migrations.js'

/** db/database.ts runs it in the tests' database, which is SQLite in memory whatever the real one is. */
export const testTablesPath = 'test/tables.sql'

const sqliteTypes: Readonly<Record<Storage, string>> = {
  integer: 'integer',
  number: 'real',
  boolean: 'boolean',
  text: 'text',
  uuid: 'text',
  date: 'date',
  time: 'time',
  timestamp: 'datetime',
  json: 'json',
  array: 'json',
  binary: 'blob',
  other: 'text',
}

/** These stand in for defaults that only the real database can work out. */
const standIns: Readonly<Partial<Record<Storage, string>>> = {
  integer: '(abs(random() % 1000000000))',
  text: '(hex(randomblob(4)))',
  uuid: "(lower(hex(randomblob(4))) || '-0000-4000-8000-000000000000')",
  date: 'current_date',
  time: 'current_time',
  timestamp: 'current_timestamp',
}

function columnSql(column: CatalogColumn, isRowId: boolean): string {
  const { sqlName, storage, sqlType, scale, nullable, defaulted, generated, constant } = column
  const isDecimal = storage === 'number' && /^(?:dec|num)/.test(sqlType)
  const type = isDecimal ? `numeric${scale === undefined ? '' : `(15, ${scale})`}` : sqliteTypes[storage]
  // Only `integer` makes a key count up by itself.
  const start = `${doubleQuoted(sqlName)} ${type === 'integer' && !isRowId ? 'int' : type}`
  if (isRowId) return start
  const isCopied = constant !== undefined && storage !== 'array'
  const value = isCopied ? `'${constant.replaceAll("'", "''")}'` : standIns[storage]
  if (generated || (defaulted && !value) || sqlType === 'tsvector') return start
  return `${start}${nullable ? '' : ' not null'}${defaulted ? ` default ${value}` : ''}`
}

function tableSql(table: CatalogTable, tables: readonly CatalogTable[]): string {
  const { sqlName, columns, keys, foreignKeys } = table
  const listed = (names: readonly string[]): string =>
    names.map((name) => doubleQuoted(columns.find((each) => each.name === name)?.sqlName ?? name)).join(', ')
  const isRowId = ({ name, storage, defaulted }: CatalogColumn): boolean =>
    keys[0]?.join() === name && storage === 'integer' && defaulted
  const references = foreignKeys.flatMap((key) => {
    const parent = tables.find(({ name }) => name === key.table)
    const sqlNames = (names: readonly string[]): string =>
      names.map((name) => parent?.columns.find((each) => each.name === name)?.sqlName).join()
    const isUnique = parent?.keys.some((each) => sqlNames(each) === key.references.join())
    if (!parent || key.isGuessed || !isUnique || parent.sqlName.schema !== sqlName.schema) return []
    const action =
      key.onDelete === 'cascade' || key.onDelete === 'set null' ? ` on delete ${key.onDelete}` : ''
    const target = `${doubleQuoted(parent.sqlName.name)} (${key.references.map(doubleQuoted).join(', ')})`
    return `foreign key (${listed(key.columns)}) references ${target}${action}`
  })
  const parts = [
    ...columns.map((column) => columnSql(column, isRowId(column))),
    ...keys.map((key, index) => `${index === 0 ? 'primary key' : 'unique'} (${listed(key)})`),
    ...references,
  ]
  const name = [sqlName.schema ?? [], sqlName.name].flat().map(doubleQuoted).join('.')
  return `create table ${name} (\n${indented([[...new Set(parts)].join(',\n')])}\n);`
}

/** The table without a change. One that the database has not seen yet leaves it as it is. */
function undone(table: CatalogTable, { before, after }: ColumnChange): CatalogTable {
  const { columns, keys, foreignKeys } = table
  const find = (wanted?: string): CatalogColumn | undefined =>
    columns.find(({ sqlName }) => wanted && [wanted, snakeCase(wanted)].includes(sqlName))
  const changed = find(after)
  if (before && find(before)) return table
  if (before && !after) {
    const dropped = { name: before, sqlName: before, storage: 'text', sqlType: 'text', nullable: true }
    return { ...table, columns: [...columns, dropped as CatalogColumn] }
  }
  if (!changed) return table
  if (before)
    return {
      ...table,
      columns: columns.map((each) => (each === changed ? { ...each, sqlName: before } : each)),
    }
  return {
    ...table,
    columns: columns.filter((each) => each !== changed),
    keys: keys.filter((key) => !key.includes(changed.name)),
    foreignKeys: foreignKeys.filter((key) => !key.columns.includes(changed.name)),
  }
}

/**
 * An empty copy of some tables, with their columns and keys. A view becomes a table. The tests run the migrations on
 * the copy, so it has the columns from before them.
 */
export function testTablesSql(current: readonly CatalogTable[]): string {
  const tables = current.map((table) => columnChanges(table.name).reduceRight(undone, table))
  const schemas = new Set(tables.flatMap(({ sqlName }) => sqlName.schema ?? []))
  const statements = [
    '-- An empty copy of the tables, for the tests. "magic-resource generate from-database" writes it.',
    ...[...schemas].map((schema) => `attach ':memory:' as ${doubleQuoted(schema)};`),
    ...tables.toSorted((a, b) => (a.name < b.name ? -1 : 1)).map((table) => tableSql(table, tables)),
  ]
  return `${statements.join('\n\n')}\n`
}
