import type { FastifyReply } from 'fastify'
import type { FormErrors } from '../../../views-runtime/fields/form-errors.js'
import { errorMessages } from '../../../views-runtime/forms/messages/field-errors.js'
import { publicValues } from '../../models/defining/public-values.js'
import { awaitingFrom } from '../../models/preloading/preloaded.js'
import { NotAcceptableError } from '../../pages/errors.js'
import { addVary, otherThanHtml, prefersJson } from '../../pages/negotiation.js'
import { withPreloading } from '../../requests/preload.js'
import type { RequestVisit } from '../../requests/request-visit.js'
import { needsLanguages } from '../../stores/languages.js'
import type { Row } from '../../stores/store.js'
import type { Exchange } from '../exchange.js'

/** Whether to answer in JSON or in HTML. A client that takes neither gets 406, before anything is written. */
export function wantsJson({ scope }: Exchange): boolean {
  const { request, reply } = scope.visit as RequestVisit
  addVary(reply, 'Accept')
  if (needsLanguages()) addVary(reply, 'Accept-Language')
  if (prefersJson(request)) return true
  const other = otherThanHtml(request)
  if (other !== undefined) throw new NotAcceptableError(other)
  return false
}

export async function serializeAll(
  { definition, options, request, visit }: Exchange,
  records: readonly Row[],
): Promise<readonly unknown[]> {
  const step = options.serialize
  if (!step) return records.map((record) => publicValues(record, definition.fields, visit.openFields))
  return withPreloading(visit, step, { records }, (preloaded) =>
    awaitingFrom(preloaded, async () => {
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

export function sendErrors(exchange: Exchange, status: number, errors: FormErrors): FastifyReply {
  const { reply } = exchange.scope.visit as RequestVisit
  const messages = Object.entries(errors).map(([path, list]) => [path, errorMessages(exchange, path, list)])
  addVary(reply, 'Accept-Language')
  return reply.code(status).send({ errors: Object.fromEntries(messages) })
}
