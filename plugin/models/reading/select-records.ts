import { merged } from '../../../views-runtime/objects.js'
import type { Sort } from '../../../views-runtime/search/search.js'
import { type JoinedQuery, joiners, type Ordering } from '../../stores/joins/criterion.js'
import { selectJoined } from '../../stores/joins/joined-queries.js'
import type { Row } from '../../stores/store.js'
import type { Definition } from '../definition.js'
import { AssociationNotLoaded, InvalidQuery } from '../errors.js'
import type { Order } from '../model-options.js'
import { type Origin, originOf } from '../origin.js'
import { storedRecord } from '../records.js'
import { tableFacts } from '../table-facts.js'
import { learnPath } from './criteria.js'
import { allRows, joinsOf, type Sight } from './joins.js'

function isNamed({ fields, key, options }: Definition, column: string): boolean {
  return fields.has(column) || key.includes(column) || options.searchable?.includes(column) === true
}

export function sortsOf(definition: Definition, order: Order = definition.options.order ?? []): Sort[] {
  return ((Array.isArray(order) ? order : [order]) as string[]).map((term) => {
    const [, field, direction] = /^(.+?)(?: (asc|desc))?$/.exec(term) ?? []
    if (field && (!/\s/.test(field) || isNamed(definition, field)))
      return { field, direction: direction === 'desc' ? 'desc' : 'asc' }
    throw new InvalidQuery(
      definition.name,
      `"${term}" is no order. Write 'title', 'title desc', or a list of those.`,
    )
  })
}

/** The records that came from one query with this one, itself included. */
export function peersOf(record: Row): readonly Row[] {
  return originOf(record)?.peers ?? [record]
}

async function orderingOf(definition: Definition, sort: Sort, sight: Sight): Promise<Ordering> {
  const { via, end, name } = await learnPath(definition, sort.field)
  if (via.length === 0) return sort
  if (end === 'association')
    throw new InvalidQuery(
      definition.name,
      `"${sort.field}" is no order. Name one of its columns, as in '${sort.field}.id'.`,
    )
  return {
    field: name,
    direction: sort.direction,
    via: await joinsOf(via, sight),
    isCount: end === 'count',
  }
}

/** The key breaks ties, so that no record is on two pages or on none. `sight` is that of sorts by a field path. */
export async function selectRows(
  definition: Definition,
  { where, sorts: asked = [], limit, offset, only, lock, total }: JoinedQuery,
  sight: Sight = allRows,
): Promise<Row[]> {
  const { columns } = await tableFacts(definition)
  const sorts: Ordering[] = []
  for (const sort of asked)
    sorts.push(columns.has(sort.field) ? sort : await orderingOf(definition, sort, sight))
  const direction = sorts.at(-1)?.direction ?? 'asc'
  for (const field of definition.key)
    if (!sorts.some((sort) => sort.field === field && !sort.via)) sorts.push({ field, direction })
  const { store } = definition
  const query = { where, sorts, limit, offset, only, lock }
  return await selectJoined(
    store,
    total !== undefined && joiners.has(store) ? merged(query, { total }) : query,
  )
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

export async function selectRecords(
  definition: Definition,
  query: JoinedQuery,
  sight: Sight = allRows,
): Promise<Row[]> {
  const records = (await selectRows(definition, query, sight)).map((row) => storedRecord(definition, row))
  if (query.only) await deferUnread(definition, records)
  if (records.length < 2 || (definition.associations.size === 0 && !query.only)) return records
  for (const record of records) (originOf(record) as Origin).peers = records
  return [...records]
}
