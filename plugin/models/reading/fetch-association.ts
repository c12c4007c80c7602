import { holdsMany } from '../../../views-runtime/records/model.js'
import { isAmong } from '../../stores/joins/criterion.js'
import { groupedBy, groupOf, valuesIn } from '../../stores/joins/follow-joins.js'
import type { Row } from '../../stores/store.js'
import type { Association, Definition } from '../definition.js'
import { InvalidModel, TooManyRows } from '../errors.js'
import { collectionOf, isStored, ownedBy } from '../records.js'
import { columnsToRead } from '../table-facts.js'
import type { Viewer } from '../viewer.js'
import { columnsOf, sortsOf } from './criteria.js'
import { rowParam, whereParams } from './keys.js'
import { read } from './read.js'

export interface Fetching {
  readonly viewer: Viewer
  /** Set where only the default views see the records. It holds the last parts of the field paths that they show. */
  readonly shown?: readonly string[]
  /** The most rows that one query may give, and what to do about more. */
  readonly limit?: { readonly rows: number; readonly advice: string }
}

/** The rows that a query gave, in order, and those of them that a record leads to. */
interface Found {
  readonly all: readonly Row[]
  of(record: Row): Row[]
}

async function findDirect(
  owner: Definition,
  association: Association,
  records: readonly Row[],
  { viewer, limit, shown }: Fetching,
): Promise<Found> {
  const { name, kind, target, order } = association
  const [own, other] = columnsOf(association)
  if (records.some((record) => isStored(record) && !(own in record))) {
    const option = kind === 'belongsTo' ? 'foreignKey' : 'references'
    throw new InvalidModel(
      owner.name,
      `its association "${name}" needs the column "${own}". Add it, or correct its ${option}.`,
    )
  }
  const keys = valuesIn(records, own)
  if (keys.length === 0) return { all: [], of: () => [] }
  const sorts = kind === 'belongsTo' && order === undefined ? [] : sortsOf(target, order)
  const only = shown && (await columnsToRead(target, [...shown, other]))
  const all = await read(viewer, target, association)
    .where([isAmong(other, keys)])
    .records({ sorts, only, limit: limit && limit.rows + 1 })
  if (limit && all.length > limit.rows) throw new TooManyRows(name, owner.name, limit.rows, limit.advice)
  const groups = groupedBy(all, other)
  return { all, of: (record) => [...groupOf(groups, record[own])] }
}

async function findThrough(
  owner: Definition,
  association: Association,
  records: readonly Row[],
  how: Fetching,
): Promise<Found> {
  const { target, steps, order = target.options.order ?? [] } = association
  const [via, source] = steps as readonly [Association, Association]
  const links = await findDirect(owner, via, records, how)
  const ends = await findDirect(via.target, { ...source, order, isPart: false }, links.all, how)
  const places = new Map(ends.all.map((row, index) => [row, index]))
  const byPlace = (a: Row, b: Row): number => (places.get(a) as number) - (places.get(b) as number)
  return { all: ends.all, of: (record) => [...new Set(links.of(record).flatMap(ends.of))].sort(byPlace) }
}

/** What an association holds for each of some records, from one query for each of its steps. The records are left as they are. */
export async function fetchAssociation(
  owner: Definition,
  association: Association,
  records: readonly Row[],
  how: Fetching,
): Promise<unknown[]> {
  const found = await (association.steps ? findThrough : findDirect)(owner, association, records, how)
  return records.map((record) => {
    const rows = found.of(record)
    for (const row of rows) ownedBy(association, record, row)
    return holdsMany(association) ? collectionOf(association, record, rows) : (rows[0] ?? null)
  })
}

/** What `fetchAssociation` does for a column that the records' query has left out. */
export async function fetchColumn(
  viewer: Viewer,
  definition: Definition,
  records: readonly Row[],
  column: string,
): Promise<unknown[]> {
  const paramOf = (row: Row): string => rowParam(definition, row)
  const rows = await read(viewer, definition)
    .where(whereParams(definition, records.map(paramOf)))
    .rows({ only: [...definition.key, column] })
  const values = new Map(rows.map((row) => [paramOf(row), row[column]]))
  return records.map((record) => values.get(paramOf(record)) ?? null)
}
