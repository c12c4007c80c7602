import { type Field, type FieldType, unknownField } from '../../../views-runtime/fields/field.js'
import { merged } from '../../../views-runtime/objects.js'
import { readFieldPath, searchName } from '../../../views-runtime/records/field-path.js'
import { isOpen, type OpenFields } from '../../../views-runtime/records/open-fields.js'
import { parseSearch } from '../../../views-runtime/search/parse-search.js'
import type { Condition, Search, Sort } from '../../../views-runtime/search/search.js'
import { didYouMean } from '../../../views-runtime/words/did-you-mean.js'
import type { Criterion } from '../../stores/joins/criterion.js'
import { countJoined } from '../../stores/joins/joined-queries.js'
import type { Row } from '../../stores/store.js'
import type { Definition } from '../definition.js'
import { InvalidModel } from '../errors.js'
import type { SearchRecordsOptions, SearchResult } from '../model.js'
import { knownFacts, tableFacts } from '../table-facts.js'
import { criteriaOf, learnPath, pathCriteria } from './criteria.js'
import { allRows, type Sight } from './joins.js'
import { loadAssociations } from './load-associations.js'
import { selectRecords, sortsOf } from './select-records.js'

/** Frozen, since all requests share a model's search fields. */
const plainField = (type: FieldType): Field => Object.freeze({ ...unknownField, type })

/** A searchable field has the type that the store holds, and the choices that the schema gives it. */
function searchField(definition: Definition, path: string): Field {
  const { via, end, name } = readFieldPath(definition, path)
  if (end === 'count') return plainField('integer')
  const owner = via.at(-1)?.target ?? definition
  const columns = knownFacts(owner)?.columns
  const type = columns ? columns.get(name) : 'unknown'
  if (end === 'association' || !type) {
    const advice =
      end === 'association'
        ? ` Name one of its columns, as in '${path}.id'.`
        : didYouMean(name, columns?.keys() ?? [])
    throw new InvalidModel(definition.name, `"${path}" is searchable, but is no column.${advice}`)
  }
  const field = owner.fields.get(name)
  return field && field.type !== 'unknown' ? field : plainField(type)
}

/** By their names in a query string. Before the tables are read, their types are the schemas' alone. */
export function knownSearchFields(definition: Definition): Map<string, Field> {
  return new Map([...definition.searchable].map(([name, path]) => [name, searchField(definition, path)]))
}

const learnt = new WeakMap<Definition, ReadonlyMap<string, Field>>()

export async function learnSearchFields(
  definition: Definition,
  open?: OpenFields,
): Promise<ReadonlyMap<string, Field>> {
  if (!learnt.has(definition)) {
    await tableFacts(definition)
    for (const path of definition.searchable.values()) await learnPath(definition, path)
    learnt.set(definition, knownSearchFields(definition))
  }
  const fields = learnt.get(definition) as ReadonlyMap<string, Field>
  const isShown = (name: string): boolean =>
    isOpen(open, definition, definition.searchable.get(name) as string)
  return open ? new Map([...fields].filter(([name]) => isShown(name))) : fields
}

/** The tests of one field hold for one row at its end: so do the two bounds of a day. */
async function searchCriteria(
  definition: Definition,
  { conditions }: Search,
  sight: Sight,
): Promise<Criterion[]> {
  const at = (name: string, tests: readonly Condition[]): Promise<Criterion[]> =>
    pathCriteria(readFieldPath(definition, definition.searchable.get(name) as string), tests, sight)
  const byField = new Map<string, Condition[]>()
  for (const each of conditions.filter(({ fields }) => fields.length === 1)) {
    const name = each.fields[0] as string
    byField.set(name, [...(byField.get(name) ?? []), each])
  }
  const criteria: Criterion[] = []
  for (const [name, tests] of byField) criteria.push(...(await at(name, tests)))
  for (const condition of conditions.filter(({ fields }) => fields.length !== 1))
    criteria.push({ anyOf: await Promise.all(condition.fields.map((name) => at(name, [condition]))) })
  return criteria
}

/** What a resource controller adds to a search. */
export interface SearchBounds {
  readonly also?: readonly Criterion[]
  readonly sight?: Sight
  readonly open?: OpenFields
  /** Field paths that can be sorted by, beside the searchable ones. */
  readonly sortable?: readonly string[]
}

/** A request's query as a search, and as the query for all its pages. */
export async function planSearch(
  definition: Definition,
  query: unknown,
  { where, order, locale, timeZone, perPage }: SearchRecordsOptions,
  { also = [], sight = allRows, open, sortable = [] }: SearchBounds,
): Promise<{ search: Search; where: Criterion[]; sorts: Sort[] }> {
  const fields = await learnSearchFields(definition, open)
  const schema: Field = merged(unknownField, { type: 'object' as const, fields })
  const pathOf = (name: string): string =>
    definition.searchable.get(name) ?? (sortable.findLast((path) => searchName(path) === name) as string)
  const search = parseSearch(query, {
    searchable: [...fields.keys()],
    sortable: sortable.map(searchName).filter((name) => !definition.searchable.has(name)),
    schema,
    locale,
    timeZone,
    perPage,
  })
  const sorts = search.sorts.map(({ field, direction }) => ({ field: pathOf(field), direction }))
  return {
    search,
    where: [
      ...(where === undefined ? [] : await criteriaOf(definition, where)),
      ...also,
      ...(await searchCriteria(definition, search, sight)),
    ],
    sorts: sorts.length > 0 ? sorts : sortsOf(definition, order),
  }
}

export async function searchRecords(
  definition: Definition,
  query: unknown,
  options: SearchRecordsOptions = {},
  bounds: SearchBounds = {},
): Promise<SearchResult<Row>> {
  const { search, where, sorts } = await planSearch(definition, query, options, bounds)
  const total = await countJoined(definition.store, where)
  const records = await selectRecords(
    definition,
    { where, sorts, total, limit: search.perPage, offset: (search.page - 1) * search.perPage },
    bounds.sight,
  )
  if (options.include) await loadAssociations(definition, records, options.include, bounds.sight)
  return { records, total, search }
}
