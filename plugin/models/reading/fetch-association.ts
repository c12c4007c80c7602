import { keyText } from '../../../views-runtime/records/key.js'
import { holdsMany } from '../../../views-runtime/records/model.js'
import { isAmong, type Join } from '../../stores/joins/criterion.js'
import { groupedBy, groupOf, valuesIn } from '../../stores/joins/follow-joins.js'
import { selectJoined, tallyJoined } from '../../stores/joins/joined-queries.js'
import type { Row } from '../../stores/store.js'
import type { Association, Definition } from '../definition.js'
import { InvalidModel, TooManyRows } from '../errors.js'
import { collectionOf, isStored, ownedBy } from '../records.js'
import { briefColumns, tableFacts } from '../table-facts.js'
import { columnsOf, joinsOf, type Sight } from './joins.js'
import { selectRecords, sortsOf } from './select-records.js'
import { rowParam, whereParams } from './where-key.js'

export interface Fetching {
  readonly sight: Sight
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
  { sight, limit, shown }: Fetching,
): Promise<Found> {
  const { name, kind, target, order, isPart } = association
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
  const where = [isAmong(other, keys), ...(await sight(target, isPart))]
  const sorts = kind === 'belongsTo' && order === undefined ? [] : sortsOf(target, order)
  const only = shown && (await briefColumns(target, [...shown, other]))
  const all = await selectRecords(target, { where, sorts, only, limit: limit && limit.rows + 1 }, sight)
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

/** Whether a record has more than so many rows. It reads one at most. */
export async function hasMoreThan(
  count: number,
  { target, foreignKey, references }: Association,
  record: Row,
): Promise<boolean> {
  await tableFacts(target)
  const where = [isAmong(foreignKey, valuesIn([record], references))]
  return (await selectJoined(target.store, { where, only: [foreignKey], offset: count, limit: 1 })).length > 0
}

/** What `fetchAssociation` does for the number of its records, from one query. */
export async function fetchCount(
  association: Association,
  records: readonly Row[],
  sight: Sight,
): Promise<number[]> {
  if (records.length === 0) return []
  const joins = await joinsOf([association], sight)
  const { own } = joins[0] as Join
  const counts = await tallyJoined(records, joins)
  return records.map((record) =>
    (record[own] ?? null) === null ? 0 : (counts.get(keyText(record[own])) ?? 0),
  )
}

/** The same for a column that their query has left out. */
export async function fetchColumn(
  definition: Definition,
  records: readonly Row[],
  column: string,
): Promise<unknown[]> {
  const { key } = definition
  const paramOf = (row: Row): string => rowParam(definition, row)
  const where = whereParams(definition, records.map(paramOf))
  const rows = await selectJoined(definition.store, { where, only: [...key, column] })
  const values = new Map(rows.map((row) => [paramOf(row), row[column]]))
  return records.map((record) => values.get(paramOf(record)) ?? null)
}
