import { sql } from 'kysely'
import { didYouMean } from '../../../views-runtime/did-you-mean.js'
import type { Field } from '../../../views-runtime/schema/field.js'
import { UnknownColumn, UnknownTable } from '../errors.js'
import type { TableDescription } from '../store.js'
import { type Column, typeOfColumn } from './column.js'
import { dialectOf } from './connection.js'
import type { Database, Dialect, Relation, Sql, TableName } from './dialect.js'
import { quoted, tableNameOf } from './names.js'

export interface Table {
  readonly name: string
  /** As the database spells it, after Kysely's plugins. */
  readonly sqlName: TableName
  readonly quoted: string
  readonly relation: Relation
  readonly dialect: Dialect
  readonly columns: ReadonlyMap<string, Column>
  /** What a query selects to get a whole row. */
  readonly selection: readonly ReturnType<Sql['as']>[]
}

export { dialectOf }

/** A plugin may rename the columns of a result. One row with every name shows what it makes of them. */
async function namesInResults(db: Database, sqlNames: readonly string[]): Promise<string[]> {
  const aliases = sqlNames.map(
    (name, index) => sql`${sql.lit(index)} as ${sql.raw(`"${name.replaceAll('"', '""')}"`)}`,
  )
  const { rows } = await sql<Record<string, number>>`select ${sql.join(aliases)}`.execute(db)
  return Object.entries(rows[0] ?? {})
    .sort(([, a], [, b]) => Number(a) - Number(b))
    .map(([name]) => name)
}

/** Asks the database for a table's columns, and joins them with the schema's fields. */
export async function readTable(
  db: Database,
  name: string,
  fields: ReadonlyMap<string, Field>,
): Promise<Table> {
  const dialect = dialectOf(db)
  const tableName = tableNameOf(db, name)
  const relation = await dialect.relation(db.withoutPlugins(), tableName)
  if (!relation) throw new UnknownTable(name)
  const definitions = relation.columns
  const names = await namesInResults(
    db,
    definitions.map(({ sqlName }) => sqlName),
  )
  const columns = definitions.map((definition, index): Column => {
    const name = names[index] as string
    return { ...definition, name, field: fields.get(name) }
  })
  const selection = columns.map((column) => {
    const reference = sql.id(column.name)
    const asText =
      /big|int8|^timestamp$/.test(column.sqlType) ||
      ['date', 'json', 'array', 'other'].includes(column.storage) ||
      typeOfColumn(column) === 'bigint'
    return (asText ? dialect.asText(reference, column) : reference).as(column.name)
  })
  return {
    name,
    sqlName: tableName,
    quoted: quoted(tableName),
    relation,
    dialect,
    columns: new Map(columns.map((column) => [column.name, column])),
    selection,
  }
}

/** A view does not tell the defaults of the table behind it, so any of its columns may have one. */
export function describeTable({ relation, columns }: Table): TableDescription {
  const namesOf = (test: (column: Column) => boolean): string[] =>
    [...columns.values()].filter(test).map(({ name }) => name)
  return {
    primaryKey: relation.primaryKey.flatMap((key) => namesOf(({ sqlName }) => sqlName === key)),
    isReadOnly: relation.isReadOnly,
    generated: namesOf(({ generated }) => generated),
    defaulted: namesOf(({ defaulted }) => defaulted || (relation.isView && !relation.isReadOnly)),
  }
}

export function columnOf(table: Table, name: string, advice = ''): Column {
  const column = table.columns.get(name)
  if (!column) throw new UnknownColumn(table.name, name, didYouMean(name, table.columns.keys()) || advice)
  return column
}

/** With the table's name, because a bare name in `order by` would mean the selected text. */
export function referenceTo(table: Table, column: Column): Sql {
  return sql`${sql.raw(table.quoted)}.${sql.id(column.name)}`
}
