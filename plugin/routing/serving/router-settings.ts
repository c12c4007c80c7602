import type { FastifyInstance } from 'fastify'

export interface RouterSettings {
  readonly ignoreTrailingSlash: boolean
  readonly ignoreDuplicateSlashes: boolean
  readonly caseSensitive: boolean
  readonly useSemicolonDelimiter: boolean
  readonly maxParamLength: number
}

/** The server's options for its router, which Fastify takes both under `routerOptions` and beside it. */
export function routerSettings({ initialConfig }: FastifyInstance): RouterSettings {
  const outer: Partial<RouterSettings> = initialConfig
  const inner: Partial<RouterSettings> = initialConfig.routerOptions ?? {}
  return {
    ignoreTrailingSlash: inner.ignoreTrailingSlash ?? outer.ignoreTrailingSlash ?? false,
    ignoreDuplicateSlashes: inner.ignoreDuplicateSlashes ?? outer.ignoreDuplicateSlashes ?? false,
    caseSensitive: inner.caseSensitive ?? outer.caseSensitive ?? true,
    useSemicolonDelimiter: inner.useSemicolonDelimiter ?? outer.useSemicolonDelimiter ?? false,
    maxParamLength: inner.maxParamLength ?? outer.maxParamLength ?? 100,
  }
}
