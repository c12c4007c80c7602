import type { Sort } from '../../views-runtime/search/search.js'
import type { Definition } from './definition.js'
import { InvalidQuery } from './errors.js'
import type { Order } from './model-options.js'
import { storedRecord } from './records.js'
import type { Row, StoreQuery } from './store.js'

export function sortsOf(definition: Definition, order: Order = definition.options.order ?? []): Sort[] {
  return [order].flat().map((term) => {
    const [, field, direction] = /^(\S+)(?: (asc|desc))?$/.exec(term) ?? []
    if (field) return { field, direction: direction === 'desc' ? 'desc' : 'asc' }
    throw new InvalidQuery(
      definition.name,
      `"${term}" is no order. Write 'title', 'title desc', or a list of those.`,
    )
  })
}

/** The id breaks ties, so that no record is on two pages or on none. */
export async function selectRecords(definition: Definition, query: StoreQuery): Promise<Row[]> {
  const { sorts = [] } = query
  const tieBreak: Sort[] = sorts.some(({ field }) => field === 'id')
    ? []
    : [{ field: 'id', direction: sorts.at(-1)?.direction ?? 'asc' }]
  const rows = await definition.store.select({ ...query, sorts: [...sorts, ...tieBreak] })
  return rows.map((row) => storedRecord(definition, row))
}
