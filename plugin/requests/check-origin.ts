import type { FastifyRequest } from 'fastify'
import { CrossOriginError } from './errors.js'

/** Refuses an unsafe request that a browser sent for another origin. Any other client sends neither header. */
export function checkOrigin(request: FastifyRequest, trustedOrigins: readonly string[]): void {
  const { method } = request
  if (method === 'GET' || method === 'HEAD' || method === 'OPTIONS') return
  const { origin, 'sec-fetch-site': site } = request.headers
  if (origin !== undefined && trustedOrigins.includes(origin)) return

  const isOwn =
    site === undefined
      ? origin === undefined || hasHost(origin, request.host)
      : site === 'same-origin' || site === 'none'
  if (!isOwn) throw new CrossOriginError(method, origin ?? site)
}

function hasHost(origin: string, host: string): boolean {
  const url = URL.parse(origin)
  // The host is read with the origin's scheme, so that a default port compares alike, written or not.
  return url !== null && url.host !== '' && url.host === URL.parse(`${url.protocol}//${host}`)?.host
}
