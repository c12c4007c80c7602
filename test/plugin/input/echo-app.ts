import { defineRoutes } from 'magic-resource'
import { buildApp } from '../../support/app.js'

/** An app whose actions keep what they were given in `app.seen`, and answer with their name. */
export async function echoApp(t, options = {}, setUp = {}) {
  const seen: { body; query; input }[] = []
  const echo = ({ body, query, r }) => {
    seen.push({ body, query, input: r.input })
    return { action: r.action }
  }
  const routes = defineRoutes(({ resources }) =>
    resources('posts', { only: ['index', 'show', 'create', 'destroy'] }),
  )
  const controllers = { 'posts::crud': { index: echo, show: echo, create: echo, destroy: echo } }
  return Object.assign(await buildApp(t, { routes, controllers, ...options }, setUp), { seen })
}

/** Options for `inject` that post a list of pairs as a multipart form. */
export function multipart(url, pairs) {
  const payload = new FormData()
  for (const [name, value] of pairs) payload.append(name, value)
  return { method: 'POST' as const, url, payload }
}
