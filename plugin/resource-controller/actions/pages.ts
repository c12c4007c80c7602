import type { Row } from '../../stores/store.js'
import { collectionsFor } from '../collections.js'
import type { Exchange } from '../exchange.js'
import { lockedFields } from '../form-input.js'

export async function renderPage(
  exchange: Exchange,
  page: string,
  own?: Row,
  status?: number,
): Promise<void> {
  const { options, request, parent } = exchange
  const locals = { parent, ...own, ...(await options.locals?.(request)) }
  request.r.renderPage(page, { status, locals })
}

export async function renderForm(exchange: Exchange, page: 'new' | 'edit', status?: number): Promise<void> {
  const locked = await lockedFields(exchange, page === 'new' ? 'create' : 'update')
  const open = new Map([...exchange.definition.fields].filter(([name]) => !locked.includes(name)))
  await renderPage(exchange, page, { locked, collections: await collectionsFor(exchange, open) }, status)
}
