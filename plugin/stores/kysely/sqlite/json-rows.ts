import type { Row } from '../../store.js'
import type { Packing } from '../sql/dialect.js'
import { quote } from '../sql/names.js'
import type { Column } from '../values/column.js'
import { mostArguments, textOfHex } from './values.js'

/** JSON has a float to 15 digits only, which may even look whole. */
const float = /(?:\.\d+(?:e[+-]\d+)?|Inf)[,\]]/

function hasFloat(json: string): boolean {
  return float.test(json) && float.test(json.replace(/\\./g, '').replace(/"[^"]*"/g, ''))
}

const isRounded = (value: unknown): boolean => typeof value === 'number' && !Number.isSafeInteger(value)

/** Rows are decoded together, up to so many digits. */
const batchLength = 100_000

/** The values of each row. Undefined where one is missing, or a number may not be exact. */
function valuesIn(cells: readonly unknown[]): unknown[][] | undefined {
  const rows: unknown[][] = []
  let batch = ''
  for (const [index, hex] of cells.entries()) {
    // In a database in UTF-16, whose bracket has a zero byte, a few texts do not survive the way through JSON.
    if (typeof hex !== 'string' || !hex.startsWith('5B') || hex.startsWith('5B00')) return undefined
    batch += batch === '' ? hex : `2C${hex}`
    if (batch.length < batchLength && index < cells.length - 1) continue
    const json = `[${textOfHex(batch)}]`
    if (hasFloat(json)) return undefined
    for (const values of JSON.parse(json) as unknown[][]) {
      if (values.some(isRounded)) return undefined
      rows.push(values)
    }
    batch = ''
  }
  return rows
}

/** The quickest form of a row: JSON, which keeps texts and most integers whole. Floats stay cells of their own. */
export function asJson(columns: readonly Column[]): Packing | undefined {
  const typed = columns.filter(
    ({ isStored, isUntyped, storage }) => isStored && !isUntyped && storage !== 'binary',
  )
  const floats = typed.filter(({ storage }) => storage === 'number').slice(0, mostArguments)
  const packed = typed.filter(({ storage }) => storage !== 'number').slice(0, mostArguments - 1)
  const [first] = packed
  if (!first) return undefined
  const nameOf = ({ sqlName }: Column): string => quote(sqlName)
  // Only a blob sorts behind the empty one. A column's own collation may be one that this connection lacks.
  const compared = packed
    .filter(({ isRowId }) => !isRowId)
    .map((column) => (column.nullable ? `ifnull(${nameOf(column)}, 0)` : nameOf(column)))
  const fits = [
    ...(compared.length > 0 ? [`max(0 collate binary, ${compared.join(', ')}) < x''`] : []),
    ...floats.map((column) => `ifnull(${nameOf(column)}, 0) between -9e15 and 9e15`),
  ]
  const json = `hex(json_array(${packed.map(nameOf).join(', ')}))`
  return {
    columns: [...packed, ...floats],
    cells: [
      [first, fits.length > 0 ? `case when ${fits.join(' and ')} then ${json} end` : json],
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
