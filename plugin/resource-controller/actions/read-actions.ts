import type { FastifyReply } from 'fastify'
import { findPrefix } from '../../../views-runtime/forms/sections/picker.js'
import { loadForSchema } from '../../models/reading/load-associations.js'
import { learnSearchFields, searchRecords } from '../../models/reading/search-records.js'
import type { Row } from '../../stores/store.js'
import { listedRows } from '../authorize.js'
import { FormChoices } from '../choices/form-choices.js'
import { openOffers } from '../choices/offers.js'
import type { Exchange } from '../exchange.js'
import { sendErrors, serialize, serializeAll, wantsJson } from './json.js'
import { type PageForm, renderPage } from './pages.js'

/** The choices of the filters, and the searches in them that found no one record, which their pickers show. */
async function openFilters(exchange: Exchange): Promise<PageForm & { unsettled: Row }> {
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

export async function index(exchange: Exchange, reply: FastifyReply): Promise<unknown> {
  const { definition, options, request, fixed, visit } = exchange
  const { include, order, perPage } = options
  const { sight } = visit
  const form = wantsJson(exchange) ? undefined : await openFilters(exchange)
  const settings = { include, order, perPage, locale: request.r.locale }
  const { records, total, search } = await searchRecords(definition, request.query, settings, {
    also: await listedRows(exchange),
    open: visit.openFields,
    sight,
  })
  await loadForSchema(definition, records, { chosen: form !== undefined, nested: !form, sight })
  request.r.resources = records
  if (!form) {
    if (Object.keys(search.errors).length > 0) return sendErrors(exchange, 400, search.errors)
    const shown = await serializeAll(exchange, records)
    return reply.header('x-total-count', total).send(shown)
  }
  const fields = Object.fromEntries(
    Object.entries(search.fields).filter(([name]) => !Object.hasOwn(fixed, name)),
  )
  const values = { ...search.values, ...form.unsettled }
  return renderPage(exchange, 'index', { total, search: { ...search, fields, values } }, form)
}

export async function show(exchange: Exchange): Promise<unknown> {
  return wantsJson(exchange) ? serialize(exchange, exchange.request.r.resource) : renderPage(exchange, 'show')
}
