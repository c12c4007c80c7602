import type { Row } from '../../store.js'
import type { Packing } from '../sql/dialect.js'
import { quote } from '../sql/names.js'
import type { Column } from '../values/column.js'
import { mostArguments, textOfHex } from './values.js'

/** JSON has a float to 15 digits only. These end one that would pass for a whole number. */
const wholeFloats = ['.0,', '.0]', 'e+', 'Inf']

function hasWholeFloat(json: string): boolean {
  const isIn = (text: string): boolean => wholeFloats.some((part) => text.includes(part))
  return isIn(json) && isIn(json.replace(/\\./g, '').replace(/"[^"]*"/g, ''))
}

/** Rows are decoded together, up to so many digits. */
const batchLength = 100_000

/** The values of each row. Undefined where one is missing, or may not be what it seems. */
function valuesIn(results: readonly Row[], cell: string): unknown[][] | undefined {
  const rows: unknown[][] = []
  let batch = ''
  for (let index = 0; index < results.length; index++) {
    const hex = results[index]?.[cell]
    if (typeof hex !== 'string') return undefined
    batch += batch === '' ? `5B${hex}` : `2C${hex}`
    if (batch.length < batchLength && index < results.length - 1) continue
    const json = textOfHex(`${batch}5D`)
    // In a database in UTF-16, whose bracket has a zero byte, a few texts do not survive the way through JSON.
    if (json[1] === '\0' || json[2] === '\0' || hasWholeFloat(json)) return undefined
    for (const values of JSON.parse(json) as unknown[][]) rows.push(values)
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
  const packed = typed.filter(({ storage }) => storage !== 'number').slice(0, mostArguments)
  const [first] = packed
  if (!first) return undefined
  const nameOf = ({ sqlName }: Column): string => quote(sqlName)
  const misfits = [
    // Only a blob sorts behind the empty one. A column's own collation may be one that this connection lacks.
    ...packed.filter(({ isRowId }) => !isRowId).map((column) => `${nameOf(column)} >= x'' collate binary`),
    ...floats.map((column) => `ifnull(${nameOf(column)}, 0) not between -9e15 and 9e15`),
  ]
  const json = `hex(json_array(${packed.map(nameOf).join(', ')}))`
  return {
    columns: [...packed, ...floats],
    cells: [
      [first, misfits.length > 0 ? `case when ${misfits.join(' or ')} then null else ${json} end` : json],
      ...floats.map((column) => [column, `${nameOf(column)} * 1.0`] as const),
    ],
    unpack(results) {
      const rows: Row[] = []
      for (const values of valuesIn(results, first.sqlName) ?? []) {
        const row: Row = {}
        for (let index = 0; index < packed.length; index++) {
          const value = values[index]
          if (typeof value === 'number' && !Number.isSafeInteger(value)) return undefined
          row[(packed[index] as Column).sqlName] = value
        }
        for (const { sqlName } of floats) row[sqlName] = results[rows.length]?.[sqlName]
        rows.push(row)
      }
      return rows.length === results.length ? rows : undefined
    },
  }
}
