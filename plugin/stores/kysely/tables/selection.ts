import { sql } from 'kysely'
import type { Row } from '../../store.js'
import type { Database, Dialect, Sql } from '../sql/dialect.js'
import { quote } from '../sql/names.js'
import type { Column } from '../values/column.js'
import { decode, keptType } from '../values/decode.js'

/** What a query selects to get some columns, and how its rows become the app's. */
export interface Selection {
  readonly sql: ReturnType<Sql['as']>
  decode(stored: Row): Row
}

/** Gives the selection of all the columns, or of some. Each is compiled once, so that not every query has to. */
export function selections(
  db: Database,
  dialect: Dialect,
  columns: readonly Column[],
): (only?: readonly string[]) => Selection {
  // Kysely's plugins leave raw SQL alone, so a column is named here as the database spells it.
  const parts = columns.map((column) => {
    const alias = quote(column.sqlName)
    return {
      column,
      alias,
      text: dialect.selected(sql.raw(alias), column).compile(db).sql,
      kept: keptType(column),
    }
  })

  function selectionOf(chosen: typeof parts): Selection {
    // Kysely wants to write an alias itself, and is left the last.
    const list = chosen.map(({ text, alias }, index) =>
      index < chosen.length - 1 ? `${text} as ${alias}` : text,
    )
    return {
      sql: sql.raw(list.join(', ') || '1').as(sql.raw(chosen.at(-1)?.alias ?? 'one')),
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
