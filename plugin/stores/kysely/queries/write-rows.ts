import { UnstoredFile } from '../../errors.js'
import type { Criterion } from '../../joins/criterion.js'
import { refusedWrite } from '../../refused-write.js'
import type { Row } from '../../store.js'
import { asCondition } from '../sql/expressions.js'
import { columnOf, type Table } from '../tables/table.js'
import { currentTransaction, inTransaction } from '../transactions/transactions.js'
import { type Column, holdsJson, isTranslated } from '../values/column.js'
import { wouldRound } from '../values/decimals.js'
import { encode, inColumnsSpelling, JsonText, unfit } from '../values/encode.js'
import { editedJson, parseJson } from '../values/json.js'
import { filterSql } from './filters.js'
import { selectStored } from './read-rows.js'
import { connectionFor, decodeRows, selectList } from './rows.js'
import { insertedRows, type Parameters, updatedRows } from './written-rows.js'

const advice = " Add it with a migration, or take the field out of the values in the model's beforeSave."

function holdsFile(value: unknown): boolean {
  return Array.isArray(value) ? value.some((item) => item instanceof Blob) : value instanceof Blob
}

function parameterFor(table: Table, column: Column, value: unknown): unknown {
  const isTranslations =
    isTranslated(column) && column.storage === 'text' && typeof value === 'object' && value !== null
  const encoded = inColumnsSpelling(encode(isTranslations ? JSON.stringify(value) : value, column), column)
  const tooLong = typeof encoded === 'string' && column.maxLength && [...encoded].length > column.maxLength
  const fits = encoded !== unfit && !tooLong && !wouldRound(value, column)
  const parameter = fits ? table.dialect.parameter(encoded, column) : unfit
  if (parameter === unfit) throw refusedWrite('invalid', [column.name])
  return parameter
}

/** The columns whose names stand as whole words in a message of the database. */
function columnsNamedIn(message: string, { columns }: Table): string[] {
  const words = (phrase: string): string =>
    ` ${phrase
      .split(/[^\p{L}\p{N}_]+/u)
      .filter(Boolean)
      .join(' ')} `
  const named = [...columns.values()].filter(
    ({ sqlName }) => message && words(message).includes(words(sqlName)),
  )
  const isPartOfAnother = (column: Column): boolean =>
    named.some((other) => other !== column && words(other.sqlName).includes(words(column.sqlName)))
  return named.filter((column) => !isPartOfAnother(column)).map(({ name }) => name)
}

/** Gives `run` the encoded values, and turns a broken constraint into a `refusedWrite`. */
async function write<T>(table: Table, values: Row, run: (parameters: Parameters) => Promise<T>): Promise<T> {
  const { dialect } = table
  const parameters = Object.entries(values)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => {
      if (holdsFile(value)) throw new UnstoredFile(name, table.name)
      const column = columnOf(table, name, advice)
      return [column, parameterFor(table, column, value)] as const
    })
  try {
    const work = (): Promise<T> => run(new Map(parameters))
    // Without `returning`, a write takes several statements.
    return await (dialect.supportsReturning ? work() : inTransaction(table.db, work))
  } catch (error) {
    await dialect.recover?.(error)
    const refusal = error instanceof Error && dialect.refusalOf(error)
    if (!refusal) throw error
    const atFault = await dialect.columnsAtFault(error, {
      db: currentTransaction(table.db).withoutPlugins(),
      table: table.sqlName,
      columns: table.relation.columns,
      values: new Map(parameters.map(([column, parameter]) => [column.sqlName, parameter])),
    })
    throw refusedWrite(refusal.reason, columnsNamedIn(atFault, table), error, refusal.explanation)
  }
}

/**
 * The values for an update of one row, in which the unedited parts of its JSON keep their stored spelling.
 * Reading them into JavaScript has rounded their big numbers and reformatted their timestamps.
 */
async function keepingStoredJson(table: Table, where: readonly Criterion[], values: Row): Promise<Row> {
  const columns = [...table.columns.values()].filter(
    (column) =>
      Object.hasOwn(values, column.name) &&
      (values[column.name] ?? null) !== null &&
      holdsJson(column) &&
      column.storage !== 'array',
  )
  if (columns.length === 0) return values
  const [row, another] = await selectStored(table, columns, { where, limit: 2 })
  if (!row || another) return values

  const kept = { ...values }
  for (const { name, field } of columns) {
    const stored = typeof row[name] === 'string' ? parseJson(row[name]) : undefined
    if (stored === undefined || holdsFile(values[name])) continue
    const json = editedJson(values[name], stored, field)
    if (json === undefined) throw refusedWrite('invalid', [name])
    kept[name] = new JsonText(json)
  }
  return kept
}

export async function insertRow(table: Table, values: Row): Promise<Row> {
  return write(table, values, async (parameters) => {
    const [row] = decodeRows(await insertedRows(table, parameters), [...table.columns.values()])
    // A trigger can drop the row without an error.
    if (!row) throw refusedWrite('policy', [])
    return row
  })
}

export async function updateRows(table: Table, where: readonly Criterion[], values: Row): Promise<Row[]> {
  const edited = await keepingStoredJson(table, where, values)
  const rows = await write(table, edited, (parameters) => updatedRows(table, where, parameters))
  return decodeRows(rows, [...table.columns.values()])
}

export function deleteRows(table: Table, where: readonly Criterion[]): Promise<number> {
  return write(table, {}, async () => {
    const deletion = connectionFor(table)
      .deleteFrom(table.name)
      .where(asCondition(filterSql(table, where)))
    if (table.relation.isView && !table.dialect.countsViewWrites)
      return (await deletion.returning(selectList(table, [])).execute()).length
    return Number((await deletion.executeTakeFirstOrThrow()).numDeletedRows)
  })
}
