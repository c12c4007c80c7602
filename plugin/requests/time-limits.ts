import type { ServerResponse } from 'node:http'
import type { FastifyInstance, FastifyReply } from 'fastify'
import { ownHook } from '../input/hook-changes.js'
import { Allowance, type DatabaseLimits, withAllowance } from '../stores/time-limits.js'

/** A person may go on to another page right after Save. So a request has this many milliseconds more when its client has left. */
const graceTime = 1000

/** Runs an action so that its queries keep to the limits, and stop when its client has left. */
export function withinLimits<T>(
  limits: DatabaseLimits,
  { raw }: FastifyReply,
  work: () => Promise<T>,
): Promise<T> {
  const allowance = new Allowance(limits)
  const end = (): void => {
    allowance.isOver = true
  }
  const result = withAllowance(allowance, work)
  function abandon(): void {
    allowance.abandon()
    result.then(end, end)
  }
  const onClose = (): unknown => (raw.writableEnded ? end() : setTimeout(abandon, graceTime).unref())
  if (raw.destroyed) onClose()
  else raw.once('close', onClose)
  return result
}

/** Has `close()` end each connection with the answer that it is waiting for, and cut off those that take longer than `closeTime`. */
export function closePromptly(fastify: FastifyInstance, closeTime: number): void {
  const unanswered = new Set<ServerResponse>()
  let isClosing = false
  fastify.addHook(
    'onRequest',
    ownHook((_request, { raw }, done) => {
      unanswered.add(raw.once('close', () => unanswered.delete(raw)))
      done()
    }),
  )
  fastify.addHook('onSend', (_request, { raw }, _payload, done) => {
    if (isClosing) raw.shouldKeepAlive = false
    done()
  })
  fastify.addHook('preClose', (done) => {
    isClosing = true
    // An answer that has begun may have promised to keep its connection. That of `inject` cannot be ended.
    for (const response of unanswered)
      if (response.req.httpVersionMajor === 1) response.once('finish', () => response.req.socket.end?.())
    setTimeout(() => {
      for (const response of unanswered) response.destroy()
    }, closeTime).unref()
    done()
  })
}
