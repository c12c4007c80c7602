import { defaultColumns, nameColumn, sortPathOf } from '../../../views-runtime/display/columns.js'
import { findPrefix } from '../../../views-runtime/edits/sent-choices.js'
import type { FormErrors } from '../../../views-runtime/fields/form-errors.js'
import { fieldError } from '../../../views-runtime/fields/form-errors.js'
import { isSubmitted, submittedList } from '../../../views-runtime/fields/values/submitted.js'
import {
  associationThrough,
  fieldOf,
  holdsMany,
  readFieldPath,
  searchName,
} from '../../../views-runtime/records/model.js'
import { isOpen } from '../../../views-runtime/records/open-fields.js'
import type { Search, Sort } from '../../../views-runtime/search/search.js'
import { readFilterName } from '../../../views-runtime/search/search.js'
import { didYouMean } from '../../../views-runtime/words/did-you-mean.js'
import type { Definition } from '../../models/definition.js'
import { RecordNotFound } from '../../models/errors.js'
import { criteriaOf, learnPath } from '../../models/reading/criteria.js'
import { loadAssociations } from '../../models/reading/load-associations.js'
import type { RowSet } from '../../models/reading/read.js'
import { planSearch } from '../../models/reading/search.js'
import { knownFacts } from '../../models/table-facts.js'
import type { Viewer } from '../../models/viewer.js'
import { type Criterion, noRow } from '../../stores/joins/criterion.js'
import type { Row } from '../../stores/store.js'
import { typedSearchesIn } from '../choices/form-choices.js'
import { InvalidResourceController } from '../errors.js'
import { type Exchange, settingOf } from '../exchange.js'

export const trashTab = 'trash'

/** The list that a request's query stands for: in the index, its CSV and its bulk actions alike. */
export interface Listing {
  readonly columns: readonly string[]
  readonly search: Search
  readonly sorts: readonly Sort[]
  /** What the filters and the tab ask of a row. */
  readonly filters: readonly Criterion[]
  readonly rows: RowSet
  /** The rows of each tab, with the same filters. */
  readonly tabs: ReadonlyMap<string, RowSet>
  readonly tab: string | undefined
  readonly isTrash: boolean
  /** The filters that narrow nothing: those that do not exist for this user, and those without a value. */
  readonly unknown: readonly string[]
  readonly blank: readonly string[]
  /** The query for the same list, without those. */
  readonly params: Readonly<Row>
}

async function requireField(definition: Definition, column: string): Promise<void> {
  const { via, end, name } = await learnPath(definition, column)
  const owner = via.at(-1)?.target ?? definition
  if (end !== 'column' || owner.hasColumn(name) || fieldOf(owner, name) || owner.options.afterLoad) return
  const advice = didYouMean(name, [
    ...(knownFacts(owner)?.columns.keys() ?? []),
    ...owner.associations.keys(),
    ...owner.computed.keys(),
  ])
  throw new InvalidResourceController(definition.name, `its column "${column}" is no field path.${advice}`)
}

/** Those that the controller names and the user may see, or else some that suit. `shared` are fields that are the same in all rows. */
export async function columnsOf(
  exchange: Pick<Exchange, 'definition' | 'options' | 'request' | 'visit'>,
  shared: readonly string[],
): Promise<string[]> {
  const { definition, visit, options } = exchange
  const named = await settingOf(exchange, 'columns')
  if (named) return openColumns(exchange, named)
  const totalled = Object.keys(options.totals ?? {}).filter((name) =>
    isOpen(visit.openFields, definition, name),
  )
  return [...new Set([...defaultColumns(visit, definition, shared), ...totalled])]
}

/** Those of the columns that an app has named which the user may see. */
export async function openColumns(
  { definition, visit }: Pick<Exchange, 'definition' | 'visit'>,
  named: readonly string[],
): Promise<string[]> {
  for (const column of named) await requireField(definition, column)
  const open = named.filter((column) => isOpen(visit.openFields, definition, column))
  return open.length > 0 ? open : [nameColumn]
}

/** A column that the app has named can be sorted by. Another can where it is searchable, and then by what it shows. */
async function sortableOf(
  { definition, options, visit }: Exchange,
  columns: readonly string[],
): Promise<string[]> {
  const sortable: string[] = []
  for (const column of columns.filter(
    (each) => options.columns || definition.searchable.has(searchName(each)),
  )) {
    const path = sortPathOf(visit, definition, column)
    if (path === undefined) continue
    const { via, end, name } = await learnPath(definition, path)
    const type = knownFacts(via.at(-1)?.target ?? definition)?.columns.get(name)
    if (end === 'count' || (type && !['unknown', 'array', 'object'].includes(type))) sortable.push(path)
  }
  return sortable
}

/** Whether a name is that of a filter, as in `status_eq` and `filter[status]`. */
export function looksLikeFilter(definition: Definition, name: string): boolean {
  const names = [...definition.searchable.keys(), ...(knownFacts(definition)?.columns.keys() ?? [])]
  return name.includes('[') || readFilterName(name, names) !== undefined
}

function isBlank(value: unknown): boolean {
  return (
    !isSubmitted(value) &&
    submittedList(value).every((each) => typeof each === 'string' && each.trim() === '')
  )
}

/** Tells what in `q` has become a filter from what has not. */
function sortOut(
  definition: Definition,
  q: unknown,
  { values }: Search,
): Pick<Listing, 'unknown' | 'blank'> & { used?: Row } {
  if (q === undefined) return { unknown: [], blank: [] }
  if (!isSubmitted(q)) return isBlank(q) ? { unknown: [], blank: ['q'] } : { unknown: ['q'], blank: [] }
  const isUsed = (name: string): boolean =>
    Object.hasOwn(values, name) ||
    name === 's' ||
    (name.startsWith('_') && !name.startsWith(findPrefix) && !looksLikeFilter(definition, name.slice(1)))
  const others = Object.keys(q).filter(
    (name) => !isUsed(name) && !(name.startsWith(findPrefix) && isBlank(q[name])),
  )
  return {
    used: Object.fromEntries(Object.entries(q).filter(([name]) => isUsed(name))),
    unknown: others.filter((name) => !isBlank(q[name])),
    blank: others.filter((name) => isBlank(q[name])),
  }
}

type Planned = Awaited<ReturnType<typeof planSearch>>

/** Text in a picker's search box that names no one record is an error on its filter, and no row matches it. */
function withOpenSearches(planned: Planned, q: unknown, locale: string): Planned {
  const { search, filters } = planned
  const open = typedSearchesIn(q).filter(({ holder }) => holder === q)
  if (open.length === 0) return planned
  const texts = Object.fromEntries(open.map(({ name, text }) => [findPrefix + name, text]))
  const errors = Object.fromEntries(open.map(({ name }) => [name, [fieldError('choose_match', locale)]]))
  return {
    ...planned,
    search: { ...search, values: { ...search.values, ...texts }, errors: { ...search.errors, ...errors } },
    filters: [...filters, noRow],
  }
}

/** Without a `tab` in the query, a page has the first, and JSON has none. An empty `tab` asks for none. */
export async function openListing(exchange: Exchange, isPage = true): Promise<Listing> {
  const { definition, options, request, visit, place, fixed } = exchange
  const columns = await columnsOf(exchange, Object.keys(fixed))
  const planned = await planSearch(visit.access, definition, request.query, {
    order: options.order,
    perPage: options.perPage,
    locale: request.r.locale,
    timeZone: visit.timeZone,
    open: visit.openFields,
    sortable: await sortableOf(exchange, columns),
    columns,
    fixed: Object.keys(fixed),
  })
  const { search, filters, sorts } = withOpenSearches(planned, visit.query.q, request.r.locale)
  const listed = exchange.rows.allowing(['index'])
  const tabs = new Map<string, Pick<Listing, 'rows' | 'filters'>>()
  const own = Object.entries((await settingOf(exchange, 'tabs')) ?? {})
  const hasTrash = [...place.actions.values()].some(({ isForTrashed }) => isForTrashed)
  for (const [name, where] of hasTrash && own.length === 0 ? [['all', {}] as const] : own) {
    const criteria = [...filters, ...(await criteriaOf(visit.access, definition, where))]
    tabs.set(name, { filters: criteria, rows: listed.where(criteria) })
  }
  if (hasTrash)
    tabs.set(trashTab, { filters, rows: exchange.rows.inTrash().allowing(['index']).where(filters) })
  const [first] = tabs.keys()
  const asked = first === undefined ? undefined : (visit.query.tab as string | undefined)
  const tab = asked === '' ? undefined : (asked ?? (isPage ? first : undefined))
  const shown = tab === undefined ? { filters, rows: listed.where(filters) } : tabs.get(tab)
  if (!shown) throw new RecordNotFound(definition.name)
  const { used, unknown, blank } = sortOut(definition, visit.query.q, search)
  return {
    columns,
    search,
    sorts,
    ...shown,
    tabs: new Map(Array.from(tabs, ([name, { rows }]) => [name, rows])),
    tab,
    isTrash: hasTrash && tab === trashTab,
    unknown,
    blank,
    params: { q: used, tab: asked },
  }
}

/** For an answer that cannot say which filters it has left out. Undefined where it has left out none. */
export function filterErrors({ search, unknown }: Listing, locale: string): FormErrors | undefined {
  const errors = [
    ...Object.entries(search.errors),
    ...unknown.map((name) => [name, [fieldError('no_filter', locale)]]),
  ]
  return errors.length > 0 ? Object.fromEntries(errors) : undefined
}

/** Loads the records that some columns name, without their bytes. Lists of records are left to the view, which has a limit for them. */
export async function loadShown(
  viewer: Viewer,
  definition: Definition,
  records: readonly Row[],
  columns: readonly string[],
): Promise<void> {
  const paths = columns.map((column) => readFieldPath(definition, column))
  const include = paths.flatMap(({ via, end, name }) => {
    const chosen = end === 'column' ? associationThrough(via.at(-1)?.target ?? definition, name) : undefined
    const steps = chosen ? [...via, chosen] : via
    return steps.length === 0 || steps.some(holdsMany) ? [] : steps.map((step) => step.name).join('.')
  })
  await loadAssociations(
    viewer,
    definition,
    records,
    include,
    paths.map(({ name }) => name),
  )
}
