/** How much input a request may carry. The size of its text is bounded by Fastify's own `bodyLimit`. */
export interface Limits {
  /** Values in a body or a query, files included. */
  readonly fields: number
  /** Levels of nesting: `property[rooms][0][name]` has four. */
  readonly depth: number
  /** Bytes in one uploaded file. */
  readonly fileSize: number
  /** Bytes in a whole multipart body. */
  readonly uploadSize: number
}

export const defaultLimits: Limits = {
  fields: 20_000,
  depth: 32,
  fileSize: 20 * 1024 * 1024,
  uploadSize: 50 * 1024 * 1024,
}
