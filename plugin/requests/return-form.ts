import { randomUUID } from 'node:crypto'
import type { FastifyReply, FastifyRequest } from 'fastify'
import type { ReturnedForm } from '../../views-runtime/core/scope.js'

const header = 'x-magic-resource-form'
const waiting = new Map<unknown, ReturnedForm>()
/** Headers that describe one HTTP message, and so must not be copied to another. */
const ofMessage =
  /^(?:content-(?:length|encoding)|transfer-encoding|accept-encoding|connection|expect|date|etag|if-.*)$/

export function returnedFormOf({ headers }: FastifyRequest): ReturnedForm | undefined {
  return waiting.size > 0 ? waiting.get(headers[header]) : undefined
}

/**
 * Answers with another page of the app, on which a form shows its errors. The page is asked for as the browser would
 * ask, so that it passes all its hooks and guards. False where it does not come, or no longer has the form.
 */
export async function returnForm(
  reply: FastifyReply,
  url: string,
  form: ReturnedForm,
  status: number,
): Promise<boolean> {
  const { server, headers, socket } = reply.request
  const lasting = (all: object): Record<string, string> =>
    Object.fromEntries(Object.entries(all).filter(([name]) => !ofMessage.test(name) && !name.startsWith(':')))
  const token = randomUUID()
  waiting.set(token, form)
  const page = await server
    .inject({
      url,
      headers: { ...lasting(headers), host: reply.request.host, [header]: token },
      remoteAddress: socket.remoteAddress,
    })
    .finally(() => waiting.delete(token))
  if (page.statusCode !== 200 || !form.isShown) return false
  reply.code(status).headers(lasting(page.headers)).send(page.body)
  return true
}
