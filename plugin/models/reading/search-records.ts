import { type Field, unknownField } from '../../../views-runtime/fields/field.js'
import { parseSearch } from '../../../views-runtime/search/parse-search.js'
import { didYouMean } from '../../../views-runtime/words/did-you-mean.js'
import type { Filter, Row } from '../../stores/store.js'
import type { Definition } from '../definition.js'
import { InvalidModel } from '../errors.js'
import type { SearchRecordsOptions, SearchResult } from '../model.js'
import { knownFacts, tableFacts } from '../table-facts.js'
import { filtersOf } from '../where.js'
import { loadAssociations } from './load-associations.js'
import { selectRecords, sortsOf } from './select-records.js'

/** A searchable column has the type that the store holds, and the choices that the schema gives it. */
export function knownSearchFields(definition: Definition): Map<string, Field> {
  const { name, options, fields } = definition
  const columns = knownFacts(definition)?.columns
  return new Map(
    (options.searchable ?? []).map((column) => {
      const type = columns ? columns.get(column) : 'unknown'
      if (columns && !type) {
        throw new InvalidModel(
          name,
          `"${column}" is searchable, but is no column.${didYouMean(column, columns.keys())}`,
        )
      }
      const field = fields.get(column)
      return [
        column,
        field && field.type !== 'unknown' ? field : { ...unknownField, type: type ?? 'unknown' },
      ]
    }),
  )
}

export async function learnSearchFields(definition: Definition): Promise<Map<string, Field>> {
  await tableFacts(definition)
  return knownSearchFields(definition)
}

export async function searchRecords(
  definition: Definition,
  query: unknown,
  { where = {}, order, include, locale, perPage }: SearchRecordsOptions = {},
  also: readonly Filter[] = [],
): Promise<SearchResult<Row>> {
  const fields = await learnSearchFields(definition)
  const schema: Field = { ...unknownField, type: 'object', fields }
  const search = parseSearch(query, { searchable: [...fields.keys()], schema, locale, perPage })
  const filters = [...filtersOf(definition.name, where), ...also, ...search.conditions]
  const total = await definition.store.count(filters)
  const records = await selectRecords(definition, {
    where: filters,
    sorts: search.sorts.length > 0 ? search.sorts : sortsOf(definition, order),
    limit: search.perPage,
    offset: (search.page - 1) * search.perPage,
  })
  await loadAssociations(definition, records, include)
  return { records, total, search }
}
