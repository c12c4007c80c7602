import type { FastifyRequest } from 'fastify'
import { asRouted, hookChanges } from './hook-changes.js'
import type { Limits } from './limits.js'
import { nest, type Pair } from './nest.js'
import { urlencodedPairs } from './urlencoded-pairs.js'

/** The query with nested values. Under a name that a hook has set or removed, nothing of the client's is left. */
export function nestQuery(request: FastifyRequest, limits: Limits): Record<string, unknown> {
  const sent = urlencodedPairs(request.url.slice(request.url.indexOf('?') + 1))
  const changes = [...hookChanges(asRouted(request.server, request).query, request.query)]

  function* pairs(): Generator<Pair> {
    for (const pair of sent) {
      if (!changes.some(([name]) => pair[0] === name || pair[0].startsWith(`${name}[`))) yield pair
    }
    yield* changes.filter(([, value]) => value !== undefined)
  }
  return nest(pairs(), limits, 'all')
}
