import type { Criterion } from '../../joins/criterion.js'
import type { Table } from '../tables/table.js'
import { type Column, typeOfColumn } from '../values/column.js'
import { isPlainId } from '../values/decimals.js'

/** The only value that criteria allow, where they are one test of a column. */
function onlyValue(where: readonly Criterion[]): { field: string; value: unknown } | undefined {
  const test = where[0]
  if (!test || where.length > 1 || !('fields' in test) || test.fields.length !== 1) return undefined
  const field = test.fields[0] as string
  if (test.predicate === 'eq') return { field, value: test.value }
  return test.predicate === 'in' && test.value.length === 1 ? { field, value: test.value[0] } : undefined
}

/** SQLite's row id, where criteria ask for one and for nothing else. */
export function rowIdIn(
  { columns }: Table,
  where: readonly Criterion[],
): { column: Column; id: number } | undefined {
  const test = onlyValue(where)
  const column = test && columns.get(test.field)
  const isRowId = column?.isRowId && typeOfColumn(column) === 'integer'
  return test && isRowId && isPlainId(test.value) ? { column, id: Number(test.value) } : undefined
}
