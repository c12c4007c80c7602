import { inspect } from 'node:util'
import { keyText } from '../../../views-runtime/records/key.js'
import type { Sort } from '../../../views-runtime/search/search.js'
import type { Criterion, Join, JoinedQuery, Ordering, RowsListener } from '../../stores/joins/criterion.js'
import { tallyJoined } from '../../stores/joins/joined-queries.js'
import type { Aggregate, AggregateQuery, Row } from '../../stores/store.js'
import type { Association, Definition } from '../definition.js'
import { AssociationNotLoaded, InvalidQuery, NoAggregates } from '../errors.js'
import { storedRecords, storedValues } from '../records.js'
import { tableFacts } from '../table-facts.js'
import { type Trashed, trashCriteria } from '../trash.js'
import type { Viewer } from '../viewer.js'
import { joinsOf, learnPath } from './criteria.js'
import { batchesOf, rowParam, whereParams } from './keys.js'

/** How to read some rows. A sort names a field path. */
interface Reading extends Omit<JoinedQuery, 'where' | 'sorts'> {
  readonly sorts?: readonly Sort[]
}

/**
 * The Read seam, and the only way to rows: those of a model that exist for a viewer, and are not in the trash.
 *
 * @example
 * await read(visit.access, Book).where(filters).records({ limit: 25 })
 */
export function read(viewer: Viewer, definition: Definition, via?: Association): RowSet {
  return new RowSet(viewer, definition, via, [])
}

export type { RowSet }

/** A query that can be narrowed, and that never leaves its viewer's rows. */
class RowSet {
  readonly #via: Association | undefined
  readonly #where: readonly Criterion[]
  readonly #trashed: Trashed | undefined

  constructor(
    readonly viewer: Viewer,
    readonly definition: Definition,
    via: Association | undefined,
    where: readonly Criterion[],
    trashed?: Trashed,
  ) {
    this.#via = via
    this.#where = where
    this.#trashed = trashed
  }

  where(criteria: readonly Criterion[]): RowSet {
    return new RowSet(this.viewer, this.definition, this.#via, [...this.#where, ...criteria], this.#trashed)
  }

  /** The same with the trashed rows, or those alone. */
  trashed(trashed: Trashed | undefined): RowSet {
    return new RowSet(this.viewer, this.definition, this.#via, this.#where, trashed)
  }

  async #visible(): Promise<Criterion[]> {
    const { viewer, definition } = this
    return [
      ...(await viewer.visibleRows(definition, this.#via)),
      ...(await trashCriteria(definition, this.#via, this.#trashed)),
    ]
  }

  async #criteria(): Promise<Criterion[]> {
    await tableFacts(this.definition)
    return [...this.#where, ...(await this.#visible())]
  }

  async #query({ sorts = [], ...reading }: Reading): Promise<JoinedQuery> {
    return {
      ...reading,
      where: await this.#criteria(),
      sorts: await orderingsOf(this.viewer, this.definition, sorts),
      ...(this.definition.key.length === 0 && { mayTie: true }),
    }
  }

  /** As the store gives them. */
  async rows(reading: Reading = {}): Promise<Row[]> {
    return this.definition.store.select(await this.#query(reading))
  }

  /** The same rows in batches, all as they were at one time. */
  async scan(reading: Reading, onRows: RowsListener): Promise<void> {
    return this.definition.store.scan(await this.#query(reading), onRows)
  }

  async records(reading: Reading = {}): Promise<Row[]> {
    const records = storedRecords(this.definition, await this.rows(reading), this.viewer.identity)
    if (reading.only) await deferUnread(this.definition, records)
    return records
  }

  async first(reading?: Reading): Promise<Row | undefined> {
    return (await this.records({ ...reading, limit: 1 }))[0]
  }

  /** It may stop counting at `limit`. */
  async count(limit?: number): Promise<number> {
    return this.definition.store.count(await this.#criteria(), limit)
  }

  async aggregate(query: Omit<AggregateQuery, 'where'>): Promise<Aggregate[]> {
    const groups = await this.definition.store.aggregate({ ...query, where: await this.#criteria() })
    if (!groups) throw new NoAggregates(this.definition.name)
    return groups
  }

  /** Those of some saved records that the viewer cannot see. Where the viewer sees every row, that takes no query. */
  async missing(records: readonly Row[]): Promise<Row[]> {
    const { definition } = this
    if ((await this.#visible()).length === 0) return []
    const { key } = definition
    // Rows without a key are told apart by all their values.
    const idOf = (row: Row): string =>
      key.length > 0
        ? rowParam(definition, row)
        : inspect(storedValues(row) ?? row, { depth: null, maxStringLength: null })
    const found = new Set<string>()
    for (const batch of key.length > 0 ? batchesOf(records) : [records]) {
      const rows = await (key.length > 0
        ? this.where(whereParams(definition, batch.map(idOf))).rows({ only: key })
        : this.rows())
      for (const row of rows) found.add(idOf(row))
    }
    return records.filter((record) => !found.has(idOf(record)))
  }

  async includes(record: Row): Promise<boolean> {
    return (await this.missing([record])).length === 0
  }
}

/** For each of some records, the number of visible rows in one of its associations, from one query. */
export async function countAssociated(
  viewer: Viewer,
  association: Association,
  records: readonly Row[],
): Promise<number[]> {
  if (records.length === 0) return []
  const joins = await joinsOf(viewer, [association])
  const { own } = joins[0] as Join
  const counts = await tallyJoined(records, joins)
  return records.map((record) =>
    (record[own] ?? null) === null ? 0 : (counts.get(keyText(record[own])) ?? 0),
  )
}

/** The key breaks ties, so that no record is on two pages or on none. */
async function orderingsOf(
  viewer: Viewer,
  definition: Definition,
  sorts: readonly Sort[],
): Promise<Ordering[]> {
  const orderings: Ordering[] = []
  for (const { field, direction } of sorts) {
    const { via, end, name } = await learnPath(definition, field)
    if (end === 'association')
      throw new InvalidQuery(
        definition.name,
        `"${field}" is no order. Name one of its columns, as in '${field}.id'.`,
      )
    orderings.push(
      via.length === 0
        ? { field, direction }
        : { field: name, direction, via: await joinsOf(viewer, via), isCount: end === 'count' },
    )
  }
  const direction = sorts.at(-1)?.direction ?? 'asc'
  for (const field of definition.key)
    if (!orderings.some((each) => each.field === field && !each.via)) orderings.push({ field, direction })
  return orderings
}

/** A view or an ability that reads a column which was left out has it loaded, as it would an association. */
async function deferUnread(definition: Definition, records: readonly Row[]): Promise<void> {
  for (const name of (await tableFacts(definition)).bulky) {
    function get(this: Row): unknown {
      const value = definition.peek(this, name)
      if (value === undefined) throw new AssociationNotLoaded(name, definition.name, name)
      return value
    }
    for (const record of records)
      if (!Object.hasOwn(record, name)) Object.defineProperty(record, name, { get, configurable: true })
  }
}
