import type { Readable } from 'node:stream'
import { errorCodes, type FastifyRequest } from 'fastify'

/** How much input a request may carry. The size of its text is bounded by Fastify's own `bodyLimit`. */
export interface InputLimits {
  /** Values in a body or a query, files included. */
  readonly fields: number
  /** Files in a body. */
  readonly files: number
  /** Levels of nesting: `property[rooms][0][name]` has four. */
  readonly depth: number
  /** Bytes in one uploaded file. */
  readonly fileSize: number
  /** Bytes in a whole multipart body. */
  readonly uploadSize: number
}

export const defaultInputLimits: InputLimits = {
  fields: 20_000,
  files: 1000,
  depth: 32,
  fileSize: 20 * 1024 * 1024,
  uploadSize: 50 * 1024 * 1024,
}

export function hasContentType({ headers }: FastifyRequest, type: string): boolean {
  return headers['content-type']?.toLowerCase().startsWith(type) ?? false
}

export function checkSize(size: number, limit: number): void {
  if (size > limit) throw new errorCodes.FST_ERR_CTP_BODY_TOO_LARGE()
}

/** Passes a body on, and throws as soon as it is past the limit. `onRead` gets the number of bytes read so far. */
export async function* limitedChunks(
  payload: Readable,
  limit: number,
  onRead?: (size: number) => void,
): AsyncGenerator<Buffer> {
  let size = 0
  // The connection has to outlive a refusal, to carry the answer.
  for await (const chunk of payload.iterator({ destroyOnReturn: false })) {
    size += Buffer.byteLength(chunk)
    onRead?.(size)
    checkSize(size, limit)
    yield chunk
  }
}
