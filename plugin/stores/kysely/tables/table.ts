import { type KyselyPlugin, sql } from 'kysely'
import type { Field } from '../../../../views-runtime/fields/field.js'
import { didYouMean } from '../../../../views-runtime/words/did-you-mean.js'
import { UnknownColumn, UnknownTable } from '../../errors.js'
import type { Store, TableDescription } from '../../store.js'
import { dialectOf } from '../connection.js'
import type { Database, Dialect, Relation, TableName } from '../sql/dialect.js'
import type { Sql } from '../sql/expressions.js'
import { quoted, tableNameOf } from '../sql/names.js'
import { currentTransaction } from '../transactions/transactions.js'
import { type Column, columnFor, typeOfColumn } from '../values/column.js'
import { columnSpelling, namesInResults, onlyRenames, pluginsOf, tableSpelling } from './plugins.js'
import { type TimestampFormats, withStoredFormats } from './stored-formats.js'

/** All that a store knows of its table or view. */
export interface Table {
  readonly db: Database
  readonly dialect: Dialect
  /** As the app spells it. */
  readonly name: string
  /** As the database spells it, after Kysely's plugins. */
  readonly sqlName: TableName
  /** `sqlName` as it stands in SQL. */
  readonly quoted: string
  /** The name by which a query refers to it: its own, or another in a subquery. */
  readonly alias: string
  readonly relation: Relation
  /** By the names that the app has for them. */
  readonly columns: ReadonlyMap<string, Column>
  /** Those that its queries run through. */
  readonly plugins: readonly KyselyPlugin[]
  /** Whether one of the app's plugins may narrow or reorder its queries. */
  readonly hasCustomPlugins: boolean
}

/** Asks the database for a table's columns, and joins them with the schema's fields. */
export async function readTable(
  db: Database,
  name: string,
  fields: ReadonlyMap<string, Field>,
  sqlName: TableName = tableNameOf(db, name),
  timestampFormats?: TimestampFormats,
): Promise<Table> {
  const connection = currentTransaction(db)
  const dialect = dialectOf(db)
  const quotedName = quoted(sqlName, dialect.quote)
  const relation = await dialect.relation(connection.withoutPlugins(), sqlName)
  if (!relation) throw new UnknownTable(name)
  const names = await namesInResults(
    connection,
    relation.columns.map(({ sqlName }) => sqlName),
  )
  const declared: Column[] = []
  for (const definition of relation.columns) {
    const name = names.get(definition.sqlName)
    if (name === undefined) continue
    const column = columnFor(definition, name, fields.get(name))
    const isKey = column.isKey || (relation.primaryKey.length === 0 && typeOfColumn(column) === 'datetime')
    declared.push({ ...column, isKey })
  }
  const columns = relation.isReadOnly
    ? declared
    : await withStoredFormats(connection, quotedName, declared, timestampFormats)
  const plugins = pluginsOf(db)
  const hasCustomPlugins = !plugins.every(onlyRenames)
  if (plugins.length > 0) plugins.push(columnSpelling(db, columns))
  const renamed = tableNameOf(db, name)
  if (quoted(renamed, dialect.quote) !== quotedName) plugins.push(tableSpelling(renamed, sqlName))
  return {
    db,
    dialect,
    name,
    sqlName,
    quoted: quotedName,
    alias: sqlName.name,
    relation,
    columns: new Map(columns.map((column) => [column.name, column])),
    plugins,
    hasCustomPlugins,
  }
}

export function describeTable({ relation, columns }: Table): TableDescription {
  const namesOf = (test: (column: Column) => boolean): string[] =>
    [...columns.values()].filter(test).map(({ name }) => name)
  const bulky = namesOf(({ storage, isKey, isUntyped }) => storage === 'binary' && !isKey && !isUntyped)
  return {
    primaryKey: relation.primaryKey.flatMap((key) => namesOf(({ sqlName }) => sqlName === key)),
    isReadOnly: relation.isReadOnly,
    generated: namesOf(({ generated }) => generated),
    ...(bulky.length > 0 && { bulky }),
    dates: namesOf(({ storage }) => storage === 'date'),
    // A view does not tell the defaults of the table behind it, so any of its columns may have one.
    defaulted: namesOf(({ defaulted }) => defaulted || (relation.isView && !relation.isReadOnly)),
  }
}

export function columnOf(table: Table, name: string, advice = ''): Column {
  const column = table.columns.get(name)
  if (!column) throw new UnknownColumn(table.name, name, didYouMean(name, table.columns.keys()) || advice)
  return column
}

/** A column with its table's name, since a bare name in `order by` would mean the selected expression. */
export function referenceTo({ dialect, alias }: Table, { sqlName }: Pick<Column, 'sqlName'>): Sql {
  return sql.raw(`${dialect.quote(alias)}.${dialect.quote(sqlName)}`)
}

/** The table of each store that has read it. */
export const openTables = new WeakMap<Store, Table>()

/** A store's table inside a query on `outer`, under an alias that no table around it has. */
export function joinedTable(store: Store, outer: Table | undefined): Table {
  const alias = outer && /^_joined_+$/.test(outer.alias) ? `${outer.alias}_` : '_joined_'
  return { ...(openTables.get(store) as Table), alias }
}
