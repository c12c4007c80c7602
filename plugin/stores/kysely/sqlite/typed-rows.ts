import type { Row } from '../../store.js'
import type { Packing } from '../sql/dialect.js'
import { quote } from '../sql/names.js'
import type { Column } from '../values/column.js'
import { exactInteger } from '../values/decimals.js'
import { mostArguments, textOfHex } from './values.js'

/** `sample` shows the encoding of texts. The bytes of a number are its digits, of which a float has only 15 there. */
function valueIn(slot: string, sample: string): unknown {
  const [type, hex = '', float = ''] = slot.split(' ')
  if (type === 't') return textOfHex(hex, sample)
  if (type === 'i') return exactInteger(textOfHex(hex))
  if (type === 'r') return Number(float.replace('Inf', 'Infinity'))
  return type === 'b' ? Buffer.from(hex, 'hex') : null
}

/**
 * A form that takes any row: the initial of each value's type, its bytes, and its value as a float.
 * `C3A9,t 4869 0.0,i 3432 42.0` is the bytes of `é`, then 'Hi' and 42.
 */
export function asTypedBytes(columns: readonly Column[]): Packing | undefined {
  // Hex would double a large blob, and not every build of SQLite writes the last digit of a float right.
  const packed = columns
    .filter(({ isUntyped, storage }) => !isUntyped && storage !== 'binary' && storage !== 'number')
    .slice(0, (mostArguments - 2) / 3)
  const [first] = packed
  if (!first) return undefined
  const values = packed
    .map(({ sqlName }) => quote(sqlName))
    .map((name) => `typeof(${name}), hex(${name}), ${name}`)
  return {
    columns: packed,
    cells: [[first, `printf('%s${',%c %s %!.20g'.repeat(packed.length)}', hex('é'), ${values.join(', ')})`]],
    unpack: (results) =>
      results.map((cells) => {
        const [sample = '', ...slots] = (cells[first.sqlName] as string).split(',')
        const row: Row = {}
        for (const [index, { sqlName }] of packed.entries())
          row[sqlName] = valueIn(slots[index] as string, sample)
        return row
      }),
  }
}
