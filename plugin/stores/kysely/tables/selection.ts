import { SelectionNode, sql } from 'kysely'
import type { Row } from '../../store.js'
import type { Dialect, Sql } from '../sql/dialect.js'
import { textOf } from '../sql/logic-sql.js'
import { quote } from '../sql/names.js'
import type { Column } from '../values/column.js'
import { decode, keptType } from '../values/decode.js'

/** What a query selects to get some columns, and how its rows become the app's. */
export interface Selection {
  readonly sql: ReturnType<Sql['as']>
  readonly nodes: readonly SelectionNode[]
  decode(stored: Row): Row
}

/** Gives the selection of all the columns, or of some. Each is compiled once, so that not every query has to. */
export function selections(
  dialect: Dialect,
  columns: readonly Column[],
): (only?: readonly string[]) => Selection {
  const { packer } = dialect
  // Kysely's plugins leave raw SQL alone, so a column is named here as the database spells it.
  const parts = columns.map((column) => ({
    column,
    text: packer?.takes(column)
      ? undefined
      : textOf(dialect.selected(sql.raw(quote(column.sqlName)), column)),
    kept: keptType(column),
  }))
  const packable = parts.filter(({ text }) => text === undefined)

  function selectionOf(chosen: typeof parts): Selection {
    const named = chosen.find(({ text }) => text === undefined)
    const packed = packer?.pack(packable.map((part) => (chosen.includes(part) ? part.column : undefined)))
    const cells = chosen.filter((part) => part.text !== undefined || part === named)
    const aliases = cells.map(({ column }) => quote(column.sqlName))
    // Kysely wants to write an alias itself, and is left the last.
    const list = cells.map(({ text = packed }, index) =>
      index < cells.length - 1 ? `${text} as ${aliases[index]}` : text,
    )
    const selected = sql.raw(list.join(', ') || '1').as(sql.raw(aliases.at(-1) ?? 'one'))
    return {
      sql: selected,
      nodes: [SelectionNode.create(selected.toOperationNode())],
      decode(stored) {
        const row: Row = {}
        for (const { column, kept } of chosen) {
          const value = stored[column.name]
          row[column.name] = typeof value === kept ? value : decode(value, column)
        }
        return row
      },
    }
  }
  const whole = selectionOf(parts)
  return (only) => (only ? selectionOf(parts.filter(({ column }) => only.includes(column.name))) : whole)
}
