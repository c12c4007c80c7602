import { keyParam } from '../../../views-runtime/records/key.js'
import { readingActions } from '../../access/access.js'
import { Refusal } from '../../models/refusal.js'
import { readingAsView } from '../../requests/preload.js'
import { type Criterion, isAmong } from '../../stores/joins/criterion.js'
import type { Row } from '../../stores/store.js'
import type { Exchange } from '../exchange.js'
import { type CellReading, type ColumnReader, hasValue } from './column-reader.js'
import { matchedBy } from './columns.js'
import type { Records } from './records.js'
import type { Cell, SheetRow } from './sheet.js'

// Which record a row is about.

/** One cell of an imported column. */
export interface Entry {
  readonly reader: ColumnReader
  readonly cell: Cell
  readonly reading: CellReading
}

export interface ReadRow extends Omit<SheetRow, 'cells'> {
  readonly entries: readonly Entry[]
  /** Those of its cells, and those that the route fixes. */
  readonly values: Row
}

export function readRow({ readers, forNew }: Records, { cells, ...row }: SheetRow): ReadRow {
  const entries = readers.flatMap((reader) => {
    const cell = cells[reader.index]
    return cell === undefined ? [] : { reader, cell, reading: reader.read(cell) }
  })
  const values = entries.map(({ reader, reading }) => [
    reader.target.name,
    hasValue(reading) ? reading.value : null,
  ])
  return { ...row, entries, values: { ...forNew.fixed, ...Object.fromEntries(values) } }
}

/** The entries that say something else than a record holds. */
export function editsAmong({ visit }: Exchange, entries: readonly Entry[], record: Row): Promise<Entry[]> {
  return readingAsView(visit, editsAmong, { record }, () =>
    entries.filter(({ reader, cell, reading }) => reader.isEdit(cell, reading, record)),
  )
}

/** The values in some columns as one text. Undefined unless each column has one. */
export function identity(columns: readonly string[], values: Row): string | undefined {
  const own = columns.map((name) => values[name] ?? '')
  return own.length > 0 && !own.includes('') ? keyParam(own) : undefined
}

/** By identity, the visible records that have it, or else the code of the error for a value that is in use. */
type Holders = Map<string | undefined, Row[] | 'taken' | 'taken_in_trash'>

async function findHolders(
  records: Records,
  columns: readonly string[],
  rows: readonly ReadRow[],
  lock: boolean,
): Promise<Holders> {
  const { rows: access, definition } = records.exchange
  const among = (some: readonly ReadRow[]): Criterion[] =>
    columns.map((name) => isAmong(name, [...new Set(some.map(({ values }) => values[name]))]))
  const named = rows.filter(({ values }) => identity(columns, values) !== undefined)
  const visible = new Map<string | undefined, Row[]>()
  for (const record of named.length > 0 ? await records.visible(among(named), lock) : []) {
    const id = identity(columns, record)
    if (!visible.get(id)?.push(record)) visible.set(id, [record])
  }
  const others = named.filter(({ values }) => !visible.has(identity(columns, values)))
  if (others.length === 0) return visible
  const taken = await access.valuesInUse(columns, among(others))
  const trashed = definition.options.softDelete
    ? await access.inTrash().allowing(readingActions, among(others)).rows({ only: columns })
    : []
  const holders: Holders = new Map()
  for (const row of taken) holders.set(identity(columns, row), 'taken')
  for (const row of trashed) holders.set(identity(columns, row), 'taken_in_trash')
  return new Map([...holders, ...visible])
}

/** Looks some rows up together. The result gives each one's record, or undefined for a new one, or throws its error. */
export async function matchRows(
  records: Records,
  rows: readonly ReadRow[],
  lock: boolean,
): Promise<(row: ReadRow) => Promise<Row | undefined>> {
  const { exchange } = records
  const [{ key }, by] = [exchange.definition, matchedBy(exchange)]
  const [byKey, byValue] = [
    await findHolders(records, key, rows, lock),
    await findHolders(records, by, rows, lock),
  ]

  return async ({ entries, values }) => {
    const naming = entries.filter(({ reader }) => by.includes(reader.target.name))
    const keyed = byKey.get(identity(key, values))
    // Another system's ids mean nothing here. So beside `by`, the key counts only where the two agree.
    if (Array.isArray(keyed) && (await editsAmong(exchange, naming, keyed[0] as Row)).length === 0)
      return keyed[0]
    const columns = naming.length > 0 ? by : key
    const field = columns.at(-1) as string
    for (const { reader, reading } of entries) {
      const { name, isWritable } = reader.target
      if (columns.includes(name) && !isWritable && !hasValue(reading)) throw new Refusal(name, 'no_record')
    }
    if (identity(columns, values) === undefined) return undefined
    const holders = columns === by ? byValue.get(identity(by, values)) : keyed
    if (Array.isArray(holders) && holders.length > 1) throw new Refusal(field, 'ambiguous')
    if (Array.isArray(holders)) return holders[0]
    // A key that only the database can give names no new record. A hidden one gets the same words as a missing one.
    if (
      columns === key &&
      !entries.some(({ reader: { target } }) => target.name === field && target.isWritable)
    )
      throw new Refusal(field, 'no_record')
    if (holders) throw new Refusal(field, holders)
    return undefined
  }
}
