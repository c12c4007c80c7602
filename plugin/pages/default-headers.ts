import type { FastifyReply } from 'fastify'

/**
 * Keeps an answer out of caches, the browser's Back button included, and a page out of other sites' frames. Any hook
 * or action can make an answer depend on who asks, so all count as private. A header that the app has set stays.
 */
export function setDefaultHeaders(reply: FastifyReply): void {
  if (!reply.hasHeader('cache-control')) reply.header('cache-control', 'no-store')
  const isPage = /^text\/html/i.test(String(reply.getHeader('content-type')))
  if (!isPage || reply.hasHeader('x-frame-options')) return
  if (!/frame-ancestors/i.test(String(reply.getHeader('content-security-policy'))))
    reply.header('x-frame-options', 'SAMEORIGIN')
}
