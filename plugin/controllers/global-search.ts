import type { FastifyRequest } from 'fastify'
import { otherScope } from '../../views-runtime/core/scope.js'
import {
  type GlobalSearchLocals,
  type SearchResult,
  searchedLists,
} from '../../views-runtime/links/global-search.js'
import { anyTextName } from '../../views-runtime/search/search.js'
import { resourceNames } from '../../views-runtime/texts/labels.js'
import { sendPage } from '../pages/send-page.js'
import type { RequestVisit } from '../requests/request-visit.js'

// The search through all resources asks each one's index, with a request of its own in the user's name. Only that runs
// all that guards a list: the app's hooks, the route's options and constraints, `before`, `scope` and `fields`.

/** Marks an index's answer to `?_hits`, which tells it from whatever a hook may have sent. */
export const hitsHeader = 'x-search-hits'

/** How many lists are asked at once, which leaves database connections for other users. */
const batchSize = 5
const maxTextLength = 200

export function asksGlobalSearch({ site, method, query }: RequestVisit): boolean {
  return method === 'GET' && typeof query._search === 'string' && site.globalSearch !== false
}

/** Undefined where the list refuses the user. */
async function askList(
  request: FastifyRequest,
  path: string,
  text: string,
): Promise<SearchResult | 'failed' | undefined> {
  const own = Object.entries(request.headers).filter(
    ([name]) => !/^(?::|if-|content-|accept-encoding$|transfer-encoding$)/.test(name),
  )
  const { statusCode, headers, json } = await request.server.inject({
    url: path,
    query: { [`q[${anyTextName}]`]: text, _hits: text },
    headers: { host: request.host, ...Object.fromEntries(own), accept: 'application/json' },
    // Without an address it would count as one from this machine.
    remoteAddress: request.socket.remoteAddress ?? '0.0.0.0',
  })
  if (statusCode === 200 && headers[hitsHeader]) return json()
  return statusCode === 429 || statusCode >= 500 ? 'failed' : undefined
}

export async function sendGlobalSearch(visit: RequestVisit, context: string): Promise<void> {
  const text = [...String(visit.query._search).trim()].slice(0, maxTextLength).join('')
  const lists = text ? [...searchedLists(visit)] : []
  const results: SearchResult[] = []
  const failed: string[] = []
  while (lists.length > 0) {
    const batch = lists.splice(0, batchSize)
    const answers = await Promise.all(batch.map(({ path }) => askList(visit.request, path, text)))
    for (const [index, { place }] of batch.entries()) {
      const answer = answers[index]
      if (answer === 'failed') failed.push(resourceNames(visit, place).plural)
      else if (answer?.total) results.push(answer)
    }
  }
  const locals = { text, results, failed } satisfies GlobalSearchLocals
  sendPage(
    visit,
    otherScope(visit.scope, 'resources'),
    visit.site.place('resources', context),
    'global_search',
    { locals },
  )
}
