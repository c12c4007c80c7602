import { Readable } from 'node:stream'
import { errorCodes, type FastifyRequest, type RequestPayload } from 'fastify'
import type { DeclaredRoute, RouteTable } from '../../route-table.js'
import type { Endpoint } from './endpoint.js'

/** The limits of a route that has none of its own. */
export interface DefaultLimits {
  readonly body: number
  readonly upload: number
}

export function defaultLimit({ headers }: FastifyRequest, { body, upload }: DefaultLimits): number {
  return headers['content-type']?.toLowerCase().startsWith('multipart/form-data') ? upload : body
}

/** For each route, the highest limit among those that may share a URL with it, where that is above the server's. */
export function raisedLimits(
  { routes, index }: RouteTable,
  endpoints: readonly Endpoint[],
  defaults: DefaultLimits,
): Map<DeclaredRoute, number> {
  const raised = new Map<DeclaredRoute, number>()
  if (!endpoints.some(({ bodyLimit = 0 }) => bodyLimit > defaults.body)) return raised
  const raise = (route: DeclaredRoute, by: DeclaredRoute): void => {
    const limit = endpoints[by.order]?.bodyLimit ?? 0
    if (limit > defaults.body) raised.set(route, Math.max(limit, defaults.upload, raised.get(route) ?? 0))
  }
  for (const route of routes) {
    for (const rival of [route, ...index.rivals(route)]) {
      raise(route, rival)
      raise(rival, route)
    }
  }
  return raised
}

const sizes = new WeakMap<FastifyRequest, number>()

export function checkBodySize(request: FastifyRequest, limit: number): void {
  const size = sizes.get(request) ?? Number(request.headers['content-length'])
  if (size > limit) throw new errorCodes.FST_ERR_CTP_BODY_TOO_LARGE()
}

/** The same body, which fails as soon as it is past the limit. */
export function limitedBody(request: FastifyRequest, payload: RequestPayload, limit: number): RequestPayload {
  checkBodySize(request, limit)
  async function* chunks(): AsyncGenerator<Buffer | string> {
    // The connection has to outlive a refusal, to carry the answer.
    for await (const chunk of payload.iterator({ destroyOnReturn: false })) {
      sizes.set(request, (sizes.get(request) ?? 0) + Buffer.byteLength(chunk))
      checkBodySize(request, limit)
      yield chunk
    }
  }
  const body = Readable.from(chunks(), { objectMode: false })
  // A parser that has given up listens no more.
  body.on('error', () => {})
  return Object.defineProperty(body, 'receivedEncodedLength', { get: () => payload.receivedEncodedLength })
}
