import { keyText } from '../../../views-runtime/records/key.js'
import type { Row } from '../store.js'
import { type Criterion, isAmong, type Join, type JoinedStore } from './criterion.js'

export type Select = (store: JoinedStore, where: readonly Criterion[]) => Promise<Row[]>

export function groupedBy(rows: readonly Row[], column: string): Map<string, Row[]> {
  const groups = new Map<string, Row[]>()
  for (const row of rows) {
    if (row[column] === null) continue
    const group = groups.get(keyText(row[column]))
    if (group) group.push(row)
    else groups.set(keyText(row[column]), [row])
  }
  return groups
}

/** What the groups hold for a row's column. A null refers to nothing. */
export function groupOf(groups: ReadonlyMap<string, Row[]>, value: unknown): Row[] {
  return (value !== null && value !== undefined && groups.get(keyText(value))) || []
}

export function valuesIn(rows: readonly Row[], column: string): unknown[] {
  const values = new Set(rows.map((row) => row[column] ?? null))
  values.delete(null)
  return [...values]
}

/** The rows at the end of some joins, by the `keyText` of the first one's `other`. It takes one query for each join. */
export async function followJoins(
  [first, ...rest]: readonly Join[],
  select: Select,
): Promise<Map<string, Row[]>> {
  const { store, other, where } = first as Join
  const rows = await select(store, where)
  const groups = groupedBy(rows, other)
  const [next, ...further] = rest
  if (!next) return groups
  const ends = await followJoins([startingAt(next, valuesIn(rows, next.own)), ...further], select)
  const reached = (group: Row[]): Row[] => [...new Set(group.flatMap((row) => groupOf(ends, row[next.own])))]
  return new Map([...groups].map(([key, group]) => [key, reached(group)]))
}

/** The same join, from rows with these values only. */
export function startingAt(join: Join, values: readonly unknown[]): Join {
  return { ...join, where: [isAmong(join.other, values), ...join.where] }
}
