import { publicValues } from '../../models/defining/public-values.js'
import { readingFrom } from '../../models/preloading/preloaded.js'
import { NotAcceptableError } from '../../pages/errors.js'
import { addVary, otherThanHtml, prefersJson } from '../../pages/negotiation.js'
import { readingAsView, withPreloading } from '../../requests/preload.js'
import { needsLanguages } from '../../stores/languages.js'
import type { Row } from '../../stores/store.js'
import type { Exchange } from '../exchange.js'

/** Whether to answer in JSON or in HTML. A client that takes neither gets 406, before anything is written. */
export function wantsJson({ visit }: Exchange): boolean {
  const { request, reply } = visit
  addVary(reply, 'Accept')
  if (needsLanguages()) addVary(reply, 'Accept-Language')
  if (prefersJson(request)) return true
  const other = otherThanHtml(request)
  if (other !== undefined) throw new NotAcceptableError(other)
  return false
}

export async function serializeAll(
  { definition, options, request, visit }: Exchange,
  given: readonly Row[],
): Promise<readonly unknown[]> {
  const records = await visit.screening.forView(given)
  const step = options.serialize
  if (!step) {
    // Computed fields may read associations.
    return readingAsView(visit, serializeAll, { records }, () =>
      records.map((record) => publicValues(record, definition.fields, visit.openFields)),
    )
  }
  return withPreloading(visit, step, { records }, (preloaded) =>
    readingFrom(preloaded, async () => {
      // All must have ended before the next attempt begins.
      const outcomes = await Promise.allSettled(
        records.map(async (record) => step.call(options, request, record)),
      )
      return outcomes.map((outcome) => {
        if (outcome.status === 'rejected') throw outcome.reason
        return outcome.value
      })
    }),
  )
}

export async function serialize(exchange: Exchange, record: Row): Promise<unknown> {
  return (await serializeAll(exchange, [record]))[0]
}
