/** Fastify's prefix, as the start of every route's path. */
export interface Prefix {
  /** In the syntax of a routes file, without a final slash. */
  readonly path: string
  readonly params: readonly string[]
  /** Fastify serves nothing at `/app` under the prefix `/app/`, so the root keeps that slash. */
  readonly hasFinalSlash: boolean
}

export function readPrefix(prefix: string): Prefix {
  // Fastify goes on checking the RegExp of a param in its prefix, so only the name is needed here.
  const path = prefix.replace(/(:\w+)\(.*?\)(?=\/|$)/g, '$1').replace(/\/+$/, '')
  return {
    path,
    params: Array.from(path.matchAll(/:(\w+)/g), ([, name]) => name as string),
    hasFinalSlash: path !== '' && prefix.endsWith('/'),
  }
}
