import type { Row } from '../../store.js'
import type { Packing } from '../sql/dialect.js'
import { quote } from '../sql/names.js'
import type { Column } from '../values/column.js'
import { textOfHex } from './values.js'

/** A function takes 127 arguments at most. */
const mostValues = 127

/** JSON has a float to 15 digits only, which may even look whole. */
const float = /(?:\.\d+(?:e[+-]\d+)?|Inf)[,\]]/
const texts = /"[^"\\]*(?:\\.[^"\\]*)*"/g

const isRounded = (value: unknown): boolean => typeof value === 'number' && !Number.isSafeInteger(value)

const commas = new Map(Object.entries({ '5B00': '2C00', '005B': '002C' }))

/** Rows are decoded together, up to so many digits. */
const batchLength = 100_000

/** The values of each row. Undefined where one is missing, or a number may not be exact. */
function valuesIn(cells: readonly unknown[]): unknown[][] | undefined {
  const rows: unknown[][] = []
  let batch = ''
  for (const [index, hex] of cells.entries()) {
    if (typeof hex !== 'string') return undefined
    // The first bracket shows how the database encodes texts, and so what a comma is.
    const bracket = hex.slice(0, 4)
    batch += batch === '' ? hex : (commas.get(bracket) ?? '2C') + hex
    if (batch.length < batchLength && index < cells.length - 1) continue
    const json = `[${textOfHex(batch, bracket)}]`
    if (float.test(json) && float.test(json.replace(texts, ''))) return undefined
    for (const values of JSON.parse(json) as unknown[][]) {
      if (values.some(isRounded)) return undefined
      rows.push(values)
    }
    batch = ''
  }
  return rows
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
    unpack: (results) =>
      valuesIn(results.map((cells) => cells[first.sqlName]))?.map((values, place) => {
        const row: Row = {}
        for (let index = 0; index < packed.length; index++)
          row[(packed[index] as Column).sqlName] = values[index]
        for (const { sqlName } of floats) row[sqlName] = results[place]?.[sqlName]
        return row
      }),
  }
}
