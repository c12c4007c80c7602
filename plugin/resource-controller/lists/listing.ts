import { defaultColumns, nameColumn, sortPathOf } from '../../../views-runtime/display/columns.js'
import { readFieldPath, searchName } from '../../../views-runtime/records/field-path.js'
import { associationThrough, holdsMany } from '../../../views-runtime/records/model.js'
import { isOpen } from '../../../views-runtime/records/open-fields.js'
import type { Search, Sort } from '../../../views-runtime/search/search.js'
import { didYouMean } from '../../../views-runtime/words/did-you-mean.js'
import type { Definition } from '../../models/definition.js'
import { RecordNotFound } from '../../models/errors.js'
import { criteriaOf, learnPath } from '../../models/reading/criteria.js'
import type { Sight } from '../../models/reading/joins.js'
import { loadAssociations } from '../../models/reading/load-associations.js'
import { planSearch } from '../../models/reading/search-records.js'
import { knownFacts } from '../../models/table-facts.js'
import type { Criterion } from '../../stores/joins/criterion.js'
import type { Row } from '../../stores/store.js'
import { listedRows } from '../authorize.js'
import { InvalidResourceController } from '../errors.js'
import { type Exchange, settingOf } from '../exchange.js'

/** The list that a request's query stands for: in the index, its CSV and its bulk actions alike. */
export interface Listing {
  readonly columns: readonly string[]
  readonly search: Search
  readonly sorts: readonly Sort[]
  readonly where: readonly Criterion[]
  /** The rows of each tab, with the same filters. */
  readonly tabs: ReadonlyMap<string, readonly Criterion[]>
  readonly tab: string | undefined
}

async function requireField(definition: Definition, column: string): Promise<void> {
  const { via, end, name } = await learnPath(definition, column)
  const owner = via.at(-1)?.target ?? definition
  if (end !== 'column' || owner.hasColumn(name) || owner.fields.has(name) || owner.options.afterLoad) return
  const advice = didYouMean(name, [
    ...(knownFacts(owner)?.columns.keys() ?? []),
    ...owner.associations.keys(),
  ])
  throw new InvalidResourceController(definition.name, `its column "${column}" is no field path.${advice}`)
}

/** Those that the controller names and the user may see, or else some that suit. `told` are fields that all rows share. */
export async function columnsOf(
  exchange: Pick<Exchange, 'definition' | 'options' | 'request' | 'visit'>,
  told: readonly string[],
): Promise<string[]> {
  const { definition, visit } = exchange
  const named = await settingOf(exchange, 'columns')
  if (!named) return defaultColumns(visit, definition, told)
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

/** Without a `tab` in the query it is the first, unless `opensFirstTab` is false. */
export async function openListing(exchange: Exchange, opensFirstTab = true): Promise<Listing> {
  const { definition, options, request, visit, fixed } = exchange
  const columns = await columnsOf(exchange, Object.keys(fixed))
  const settings = {
    order: options.order,
    perPage: options.perPage,
    locale: request.r.locale,
    timeZone: visit.timeZone,
  }
  const { search, where, sorts } = await planSearch(definition, request.query, settings, {
    also: await listedRows(exchange),
    open: visit.openFields,
    sight: visit.sight,
    sortable: await sortableOf(exchange, columns),
  })
  const tabs = new Map<string, readonly Criterion[]>()
  for (const [name, own] of Object.entries((await settingOf(exchange, 'tabs')) ?? {}))
    tabs.set(name, [...where, ...(await criteriaOf(definition, own, visit.sight))])
  const [first] = tabs.keys()
  const tab =
    first === undefined
      ? undefined
      : ((visit.query.tab as string | undefined) ?? (opensFirstTab ? first : undefined))
  if (tab !== undefined && !tabs.has(tab)) throw new RecordNotFound(definition.name)
  return {
    columns,
    search,
    sorts,
    tabs,
    tab,
    where: tab === undefined ? where : (tabs.get(tab) as Criterion[]),
  }
}

/** Loads the records that some columns name, without their bytes. Lists of records are left to the view, which has a limit for them. */
export async function loadShown(
  definition: Definition,
  records: readonly Row[],
  columns: readonly string[],
  sight: Sight,
): Promise<void> {
  const paths = columns.map((column) => readFieldPath(definition, column))
  const include = paths.flatMap(({ via, end, name }) => {
    const chosen = end === 'column' ? associationThrough(via.at(-1)?.target ?? definition, name) : undefined
    const steps = chosen ? [...via, chosen] : via
    return steps.length === 0 || steps.some(holdsMany) ? [] : steps.map((step) => step.name).join('.')
  })
  await loadAssociations(
    definition,
    records,
    include,
    sight,
    paths.map(({ name }) => name),
  )
}
