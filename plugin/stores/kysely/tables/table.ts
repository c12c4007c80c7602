import { remembering } from '../../../../views-runtime/bounded-cache.js'
import type { Field } from '../../../../views-runtime/fields/field.js'
import { merged } from '../../../../views-runtime/objects.js'
import { didYouMean } from '../../../../views-runtime/words/did-you-mean.js'
import { UnknownColumn, UnknownTable } from '../../errors.js'
import type { Store, TableDescription } from '../../store.js'
import { dialectOf } from '../connection.js'
import type { Database, Dialect, Relation, TableName } from '../sql/dialect.js'
import { raw, type Sql } from '../sql/fragment.js'
import { quote, quoted, tableNameOf } from '../sql/names.js'
import { currentTransaction } from '../transactions/transactions.js'
import { type Column, columnFor, typeOfColumn } from '../values/column.js'
import { isWatched, namesInResults, tableSpelling } from './plugins.js'
import { type Run, runThroughPlugins } from './run.js'
import { sampleOf } from './samples.js'
import { type Selections, selections } from './selection.js'

export interface Table {
  readonly name: string
  /** As the database spells it, after Kysely's plugins. */
  readonly sqlName: TableName
  readonly quoted: string
  /** For queries that are still to pass through the plugins. */
  readonly builder: Database
  readonly relation: Relation
  readonly dialect: Dialect
  readonly columns: ReadonlyMap<string, Column>
  readonly selections: Selections
  /** Whether a plugin of the app's must see its queries. */
  readonly isWatched: boolean
  readonly run: Run
  /** The same table under an alias. */
  named(alias: string): Table
}

/** Asks the database for a table's columns, and joins them with the schema's fields. */
export async function readTable(
  own: Database,
  name: string,
  fields: ReadonlyMap<string, Field>,
  tableName: TableName = tableNameOf(own, name),
): Promise<Table> {
  const db = currentTransaction(own)
  const dialect = dialectOf(db)
  const relation = await dialect.relation(db.withoutPlugins(), tableName)
  if (!relation) throw new UnknownTable(name)
  const names = await namesInResults(
    db,
    relation.columns.map(({ sqlName }) => sqlName),
  )
  const columns: Column[] = []
  for (const definition of relation.columns) {
    const name = names.get(definition.sqlName)
    if (name === undefined) continue
    const column = columnFor(definition, name, fields.get(name))
    const isKey = column.isKey || (relation.primaryKey.length === 0 && typeOfColumn(column) === 'datetime')
    const sample = relation.isReadOnly ? undefined : await sampleOf(db, dialect, quoted(tableName), column)
    columns.push(merged(column, { isKey, sample }))
  }
  const watched = isWatched(own)
  const table: Table = {
    name,
    sqlName: tableName,
    quoted: quoted(tableName),
    builder: own.withoutPlugins(),
    relation,
    dialect,
    columns: new Map(columns.map((column) => [column.name, column])),
    selections: selections(dialect, columns, watched ? undefined : dialect.packings),
    isWatched: watched,
    run: runThroughPlugins(own, columns, watched, tableSpelling(tableNameOf(own, name), tableName)),
    named: remembering((alias) => ({ ...table, sqlName: { name: alias } })),
  }
  return table
}

/** A view does not tell the defaults of the table behind it, so any of its columns may have one. */
export function describeTable({ relation, columns }: Table): TableDescription {
  const namesOf = (test: (column: Column) => boolean): string[] =>
    [...columns.values()].filter(test).map(({ name }) => name)
  const bulky = namesOf(({ storage, isKey, isUntyped }) => storage === 'binary' && !isKey && !isUntyped)
  return {
    primaryKey: relation.primaryKey.flatMap((key) => namesOf(({ sqlName }) => sqlName === key)),
    isReadOnly: relation.isReadOnly,
    generated: namesOf(({ generated }) => generated),
    ...(bulky.length > 0 && { bulky }),
    defaulted: namesOf(({ defaulted }) => defaulted || (relation.isView && !relation.isReadOnly)),
  }
}

export function columnOf(table: Table, name: string, advice = ''): Column {
  const column = table.columns.get(name)
  if (!column) throw new UnknownColumn(table.name, name, didYouMean(name, table.columns.keys()) || advice)
  return column
}

/** With the table's name: a bare column in `order by` would mean the selected text. */
export function referenceTo(table: Table, column: Pick<Column, 'sqlName'>): Sql {
  return raw(`${quote(table.sqlName.name)}.${quote(column.sqlName)}`)
}

/** The table of each store that has read it. */
export const openTables = new WeakMap<Store, Table>()

/** A store's table inside a query on `outer`, under a name that no table around it has. */
export function joinedTable(store: Store, outer: Table | undefined): Table {
  const name = outer?.sqlName.name ?? ''
  return (openTables.get(store) as Table).named(/^_joined_+$/.test(name) ? `${name}_` : '_joined_')
}
