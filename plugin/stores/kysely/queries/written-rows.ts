import { type Compilable, type QueryResult, sql } from 'kysely'
import type { Criterion } from '../../joins/criterion.js'
import type { Row } from '../../store.js'
import type { Database } from '../sql/dialect.js'
import { allOf, anyOf, asCondition, type Sql } from '../sql/expressions.js'
import { referenceTo, type Table } from '../tables/table.js'
import { type Column, holdsJson } from '../values/column.js'
import { filterSql } from './filters.js'
import { selectStored } from './read-rows.js'
import { connectionFor, selectList } from './rows.js'

// Inserts and updates that give the rows as they are then stored. Without `returning`, a select in the same transaction
// finds them again.

/** What is written to each column. */
export type Parameters = ReadonlyMap<Column, unknown>

function assignments({ dialect }: Table, parameters: Parameters): Record<string, Sql> {
  return Object.fromEntries(
    Array.from(parameters, ([column, parameter]) => [column.name, dialect.written(parameter, column)]),
  )
}

function runWrite(table: Table, build: (db: Database) => Compilable<unknown>): Promise<QueryResult<unknown>> {
  const db = connectionFor(table)
  const query = build(db).compile()
  return db.executeQuery({ ...query, sql: table.dialect.writeStatement?.(query.sql) ?? query.sql })
}

function keyColumns({ columns, relation }: Table): Column[] {
  return [...columns.values()].filter(({ sqlName }) => relation.primaryKey.includes(sqlName))
}

/** Whether the column keeps a value as it was written, and so can tell rows apart where no key does. */
function keepsValues(column: Column): boolean {
  const isExact = ['integer', 'boolean', 'text', 'uuid', 'date', 'other'].includes(column.storage)
  return !column.generated && !holdsJson(column) && (isExact || (column.isKey && !column.defaulted))
}

function holds(table: Table, values: Iterable<readonly [Column, unknown]>): Sql {
  return allOf(
    Array.from(values, ([column, value]) => {
      const reference = referenceTo(table, column)
      if (value === null) return sql`${reference} is null`
      return table.dialect.isOneOf(reference, { ...column, field: undefined }, [value])
    }),
  )
}

/** The parameters with those defaults of the key that the insert could not tell afterwards, such as `uuid()`. */
async function withKeyDefaults(table: Table, given: Parameters): Promise<Parameters> {
  const parameters = new Map(given)
  for (const column of keyColumns(table)) {
    if (!column.defaultSql || given.has(column)) continue
    const value = table.dialect.selected(sql.raw(`(${column.defaultSql})`), column)
    const { rows } = await runWrite(table, (db) => db.selectNoFrom(value.as('value')))
    parameters.set(column, table.dialect.parameter((rows[0] as Row).value, column))
  }
  return parameters
}

export async function insertedRows(table: Table, given: Parameters): Promise<Row[]> {
  const columns = [...table.columns.values()]
  if (table.dialect.supportsReturning) {
    const insert = connectionFor(table, columns).insertInto(table.name).returning(selectList(table, columns))
    return (given.size > 0 ? insert.values(assignments(table, given)) : insert.defaultValues()).execute()
  }
  const parameters = await withKeyDefaults(table, given)
  const { insertId } = await runWrite(table, (db) =>
    db.insertInto(table.name).values(assignments(table, parameters)),
  )
  const known = new Map(parameters)
  const counter = columns.find(({ isAutoIncrement }) => isAutoIncrement)
  if (counter && insertId !== undefined)
    known.set(counter, known.get(counter) ?? BigInt.asUintN(64, insertId))
  const key = keyColumns(table)
  const knowsKey = key.length > 0 && key.every((column) => (known.get(column) ?? null) !== null)
  const telling = [...known].filter(([column]) => (knowsKey ? key.includes(column) : keepsValues(column)))
  const rows = await selectStored(table, columns, { where: [], limit: 2 }, holds(table, telling))
  // Where a trigger has made the key, one of two rows with these values is not the new one.
  return key.length > 0 && rows.length > 1 ? [] : rows
}

export async function updatedRows(
  table: Table,
  where: readonly Criterion[],
  parameters: Parameters,
): Promise<Row[]> {
  const columns = [...table.columns.values()]
  const update = (db: Database) =>
    db
      .updateTable(table.name)
      .where(asCondition(filterSql(table, where)))
      .set(assignments(table, parameters))
  if (table.dialect.supportsReturning)
    return update(connectionFor(table, columns)).returning(selectList(table, columns)).execute()

  const key = keyColumns(table)
  const telling = key.length > 0 ? key : columns.filter(keepsValues)
  const locked = await selectStored(table, telling, { where, lock: true })
  if (locked.length === 0) return []
  const isLocked = (changed: Parameters): Sql =>
    anyOf(
      locked.map((row) =>
        holds(
          table,
          telling.map((column) => [column, changed.has(column) ? changed.get(column) : row[column.name]]),
        ),
      ),
    )
  // A row that has come to match since is left alone, as if it had come after the update.
  await runWrite(table, (db) => update(db).where(asCondition(isLocked(new Map()))))
  return selectStored(table, columns, { where: [], limit: locked.length }, isLocked(parameters))
}
