import type { Row } from '../../store.js'
import type { Packer } from '../sql/dialect.js'
import { quote } from '../sql/names.js'
import type { Column } from '../values/column.js'
import { exactInteger } from '../values/decimals.js'
import { sqliteRead, textOfHex } from './values.js'

// A driver takes longer to hand over a cell than SQLite takes to write it as a text. So a row comes as one:
// `C3A9,t4869,n 0.0,i3432 42.0` is the bytes of `é`, which show the encoding, then 'Hi', null and 42.

/** A function takes 127 arguments at most. */
const mostInOneCall = 40

/** The initial of a value's type, and its bytes. Those of a float have only 15 digits, so its exact value follows. */
function slotOf(column: Column | undefined): [format: string, ...values: string[]] {
  if (!column) return [',']
  const name = quote(column.sqlName)
  if (column.holdsOnly === 'rowId') return [',d%d', name]
  const bytes = [`typeof(${name})`, `hex(${name})`]
  return column.holdsOnly === 'bytes' ? [',%c%s', ...bytes] : [',%c%s %!.20g', ...bytes, name]
}

function valueIn(cell: string, start: number, end: number): unknown {
  const type = cell[start]
  if (type === 'n') return null
  if (type === 'd') return exactInteger(cell.slice(start + 1, end))
  if (type === 't') return textOfHex(cell, start + 1, end)
  if (type === 'i') return integerIn(cell, start + 1)
  const [hex = '', float = Buffer.from(hex, 'hex').toString()] = cell.slice(start + 1, end).split(' ')
  return type === 'b' ? Buffer.from(hex, 'hex') : Number(float.replace('Inf', 'Infinity'))
}

/** The hex of a digit is a 3 and that digit, and that of a minus is `2D`. */
function integerIn(cell: string, start: number): number | bigint {
  const isNegative = cell[start] === '2'
  let digits = isNegative ? '-' : ''
  for (let at = isNegative ? start + 2 : start; cell[at] === '3'; at += 2) digits += cell[at + 1]
  return exactInteger(digits)
}

function unpackInto(row: Row, cell: string, columns: readonly Column[]): void {
  let start = 5
  for (const { sqlName } of columns) {
    const comma = cell.indexOf(',', start)
    const end = comma < 0 ? cell.length : comma
    if (end > start) row[sqlName] = valueIn(cell, start, end)
    start = end + 1
  }
}

export const sqlitePacker: Packer = {
  // Hex would double a large blob, and not every build of SQLite writes the last digit of a float right.
  takes: ({ storage, isUntyped }) => !isUntyped && storage !== 'binary' && storage !== 'number',

  pack(columns) {
    const slots = [['%s', "hex('é')"], ...columns.map(slotOf)]
    const calls: string[] = []
    while (slots.length > 0) {
      const some = slots.splice(0, mostInOneCall)
      const format = some.map(([format]) => format).join('')
      calls.push(`printf(${[`'${format}'`, ...some.flatMap((slot) => slot.slice(1))].join(', ')})`)
    }
    return calls.join(' || ')
  },

  unpack(cells, columns) {
    const row: Row = {}
    for (const name in cells) {
      const cell = cells[name]
      if (typeof cell === 'string' && cell[4] === ',') unpackInto(row, cell, columns)
      else row[name] = sqliteRead(cell)
    }
    return row
  },
}
