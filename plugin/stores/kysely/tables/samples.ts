import { sql } from 'kysely'
import type { Database, Dialect } from '../sql/dialect.js'
import { raw } from '../sql/fragment.js'
import { quote } from '../sql/names.js'
import { type Column, holdsNumbers, typeOfColumn } from '../values/column.js'

/** Whether the column's type leaves open how its moments or booleans are written. */
function hasOpenForm(column: Column, { isLooselyTyped }: Dialect): boolean {
  if (typeOfColumn(column) === 'boolean') return isLooselyTyped || column.storage === 'text'
  if (column.storage === 'timestamp') return isLooselyTyped
  return column.field?.type === 'datetime' && holdsNumbers(column)
}

/** A stored value that shows the form in which others write a column. Only the first rows are looked at. */
export async function sampleOf(
  db: Database,
  dialect: Dialect,
  table: string,
  column: Column,
): Promise<unknown> {
  if (!hasOpenForm(column, dialect)) return undefined
  const value = raw(quote(column.sqlName))
  const isTelling = holdsNumbers(column) ? sql`${value} between 1 and 1e19` : sql`${value} <> ''`
  const { rows } = await sql<{ sample: unknown }>`
    select ${dialect.selected(value, column)} as sample
    from (select ${value} from ${raw(table)} limit 1000) as first
    where ${typeOfColumn(column) === 'boolean' ? sql`${value} <> ''` : isTelling}
    order by ${value} desc limit 1`.execute(db.withoutPlugins())
  return dialect.read(rows[0]?.sample)
}
