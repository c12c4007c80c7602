import type { FastifyReply } from 'fastify'
import { findPrefix } from '../../../views-runtime/forms/sections/picker.js'
import type { IndexLocals } from '../../../views-runtime/lists/list-locals.js'
import { merged, picked } from '../../../views-runtime/objects.js'
import { currentPathWith } from '../../../views-runtime/paths/current-path.js'
import { openPath } from '../../../views-runtime/paths/open-path.js'
import { optionalText } from '../../../views-runtime/texts/translate.js'
import { humanize } from '../../../views-runtime/words/inflector.js'
import { loadAssociations, loadForSchema } from '../../models/reading/load-associations.js'
import { learnSearchFields } from '../../models/reading/search-records.js'
import { selectRecords } from '../../models/reading/select-records.js'
import { briefColumns } from '../../models/table-facts.js'
import { formatOf } from '../../pages/negotiation.js'
import { countJoined } from '../../stores/joins/joined-queries.js'
import { sendErrors, serializeAll, wantsJson } from '../actions/json.js'
import { type PageForm, renderPage } from '../actions/pages.js'
import { FormChoices } from '../choices/form-choices.js'
import { openOffers } from '../choices/offers.js'
import { type Exchange, isPlainPage, settingOf } from '../exchange.js'
import { offeredBulkActions } from './bulk-actions.js'
import { sendCsv } from './csv.js'
import { type Listing, loadShown, openListing } from './listing.js'

/** The choices of the filters, and the searches in them that found no one record, which their pickers show. */
async function openFilters(exchange: Exchange): Promise<PageForm & { unsettled: Record<string, string> }> {
  const { definition, visit, fixed } = exchange
  const open = [...(await learnSearchFields(definition, visit.openFields))].filter(
    ([name]) => !Object.hasOwn(fixed, name),
  )
  const choices = new FormChoices(exchange, await openOffers(exchange), new Map(open))
  const searches = await choices.settleSearches(visit.query.q)
  return {
    choices,
    sent: visit.query.q,
    unsettled: Object.fromEntries(searches.map(({ name, text }) => [findPrefix + name, text])),
  }
}

async function tabsOf(
  { definition, visit, place }: Exchange,
  { tabs, tab }: Listing,
  total: number,
): Promise<IndexLocals['tabs']> {
  const shown = [...tabs].map(async ([name, where], index) => ({
    name,
    label: optionalText(visit, place, `tab_${name}`) ?? humanize(name),
    count: name === tab ? total : await countJoined(definition.store, where),
    href: currentPathWith(visit, { tab: index === 0 ? undefined : name, page: undefined }),
    isCurrent: name === tab,
  }))
  return tabs.size > 0 ? Promise.all(shown) : undefined
}

async function csvPath(exchange: Exchange): Promise<string | undefined> {
  const { scope, place, visit, route } = exchange
  if (!route.params.includes('format') || !(await settingOf(exchange, 'csv'))) return undefined
  return openPath(scope, place, route.action, { q: visit.query.q, tab: visit.query.tab, format: 'csv' })
}

export async function index(exchange: Exchange, reply: FastifyReply): Promise<unknown> {
  const { definition, options, request, fixed, visit } = exchange
  const { sight } = visit
  if (formatOf(visit.request) === 'csv' && (await settingOf(exchange, 'csv')))
    return sendCsv(exchange, await openListing(exchange))
  const form = wantsJson(exchange) ? undefined : await openFilters(exchange)
  const listing = await openListing(exchange, form !== undefined)
  const { search, where, sorts, columns } = listing
  const total = await countJoined(definition.store, where)
  const page = { limit: search.perPage, offset: (search.page - 1) * search.perPage }
  const isBrief = form ? isPlainPage(exchange) : !options.serialize && !options.include
  const only = isBrief
    ? await briefColumns(definition, form ? columns : [...definition.fields.keys()])
    : undefined
  const records = await selectRecords(definition, { where, sorts, only, total, ...page }, sight)
  await loadAssociations(definition, records, options.include, sight)
  if (form && isBrief) await loadShown(definition, records, columns, sight)
  else await loadForSchema(definition, records, { chosen: form !== undefined, nested: !form, sight })
  request.r.resources = records
  if (!form) {
    if (Object.keys(search.errors).length > 0) return sendErrors(exchange, 400, search.errors)
    const shown = await serializeAll(exchange, records)
    return reply.header('x-total-count', total).send(shown)
  }
  const fields = picked(search.fields, (name) => !Object.hasOwn(fixed, name))
  const locals = {
    total,
    columns,
    search: { ...search, fields, values: merged(search.values, form.unsettled) },
    tabs: await tabsOf(exchange, listing, total),
    bulk: await offeredBulkActions(exchange, records),
    csv: await csvPath(exchange),
  } satisfies IndexLocals
  return renderPage(exchange, 'index', locals, form)
}
