import type { QueryResult } from 'kysely'
import { UnstoredFile } from '../../errors.js'
import { refusedWrite } from '../../refused-write.js'
import type { Row } from '../../store.js'
import type { Database } from '../sql/dialect.js'
import type { Sql } from '../sql/fragment.js'
import type { Statement } from '../tables/run.js'
import { columnOf, type Table } from '../tables/table.js'
import { type Column, isTranslated } from '../values/column.js'
import { wouldRound } from '../values/decimals.js'
import { encode, unfit } from '../values/encode.js'

/** A column, and its value as it stands in an insert or update. */
export interface Written {
  readonly column: Column
  readonly value: Sql
}

const advice = " Add it with a migration, or take the field out of the values in the model's beforeSave."

function parameterFor(table: Table, column: Column, value: unknown): unknown {
  const isTexts =
    isTranslated(column) && column.storage === 'text' && typeof value === 'object' && value !== null
  const encoded = encode(isTexts ? JSON.stringify(value) : value, column)
  const tooLong = typeof encoded === 'string' && column.maxLength && [...encoded].length > column.maxLength
  if (encoded === unfit || tooLong) throw refusedWrite('invalid', [column.name])
  if (wouldRound(value, column)) throw refusedWrite('invalid', [column.name])
  return table.dialect.parameter(encoded, column)
}

export function holdsFile(value: unknown): boolean {
  return Array.isArray(value) ? value.some((item) => item instanceof Blob) : value instanceof Blob
}

function columnsNamedIn(text: string, { columns }: Table): string[] {
  const words = (phrase: string): string =>
    ` ${phrase
      .split(/[^\p{L}\p{N}_]+/u)
      .filter(Boolean)
      .join(' ')} `
  const named = [...columns.values()].filter(({ sqlName }) => text && words(text).includes(words(sqlName)))
  const isPartOfAnother = (column: Column): boolean =>
    named.some((other) => other !== column && words(other.sqlName).includes(words(column.sqlName)))
  return named.filter((column) => !isPartOfAnother(column)).map(({ name }) => name)
}

/** Runs an insert, update or delete with encoded values, and turns a broken constraint into a `refusedWrite`. */
export async function writeRow(
  db: Database,
  table: Table,
  values: Row,
  write: (row: readonly Written[]) => Statement,
): Promise<QueryResult<Row>> {
  const written = Object.keys(values)
    .filter((name) => values[name] !== undefined)
    .map((name) => {
      const value = values[name]
      if (holdsFile(value)) throw new UnstoredFile(name, table.name)
      const column = columnOf(table, name, advice)
      const parameter = parameterFor(table, column, value)
      return { column, parameter, value: table.dialect.written(parameter, column) }
    })
  try {
    return await table.run(db, write(written), table.selections.exact().read)
  } catch (error) {
    await table.dialect.recover?.(error)
    const refusal = error instanceof Error && table.dialect.refusalOf(error)
    if (!refusal) throw error
    const culprits = await table.dialect.culprits(error, {
      db: db.withoutPlugins(),
      table: table.sqlName,
      columns: table.relation.columns,
      values: new Map(written.map(({ column, parameter }) => [column.sqlName, parameter])),
    })
    throw refusedWrite(refusal.reason, columnsNamedIn(culprits, table), error, refusal.explanation)
  }
}
