import { CompiledQuery } from 'kysely'
import type { JoinedQuery } from '../../joins/criterion.js'
import { quote } from '../sql/names.js'
import type { Selection } from '../tables/selection.js'
import type { Table } from '../tables/table.js'
import { typeOfColumn } from '../values/column.js'
import { isPlainId } from '../values/decimals.js'

/**
 * The query of most pages, for one row by SQLite's row id. Building and compiling it would take longer than running it.
 * Undefined for any other, and where a plugin must see it.
 */
export function lookUp(
  { columns, quoted, hasPlugins }: Table,
  selection: Selection,
  { where: [test, ...others], sorts = [], limit = 1, offset }: JoinedQuery,
): CompiledQuery | undefined {
  if (hasPlugins || !test || others.length > 0 || !('fields' in test) || test.fields.length !== 1)
    return undefined
  const column = columns.get(test.fields[0] as string)
  if (!column?.isRowId || typeOfColumn(column) !== 'integer') return undefined
  const id =
    test.predicate === 'in' ? test.value.length === 1 && test.value[0] : test.predicate === 'eq' && test.value
  const isWhole = limit >= 1 && !offset && sorts.every(({ field, via }) => field === column.name && !via)
  if (!isWhole || !isPlainId(id)) return undefined
  return CompiledQuery.raw(
    `select ${selection.text} from ${quoted} where ${quoted}.${quote(column.sqlName)} = ?`,
    [BigInt(id)],
  )
}
