import type { Sort } from '../../../views-runtime/search/search.js'
import type { Row, StoreQuery } from '../../stores/store.js'
import type { Definition } from '../definition.js'
import { InvalidQuery } from '../errors.js'
import type { Order } from '../model-options.js'
import { storedRecord } from '../records.js'
import { tableFacts } from '../table-facts.js'

function isNamed({ fields, key, options }: Definition, column: string): boolean {
  return fields.has(column) || key.includes(column) || options.searchable?.includes(column) === true
}

export function sortsOf(definition: Definition, order: Order = definition.options.order ?? []): Sort[] {
  return [order].flat().map((term) => {
    const [, field, direction] = /^(.+?)(?: (asc|desc))?$/.exec(term) ?? []
    if (field && (!/\s/.test(field) || isNamed(definition, field)))
      return { field, direction: direction === 'desc' ? 'desc' : 'asc' }
    throw new InvalidQuery(
      definition.name,
      `"${term}" is no order. Write 'title', 'title desc', or a list of those.`,
    )
  })
}

/** The key breaks ties, so that no record is on two pages or on none. */
export async function selectRecords(definition: Definition, query: StoreQuery): Promise<Row[]> {
  const { sorts = [] } = query
  await tableFacts(definition)
  const direction = sorts.at(-1)?.direction ?? 'asc'
  const tieBreak = definition.key
    .filter((column) => !sorts.some(({ field }) => field === column))
    .map((field): Sort => ({ field, direction }))
  const rows = await definition.store.select({ ...query, sorts: [...sorts, ...tieBreak] })
  return rows.map((row) => storedRecord(definition, row))
}
