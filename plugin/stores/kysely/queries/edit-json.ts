import { refusedWrite } from '../../refused-write.js'
import type { Filter, Row } from '../../store.js'
import type { Database } from '../sql/dialect.js'
import type { Table } from '../tables/table.js'
import { type Column, holdsJson } from '../values/column.js'
import { JsonText } from '../values/encode.js'
import { editedJson, parseJson } from '../values/json.js'
import { selectStatement } from './statements.js'
import { holdsFile } from './write-row.js'

/** The columns to which an update gives JSON. */
export function editedJsonColumns({ columns }: Table, values: Row): Column[] {
  const isEdited = (column: Column | undefined): column is Column =>
    column !== undefined &&
    (values[column.name] ?? null) !== null &&
    holdsJson(column) &&
    column.storage !== 'array'
  return Object.keys(values)
    .map((name) => columns.get(name))
    .filter(isEdited)
}

/**
 * The values for an update of one row, in which what was not edited inside those columns keeps its stored text.
 * JavaScript has rounded the big numbers there, and respelt the moments.
 */
export async function keepingStoredJson(
  db: Database,
  table: Table,
  where: readonly Filter[],
  values: Row,
  columns: readonly Column[],
): Promise<Row> {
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
