import { type ListStart, maxListedRecords } from '../../../views-runtime/records/model.js'
import { type Criterion, isAmong, type Join, some } from '../../stores/joins/criterion.js'
import { valuesIn } from '../../stores/joins/follow-joins.js'
import type { Row } from '../../stores/store.js'
import type { Association, Definition } from '../definition.js'
import type { Viewer } from '../viewer.js'
import { columnsOf, joinsOf, sortsOf } from './criteria.js'
import { fetchAssociation } from './fetch-association.js'
import { countAssociated, type RowSet, read } from './read.js'

// Reading a part of an association that may be too long to load.

/** Holds for the records in one of a record's lists. Of the links in between, only the viewer's count. */
export async function linkedCriteria(
  viewer: Viewer,
  association: Association,
  owner: Row,
): Promise<Criterion[]> {
  const [first, second] = association.steps ?? [association]
  const [own, other] = columnsOf(first)
  const owned = [isAmong(other, valuesIn([owner], own))]
  if (!second) return owned
  const [links] = (await joinsOf(viewer, [first])) as [Join]
  const [inLink, inTarget] = columnsOf(second)
  return some([{ ...links, own: inTarget, other: inLink, isToOne: false }], owned)
}

/** The visible records in one of a record's lists, as a query. */
export async function linkedRecords(viewer: Viewer, association: Association, owner: Row): Promise<RowSet> {
  return read(viewer, association.target, association).where(await linkedCriteria(viewer, association, owner))
}

/** For each of some records, the start of one of its lists. The short lists share their queries. */
export async function fetchListStarts(
  viewer: Viewer,
  definition: Definition,
  association: Association,
  records: readonly Row[],
): Promise<ListStart[]> {
  const totals = await countAssociated(viewer, association, records)
  const short = records.filter((_, index) => (totals[index] as number) <= maxListedRecords)
  const lists = (await fetchAssociation(definition, association, short, { viewer })) as Row[][]
  const sorts = sortsOf(association.target, association.order)
  const starts: ListStart[] = []
  for (const [index, record] of records.entries()) {
    const whole = lists[short.indexOf(record)]
    const first =
      whole ??
      (await (await linkedRecords(viewer, association, record)).records({ sorts, limit: maxListedRecords }))
    starts.push({ records: first, total: whole?.length ?? (totals[index] as number) })
  }
  return starts
}
