import type { Row } from '../../store.js'
import type { Packing } from '../sql/dialect.js'
import { quote } from '../sql/names.js'
import type { Column } from '../values/column.js'
import { exactInteger } from '../values/decimals.js'
import { mostArguments, textOfHex } from './values.js'

/** Below this, a float is near enough to an integer to tell it, however SQLite was built. */
const surelyExact = 1e12

/** `sample` shows the encoding of texts. The bytes of a number are its digits, of which a float has only 15 there. */
function valueIn(type: string, hex: string, number: string, sample: string): unknown {
  if (type === 't') return textOfHex(hex, sample)
  if (type === 'r') return Number(number.replace('Inf', 'Infinity'))
  if (type !== 'i') return type === 'b' ? Buffer.from(hex, 'hex') : null
  const near = Number(number)
  return Math.abs(near) < surelyExact ? Math.round(near) : exactInteger(hex ? textOfHex(hex) : number)
}

/** A format of `printf` and its values, each of which SQLite compiles slowly. A row id can only be an integer. */
function slotOf({ sqlName, isRowId }: Column): [format: string, values: string] {
  const name = quote(sqlName)
  return isRowId ? [',i,,%d', name] : [',%c,%s,%!.20g', `typeof(${name}), hex(${name}), ${name}`]
}

/**
 * A form that takes any row: the initial of each value's type, its bytes, and its value as a number.
 * `C3A9,i,,7,t,4869,0.0,i,3432,42.0` is the bytes of `é`, then the row id 7, 'Hi' and 42.
 */
export function asTypedBytes(columns: readonly Column[]): Packing | undefined {
  // Hex would double a large blob, and not every build of SQLite writes the last digit of a float right.
  const packed = columns
    .filter(({ isUntyped, storage }) => !isUntyped && storage !== 'binary' && storage !== 'number')
    .slice(0, (mostArguments - 2) / 3)
  const [first] = packed
  if (!first) return undefined
  const slots = packed.map(slotOf)
  const format = slots.map(([format]) => format).join('')
  return {
    columns: packed,
    cells: [[first, `printf('%s${format}', hex('é'), ${slots.map(([, values]) => values).join(', ')})`]],
    unpack: (results) =>
      results.map((cells) => {
        const parts = (cells[first.sqlName] as string).split(',')
        let place = 0
        const next = (): string => parts[place++] as string
        const sample = next()
        const row: Row = {}
        for (const { sqlName } of packed) row[sqlName] = valueIn(next(), next(), next(), sample)
        return row
      }),
  }
}
