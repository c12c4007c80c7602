import { CompiledQuery } from 'kysely'
import type { Criterion, JoinedQuery } from '../../joins/criterion.js'
import { quote } from '../sql/names.js'
import type { Selection } from '../tables/selection.js'
import type { Table } from '../tables/table.js'
import { typeOfColumn } from '../values/column.js'
import { isPlainId } from '../values/decimals.js'
import type { Written } from './write-row.js'

// The queries of most pages and saves, for one row by SQLite's row id. To build and compile them would take longer than to
// run them. Each is undefined for any other query.

/** The only value that criteria allow, where they are one test of a column. */
function onlyValue([test, ...others]: readonly Criterion[]): { field: string; value: unknown } | undefined {
  if (!test || others.length > 0 || !('fields' in test) || test.fields.length !== 1) return undefined
  const field = test.fields[0] as string
  if (test.predicate === 'eq') return { field, value: test.value }
  return test.predicate === 'in' && test.value.length === 1 ? { field, value: test.value[0] } : undefined
}

/** The row id that criteria name, and the end of a query for it. Undefined where they ask anything else. */
function byRowId(
  { columns, quoted, isWatched }: Table,
  where: readonly Criterion[],
): { field: string; id: number; text: string } | undefined {
  const test = onlyValue(where)
  const column = test && columns.get(test.field)
  if (isWatched || !test || !column?.isRowId || typeOfColumn(column) !== 'integer') return undefined
  if (!isPlainId(test.value)) return undefined
  return { field: column.name, id: Number(test.value), text: `where ${quoted}.${quote(column.sqlName)} = ?` }
}

export function selectByRowId(
  table: Table,
  selection: Selection,
  { where, sorts = [], limit = 1, offset }: JoinedQuery,
): CompiledQuery | undefined {
  const row = byRowId(table, where)
  if (!row || !(limit >= 1) || offset || sorts.some(({ field, via }) => via || field !== row.field))
    return undefined
  return CompiledQuery.raw(`select ${selection.text} from ${table.quoted} ${row.text}`, [row.id])
}

export function updateByRowId(
  table: Table,
  where: readonly Criterion[],
  values: readonly Written[],
): CompiledQuery | undefined {
  const row = byRowId(table, where)
  if (!row || values.length === 0) return undefined
  const columns = values.map(({ column }) => `${quote(column.sqlName)} = ?`).join(', ')
  return CompiledQuery.raw(
    `update ${table.quoted} set ${columns} ${row.text} returning ${table.selections.exact().text}`,
    [...values.map(({ parameter }) => parameter), row.id],
  )
}
