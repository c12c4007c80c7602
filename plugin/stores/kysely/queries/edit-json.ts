import { refusedWrite } from '../../refused-write.js'
import type { Filter, Row } from '../../store.js'
import type { Database } from '../sql/dialect.js'
import type { Table } from '../tables/table.js'
import { type Column, holdsJson } from '../values/column.js'
import { JsonText } from '../values/encode.js'
import { editedJson, parseJson } from '../values/json.js'
import { selectStatement } from './statements.js'
import { holdsFile } from './write-row.js'

/**
 * The values for an update of one row, in which what was not edited inside a JSON column keeps its stored text.
 * JavaScript has rounded the big numbers there, and respelt the moments.
 */
export async function keepingStoredJson(
  db: Database,
  table: Table,
  where: readonly Filter[],
  values: Row,
): Promise<Row> {
  const isEdited = (column: Column): boolean =>
    (values[column.name] ?? null) !== null && holdsJson(column) && column.storage !== 'array'
  const columns = [...table.columns.values()].filter(isEdited)
  if (columns.length === 0) return values
  const selection = table.selections.exact(columns.map(({ name }) => name))
  const [row, another] = (
    await table.run(db, selectStatement(table, selection, { where, limit: 2 }), selection.read)
  ).rows
  if (!row || another) return values

  const kept = { ...values }
  for (const { name, field } of columns) {
    const stored = typeof row[name] === 'string' ? parseJson(row[name]) : undefined
    if (stored === undefined || holdsFile(values[name])) continue
    const text = editedJson(values[name], stored, field)
    if (text === undefined) throw refusedWrite('invalid', [name])
    kept[name] = new JsonText(text)
  }
  return kept
}
