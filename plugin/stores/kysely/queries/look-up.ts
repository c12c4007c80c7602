import { CompiledQuery } from 'kysely'
import type { Criterion, JoinedQuery } from '../../joins/criterion.js'
import { quote } from '../sql/names.js'
import type { Selection } from '../tables/selection.js'
import type { Table } from '../tables/table.js'
import { typeOfColumn } from '../values/column.js'
import { isPlainId } from '../values/decimals.js'

/** The only value that criteria allow, where they are one test of a column. */
function onlyValue([test, ...others]: readonly Criterion[]): { field: string; value: unknown } | undefined {
  if (!test || others.length > 0 || !('fields' in test) || test.fields.length !== 1) return undefined
  const field = test.fields[0] as string
  if (test.predicate === 'eq') return { field, value: test.value }
  return test.predicate === 'in' && test.value.length === 1 ? { field, value: test.value[0] } : undefined
}

/**
 * The query of most pages, for one row by SQLite's row id. Building and compiling it would take longer than running it.
 * Undefined for any other.
 */
export function lookUp(
  { columns, quoted, isWatched }: Table,
  selection: Selection,
  { where, sorts = [], limit = 1, offset }: JoinedQuery,
): CompiledQuery | undefined {
  const test = onlyValue(where)
  const column = test && columns.get(test.field)
  if (isWatched || !test || !column?.isRowId || typeOfColumn(column) !== 'integer') return undefined
  const asksNoMore = limit >= 1 && !offset && sorts.every(({ field, via }) => field === column.name && !via)
  if (!asksNoMore || !isPlainId(test.value)) return undefined
  const text = `select ${selection.text} from ${quoted} where ${quoted}.${quote(column.sqlName)} = ?`
  return CompiledQuery.raw(text, [Number(test.value)])
}
