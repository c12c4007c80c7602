import { type AliasedExpression, type KyselyPlugin, sql } from 'kysely'
import type { Row } from '../../store.js'
import { withPlugins } from '../connection.js'
import type { Database } from '../sql/dialect.js'
import type { Table } from '../tables/table.js'
import { currentTransaction } from '../transactions/transactions.js'
import type { Column } from '../values/column.js'
import { decoderOf } from '../values/decode.js'

// A value is selected in a form that the driver leaves whole (`selectList`), turned back into what is stored
// (`connectionFor`), passed through the app's plugins, and given the type of its field (`decodeRows`).

const selections = new WeakMap<Column, AliasedExpression<unknown, string>>()

/** What follows `select` or `returning` to get some columns. Each column's expression is compiled once. */
export function selectList(
  { db, dialect }: Table,
  columns: readonly Column[],
): AliasedExpression<unknown, string>[] {
  if (columns.length === 0) return [sql`1`.as('one')]
  return columns.map((column) => {
    const known = selections.get(column)
    if (known) return known
    const name = sql.raw(dialect.quote(column.sqlName))
    const selection = sql.raw(dialect.selected(name, column).compile(db.withoutPlugins()).sql).as(name)
    selections.set(column, selection)
    return selection
  })
}

/** The instance on which a table's query runs, in the current transaction. `selected` are the cells of `Dialect.selected`. */
export function connectionFor(
  { db, dialect, plugins }: Table,
  selected: readonly Pick<Column, 'sqlName'>[] = [],
): Database {
  const reading: KyselyPlugin = {
    transformQuery: ({ node }) => node,
    async transformResult({ result }) {
      for (const row of result.rows)
        for (const { sqlName } of selected) row[sqlName] = dialect.read(row[sqlName])
      return result
    },
  }
  return withPlugins(currentTransaction(db), [reading, ...plugins])
}

export function decodeRows(rows: readonly Row[], columns: readonly Column[]): Row[] {
  const decoders = columns.map((column) => ({ name: column.name, decode: decoderOf(column) }))
  return rows.map((row) => {
    const decoded: Row = {}
    for (const { name, decode } of decoders) decoded[name] = decode(row[name])
    return decoded
  })
}
