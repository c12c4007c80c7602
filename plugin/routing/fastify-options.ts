import type { RouteShorthandOptions } from 'fastify'

export const HOOK_NAMES = [
  'onRequest',
  'preParsing',
  'preValidation',
  'preHandler',
  'preSerialization',
  'onSend',
  'onError',
  'onResponse',
  'onTimeout',
  'onRequestAbort',
] as const

export type HookName = (typeof HOOK_NAMES)[number]

/**
 * The route options that are accepted. Fastify's other options act before a route is chosen, so they cannot differ
 * between routes that share a URL.
 */
export const FASTIFY_OPTION_NAMES = [
  'config',
  'bodyLimit',
  'schema',
  'attachValidation',
  'validatorCompiler',
  'serializerCompiler',
  'schemaErrorFormatter',
  'errorHandler',
  'logLevel',
  ...HOOK_NAMES,
] as const

/** Fastify's own options for a route. */
export type FastifyRouteOptions = Pick<RouteShorthandOptions, (typeof FASTIFY_OPTION_NAMES)[number]>

/** Hooks add up, the outer ones first. `config` and `schema` are merged by key. Otherwise the inner option wins. */
export function inheritOptions(
  outer: FastifyRouteOptions,
  inner: FastifyRouteOptions = {},
): FastifyRouteOptions {
  const merged: Record<string, unknown> = { ...outer }
  for (const [name, value] of Object.entries(inner)) {
    if (value === undefined) continue
    if (HOOK_NAMES.includes(name as HookName)) merged[name] = [merged[name] ?? [], value].flat()
    else if (name === 'config' || name === 'schema') merged[name] = { ...outer[name], ...(value as object) }
    else merged[name] = value
  }
  return merged
}
