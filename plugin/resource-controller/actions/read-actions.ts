import type { FastifyReply } from 'fastify'
import { loadForSchema } from '../../models/reading/load-associations.js'
import { searchRecords } from '../../models/reading/search-records.js'
import { collectionsFor } from '../collections.js'
import type { Exchange } from '../exchange.js'
import { sendErrors, serialize, wantsJson } from './json.js'
import { renderPage } from './pages.js'

export async function index(exchange: Exchange, reply: FastifyReply): Promise<unknown> {
  const { definition, options, request, filters, fixed } = exchange
  const { include, order, perPage } = options
  const isJson = wantsJson(exchange)
  const settings = { include, order, perPage, locale: request.r.locale }
  const { records, total, search } = await searchRecords(definition, request.query, settings, filters)
  await loadForSchema(definition, records, { chosen: !isJson, nested: isJson })
  request.r.resources = records

  if (isJson) {
    if (Object.keys(search.errors).length > 0) return sendErrors(exchange, 400, search.errors)
    const shown = await Promise.all(records.map((record) => serialize(exchange, record)))
    return reply.header('x-total-count', total).send(shown)
  }
  const open = Object.entries(search.fields).filter(([name]) => !Object.hasOwn(fixed, name))
  const collections = await collectionsFor(exchange, new Map(open))
  return renderPage(exchange, 'index', {
    total,
    collections,
    search: { ...search, fields: Object.fromEntries(open) },
  })
}

export async function show(exchange: Exchange): Promise<unknown> {
  return wantsJson(exchange) ? serialize(exchange, exchange.request.r.resource) : renderPage(exchange, 'show')
}
