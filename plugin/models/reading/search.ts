import { type Field, unknownField, type ValueType } from '../../../views-runtime/fields/field.js'
import {
  associationThrough,
  isChosen,
  readFieldPath,
  searchName,
  withColumnType,
} from '../../../views-runtime/records/model.js'
import { isOpen, type OpenFields } from '../../../views-runtime/records/open-fields.js'
import { readSearch } from '../../../views-runtime/search/parse-search.js'
import type { Condition, Search, Sort } from '../../../views-runtime/search/search.js'
import { anyTextName } from '../../../views-runtime/search/search.js'
import { didYouMean } from '../../../views-runtime/words/did-you-mean.js'
import type { Criterion } from '../../stores/joins/criterion.js'
import type { Association, Definition } from '../definition.js'
import { InvalidModel } from '../errors.js'
import type { SearchRecordsOptions } from '../model.js'
import { knownFacts, tableFacts } from '../table-facts.js'
import type { Viewer } from '../viewer.js'
import { learnPath, pathCriteria, sortsOf } from './criteria.js'
import { ownerNamePaths, typedTextCriteria } from './search-box.js'

/** Frozen, since all requests share a model's search fields. */
const plainField = (type: ValueType): Field => Object.freeze({ ...unknownField, type })

/** A searchable field has the type that the store holds, and the choices that the schema gives it. */
export function searchField(definition: Definition, path: string): Field {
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
  return withColumnType(owner, name, field && field.type !== 'unknown' ? field : plainField(type))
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
  viewer: Viewer,
  definition: Definition,
  { conditions }: Search,
): Promise<Criterion[]> {
  const at = (name: string, tests: readonly Condition[]): Promise<Criterion[]> =>
    pathCriteria(viewer, readFieldPath(definition, definition.searchable.get(name) as string), tests)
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

interface SearchSettings extends Omit<SearchRecordsOptions, 'where' | 'include'> {
  readonly open?: OpenFields
  /** Field paths that can be sorted by, beside the searchable ones. */
  readonly sortable?: readonly string[]
  /** The field paths that the list shows, beside the model's fields. */
  readonly columns?: readonly string[]
  /** The columns that have one value in all rows. */
  readonly fixed?: readonly string[]
}

/** Where the search box looks: in the searchable fields, and in the names of the records that a record is shown to belong to. */
async function boxPaths(
  definition: Definition,
  { open, columns = [], fixed = [] }: SearchSettings,
): Promise<string[]> {
  const paths = [...definition.searchable.values()].filter((path) => isOpen(open, definition, path))
  const shown = [...definition.fields.keys(), ...paths, ...columns]
  for (const association of definition.associations.values()) {
    const { kind, name, foreignKey } = association
    if (
      kind === 'belongsTo' &&
      !fixed.includes(foreignKey) &&
      (shown.includes(foreignKey) || shown.includes(name))
    )
      paths.push(...(await ownerNamePaths(definition, association, open)))
  }
  return paths
}

/** A request's query as a search, and as the filters and sorts for all its pages. */
export async function planSearch(
  viewer: Viewer,
  definition: Definition,
  query: unknown,
  settings: SearchSettings,
): Promise<{ search: Search; filters: Criterion[]; sorts: Sort[] }> {
  const { order, locale, timeZone, perPage, open, sortable = [] } = settings
  const fields = await learnSearchFields(definition, open)
  const schema: Field = { ...unknownField, type: 'object', fields }
  const pathOf = (name: string): string =>
    definition.searchable.get(name) ?? (sortable.findLast((path) => searchName(path) === name) as string)
  const options = {
    searchable: [...fields.keys()],
    sortable: sortable.map(searchName).filter((name) => !definition.searchable.has(name)),
    schema,
    locale,
    timeZone,
    perPage,
  }
  const search = readSearch(query, options, fields.size > 0)
  const filters = await searchCriteria(viewer, definition, search)
  const typed = search.errors[anyTextName] || fields.has('any') ? undefined : search.values[anyTextName]
  if (typeof typed === 'string')
    filters.push(
      ...(await typedTextCriteria(viewer, definition, await boxPaths(definition, settings), typed)),
    )
  const sorts = search.sorts.map(({ field, direction }) => ({ field: pathOf(field), direction }))
  return {
    search,
    filters,
    sorts: sorts.length > 0 ? sorts : sortsOf(definition, order),
  }
}

/** For a page that people see. Past the last page, as after a delete of its only row, they get the last one. */
export function withinTotal(search: Search, total: number): Search {
  return { ...search, page: Math.min(search.page, Math.max(1, Math.ceil(total / search.perPage))) }
}

/** The associations whose records the filters choose from, by the filter's field: `album_artist_id` for `album.artist_id`. */
export function chosenByFilters(definition: Definition, names: Iterable<string>): [string, Association][] {
  return [...names].flatMap((field): [string, Association][] => {
    const { via, end, name } = readFieldPath(definition, definition.searchable.get(field) as string)
    const last = via.at(-1)
    if (!last || end !== 'column') return []
    const chosen = isChosen(last) && last.references === name ? last : associationThrough(last.target, name)
    return chosen ? [[field, chosen]] : []
  })
}

export function pageOf({ page, perPage }: Search): { limit: number; offset: number } {
  return { limit: perPage, offset: (page - 1) * perPage }
}
