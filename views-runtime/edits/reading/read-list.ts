import { pathBelow } from '../../fields/error-path.js'
import { unknownField } from '../../fields/field.js'
import { type Input, type Reader, type Spot, spotBelow } from '../input.js'
import { asSent, fingerprint } from '../shown/digest.js'
import { untouched } from './kept-value.js'

/** Reads a list of values. In one that was edited, the entries that came back as they were stay as they are stored. */
export function readList(list: readonly unknown[], spot: Spot, reader: Reader): Input {
  const { field, path } = spot
  const items = field.items ?? unknownField
  const stored: readonly unknown[] = spot.isAsShown && Array.isArray(spot.stored) ? spot.stored : []
  const isShown = (entry: unknown): boolean => entry !== null && entry !== ''
  const byText = new Map(stored.filter(isShown).map((entry) => [asSent(fingerprint(entry)), entry]))

  const entries = list.flatMap((entry, index) => {
    if (entry === '' && !spot.isExact) return []
    const below = spotBelow(spot, { field: items, path: pathBelow(path, index) })
    const same = typeof entry === 'string' ? byText.get(asSent(entry)) : undefined
    return same === undefined ? reader.read(entry, below) : untouched({ ...below, stored: same })
  })
  return listInput(spot, entries.length > 0 ? withUnshown(entries, stored, isShown, spot) : entries)
}

/** Puts the stored entries that no control could show back in their places. */
export function withUnshown(
  entries: readonly Input[],
  stored: readonly unknown[],
  isShown: (entry: unknown) => boolean,
  { field: { items = unknownField }, path }: Spot,
): Input[] {
  const all = [...entries]
  for (const [index, entry] of stored.entries()) {
    if (isShown(entry)) continue
    all.splice(index, 0, { field: items, path, stored: entry, value: entry, kept: 'unsent', isExcused: true })
  }
  return all
}

export function listInput({ field, path, stored }: Spot, entries: readonly Input[]): Input {
  const children = new Map(entries.map((entry, index) => [String(index), entry]))
  return { field, path, stored, value: entries.map(({ value }) => value), children }
}
