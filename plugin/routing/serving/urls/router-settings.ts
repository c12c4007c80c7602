import type { FastifyInstance } from 'fastify'

export interface RouterSettings {
  readonly ignoreTrailingSlash: boolean
  readonly ignoreDuplicateSlashes: boolean
  readonly caseSensitive: boolean
  readonly useSemicolonDelimiter: boolean
  readonly maxParamLength: number
}

const defaults: RouterSettings = {
  ignoreTrailingSlash: false,
  ignoreDuplicateSlashes: false,
  caseSensitive: true,
  useSemicolonDelimiter: false,
  maxParamLength: 100,
}

/** The server's options for its router, which Fastify takes both under `routerOptions` and beside it. */
export function routerSettings({ initialConfig }: FastifyInstance): RouterSettings {
  const outer: Partial<RouterSettings> = initialConfig
  const inner: Partial<RouterSettings> = initialConfig.routerOptions ?? {}
  // Fastify 5.12.5 and earlier report defaults under `routerOptions` for what was set beside it.
  const setting = <Name extends keyof RouterSettings>(name: Name): RouterSettings[Name] =>
    [inner[name], outer[name]].find((value) => value !== undefined && value !== defaults[name]) ??
    defaults[name]
  return {
    ignoreTrailingSlash: setting('ignoreTrailingSlash'),
    ignoreDuplicateSlashes: setting('ignoreDuplicateSlashes'),
    caseSensitive: setting('caseSensitive'),
    useSemicolonDelimiter: setting('useSemicolonDelimiter'),
    maxParamLength: setting('maxParamLength'),
  }
}
