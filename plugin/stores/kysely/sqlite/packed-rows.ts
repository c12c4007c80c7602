import type { Row } from '../../store.js'
import type { Packing } from '../sql/dialect.js'
import { quote } from '../sql/names.js'
import type { Column } from '../values/column.js'
import { textOfHex } from './values.js'

/** A function takes 127 arguments at most. */
const mostValues = 127

/** JSON has a float to 15 digits only, and JavaScript rounds a long integer. */
const inexact = /[[,]-?(?:\d+[.e]|\d{16}|Inf)/
const texts = /"[^"\\]*(?:\\.[^"\\]*)*"/g

/** Undefined where a number may not be exact. The hex of the first bracket shows how the database encodes texts. */
function valuesIn(hex: string): unknown[] | undefined {
  const json = textOfHex(hex, hex.slice(0, 4))
  return inexact.test(json) && inexact.test(json.replace(texts, '')) ? undefined : JSON.parse(json)
}

/**
 * SQLite compiles a guard for each column, and the driver hands over each cell, more slowly than either deals with a row
 * as JSON. That keeps texts and most integers whole. Floats stay cells of their own.
 */
export function sqlitePacking(columns: readonly Column[]): Packing | undefined {
  const typed = columns.filter(
    ({ isStored, isUntyped, storage }) => isStored && !isUntyped && storage !== 'binary',
  )
  const floats = typed.filter(({ storage }) => storage === 'number').slice(0, mostValues)
  const packed = typed.filter(({ storage }) => storage !== 'number').slice(0, mostValues)
  const [first] = packed
  if (!first) return undefined
  const nameOf = ({ sqlName }: Column): string => quote(sqlName)
  // Only a blob sorts behind the empty one.
  const misfits = [
    ...packed.filter(({ isRowId }) => !isRowId).map((column) => `${nameOf(column)} >= x''`),
    ...floats.map((column) => `+${nameOf(column)} not between -9e15 and 9e15`),
  ]
  const json = `hex(json_array(${packed.map(nameOf).join(', ')}))`
  return {
    columns: [...packed, ...floats],
    cells: [
      [first, misfits.length > 0 ? `iif(${misfits.join(' or ')}, null, ${json})` : json],
      ...floats.map((column) => [column, `${nameOf(column)} * 1.0`] as const),
    ],
    unpack(cells) {
      const cell = cells[first.sqlName]
      const values = typeof cell === 'string' ? valuesIn(cell) : undefined
      if (!values) return undefined
      const row: Row = {}
      for (let index = 0; index < packed.length; index++)
        row[(packed[index] as Column).sqlName] = values[index]
      for (const { sqlName } of floats) row[sqlName] = cells[sqlName]
      return row
    },
  }
}
