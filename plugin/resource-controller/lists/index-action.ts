import type { IndexLocals } from '../../../views-runtime/lists/list-locals.js'
import { currentPathWith } from '../../../views-runtime/paths/current-path.js'
import { openPath } from '../../../views-runtime/paths/open-path.js'
import { hasOwnViews } from '../../../views-runtime/rendering/find-view.js'
import type { Search } from '../../../views-runtime/search/search.js'
import { optionalText, text } from '../../../views-runtime/texts/translate.js'
import { humanize } from '../../../views-runtime/words/inflector.js'
import { sendErrors } from '../../controllers/refusals.js'
import { loadAssociations, loadForSchema } from '../../models/reading/load-associations.js'
import { chosenByFilters, learnSearchFields, pageOf, withinTotal } from '../../models/reading/search.js'
import { columnsToRead, tableFacts } from '../../models/table-facts.js'
import { formatOf } from '../../pages/negotiation.js'
import type { Row } from '../../stores/store.js'
import { serializeAll, wantsJson } from '../actions/json.js'
import { type PageForm, renderPage } from '../actions/pages.js'
import { choiceSourcesOf } from '../choices/choice-sources.js'
import { FormChoices } from '../choices/form-choices.js'
import { type Exchange, readsWholeRecords, settingOf } from '../exchange.js'
import { maxLinksOf } from '../load-record.js'
import { isStandard } from '../served.js'
import { offeredBulkActions } from './bulk-actions.js'
import { type FileFormat, isFileFormat, sendExport } from './export.js'
import { filterErrors, type Listing, loadShown, openListing } from './listing.js'
import { sendHits } from './search-hits.js'
import { totalsOf } from './totals.js'

/** The choices of the filters. A name in a picker's search box becomes its filter's value. */
async function openFilters(exchange: Exchange): Promise<PageForm> {
  const { definition, visit, fixed } = exchange
  const open = [...(await learnSearchFields(definition, visit.openFields))].filter(
    ([name]) => !Object.hasOwn(fixed, name),
  )
  const fields = new Map(open)
  const choices = new FormChoices(
    exchange,
    await choiceSourcesOf(exchange),
    fields,
    chosenByFilters(definition, fields.keys()),
  )
  await choices.settleSearches(visit.query.q)
  return { choices, sent: visit.query.q }
}

async function tabsOf(
  { visit, place }: Exchange,
  { tabs, tab }: Listing,
  total: number,
  limit: number | undefined,
): Promise<IndexLocals['tabs']> {
  const shown = [...tabs].map(async ([name, rows], index) => ({
    name,
    label: optionalText(visit, place, `tab_${name}`) ?? humanize(name),
    count: name === tab ? total : await rows.count(limit),
    href: currentPathWith(visit, { tab: index === 0 ? undefined : name, page: undefined }),
    isCurrent: name === tab,
  }))
  return tabs.size > 0 ? Promise.all(shown) : undefined
}

async function filePath(
  exchange: Exchange,
  { params }: Listing,
  format: FileFormat,
): Promise<string | undefined> {
  const { scope, place, route } = exchange
  if (!route.params.includes('format') || !(await settingOf(exchange, 'csv'))) return undefined
  return openPath(scope, place, route.action, { ...params, format })
}

/** The default page says "more than" this, and spares a large table the counting of all its rows. */
const maxCounted = 10_000

async function readPage(
  { rows, sorts, search: asked }: Listing,
  { only, countLimit, isForPeople }: { only?: readonly string[]; countLimit?: number; isForPeople: boolean },
): Promise<{ records: Row[]; total: number; search: Search }> {
  const { columns } = await tableFacts(rows.definition)
  // A first page that is not full needs no count. A sort through an association needs it first, to choose its query.
  if (asked.page === 1 && sorts.every(({ field }) => columns.has(field))) {
    const records = await rows.records({ sorts, only, ...pageOf(asked) })
    const total = records.length < asked.perPage ? records.length : await rows.count(countLimit)
    return { records, total, search: asked }
  }
  const total = await rows.count(countLimit)
  // A JSON client reads pages until it gets an empty one.
  const search = isForPeople ? withinTotal(asked, total) : asked
  return { records: await rows.records({ sorts, only, total, ...pageOf(search) }), total, search }
}

export async function index(exchange: Exchange): Promise<unknown> {
  const { definition, options, request, fixed, visit, place } = exchange
  if (visit.query._hits !== undefined && visit.site.globalSearch) return sendHits(exchange)
  const { access } = visit
  const format = formatOf(visit.request)
  const isExport = isFileFormat(format) && Boolean(await settingOf(exchange, 'csv'))
  const form = isExport || wantsJson(exchange) ? undefined : await openFilters(exchange)
  const listing = await openListing(exchange, isExport || form !== undefined)
  const errors = form ? undefined : filterErrors(listing, request.r.locale)
  if (errors) return sendErrors(visit, 400, errors)
  if (isExport) return sendExport(exchange, listing, format)

  const { rows, columns, unknown } = listing
  const isBrief = !readsWholeRecords(exchange)
  const only = isBrief
    ? await columnsToRead(definition, form ? columns : [...definition.fields.keys()])
    : undefined
  const { page, perPage } = listing.search
  const isBuiltIn = form && isStandard(visit, place, 'index') && !hasOwnViews(visit.site.views, place)
  const countsAll = !isBuiltIn || page * perPage >= maxCounted
  const countLimit = countsAll ? undefined : maxCounted + 1
  const { records, total, search } = await readPage(listing, {
    only,
    countLimit,
    isForPeople: form !== undefined,
  })
  await loadAssociations(access, definition, records, options.include)
  if (form && isBrief) await loadShown(access, definition, records, columns)
  else
    await loadForSchema(access, definition, records, {
      chosen: form !== undefined,
      nested: !form,
      maxLinks: () => maxLinksOf(exchange),
    })
  request.r.resources = records
  if (!form) return visit.reply.header('x-total-count', total).send(await serializeAll(exchange, records))

  if (unknown.length > 0)
    request.r.flash('alert', text(visit, place, 'index_ignored', { names: unknown.join(', ') }))
  const fields = Object.fromEntries(
    Object.entries(search.fields).filter(([name]) => !Object.hasOwn(fixed, name)),
  )
  const locals = {
    total,
    maxCounted: countsAll ? undefined : maxCounted,
    columns,
    totals: await totalsOf(exchange, rows),
    search: { ...search, fields },
    tabs: await tabsOf(exchange, listing, total, countLimit),
    bulk: await offeredBulkActions(exchange, listing, records),
    csv: await filePath(exchange, listing, 'csv'),
    xlsx: await filePath(exchange, listing, 'xlsx'),
  } satisfies IndexLocals
  return renderPage(exchange, 'index', locals, form)
}
