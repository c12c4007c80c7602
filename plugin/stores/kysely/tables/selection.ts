import { type AliasedExpression, sql } from 'kysely'
import type { Row } from '../../store.js'
import type { Dialect, Packing } from '../sql/dialect.js'
import { raw } from '../sql/fragment.js'
import { quote } from '../sql/names.js'
import type { Column } from '../values/column.js'
import { decoderOf, keptType } from '../values/decode.js'

/** What follows `select`, and the same for Kysely's builders. */
export interface Selected {
  readonly text: string
  readonly expression: AliasedExpression<unknown, string>
}

export function selectedAs(text: string, alias: string): Selected {
  return { text: `${text} as ${alias}`, expression: sql.raw(text).as(sql.raw(alias)) }
}

/** What a query selects to get some columns, and how its rows become the app's. */
export interface Selection extends Selected {
  /** The stored values in a result's rows. */
  read(results: Row[]): Row[]
  /** Takes what the app's plugins have made of those. */
  decode(stored: Row): Row
}

/** A quick selection has met a row that it cannot read. */
export class Misfit extends Error {}

/** The selections of whole rows, or of some columns. */
export interface Selections {
  /** Takes any row. */
  exact(only?: readonly string[]): Selection
  /** For a query that can be run again. Once it has thrown a `Misfit`, it is the exact one. */
  quick(only?: readonly string[]): Selection
}

export function selections(
  dialect: Dialect,
  columns: readonly Column[],
  packings: Dialect['packings'],
): Selections {
  // Kysely's plugins leave raw SQL alone, so a column is named here as the database spells it.
  const texts = new Map(
    columns.map((column) => [column, dialect.selected(raw(quote(column.sqlName)), column).text]),
  )
  let hasMisfits = false

  function selectionOf(chosen: readonly Column[], packing?: Packing): Selection {
    const others = chosen.filter((column) => !packing?.columns.includes(column))
    const cells = [...(packing?.cells ?? []), ...others.map((column) => [column, texts.get(column)] as const)]
    const aliases = cells.map(([{ sqlName }]) => quote(sqlName))
    // Kysely wants to write an alias itself, and is left the last.
    const list = cells.map(([, text], index) =>
      index < cells.length - 1 ? `${text} as ${aliases[index]}` : text,
    )
    const { text, expression } = selectedAs(list.join(', ') || '1', aliases.at(-1) ?? 'one')
    const decoded = chosen.map((column) => ({
      name: column.name,
      kept: keptType(column),
      decode: decoderOf(column),
    }))
    // An unpacked row needs no copy where it has the app's names, in their order.
    const isReady =
      packing &&
      [...packing.columns, ...others].every(({ sqlName }, index) => sqlName === chosen[index]?.name)
    return {
      text,
      expression,
      read(results) {
        const rows = packing ? packing.unpack(results) : results
        if (!rows) {
          hasMisfits = true
          throw new Misfit()
        }
        for (const { sqlName } of others)
          for (const [index, row] of rows.entries()) row[sqlName] = dialect.read(results[index]?.[sqlName])
        return rows
      },
      decode(stored) {
        const row: Row = isReady ? stored : {}
        for (const { name, kept, decode } of decoded) {
          const value = stored[name]
          if (typeof value !== kept) row[name] = decode(value)
          else if (!isReady) row[name] = value
        }
        return row
      },
    }
  }

  function choosing(kind: keyof Selections): Selections['exact'] {
    const select = (chosen: readonly Column[]): Selection =>
      selectionOf(chosen, packings?.[kind](chosen) ?? packings?.exact(chosen))
    const whole = select(columns)
    return (only) => (only ? select(columns.filter(({ name }) => only.includes(name))) : whole)
  }
  const [exact, quick] = [choosing('exact'), choosing('quick')]
  return { exact, quick: (only) => (hasMisfits ? exact : quick)(only) }
}
