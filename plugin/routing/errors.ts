import createError from '@fastify/error'

export const InvalidRouteError = createError<[call: string, problem: string]>(
  'FST_MAGIC_INVALID_ROUTE',
  'Wrong route definition in %s: %s',
)

export const UnknownRouteNameError = createError<[name: string, suggestion: string]>(
  'FST_MAGIC_UNKNOWN_ROUTE_NAME',
  'No route is named "%s".%s "npx magic-resource routes" lists the names.',
)

export const InvalidPathParamError = createError<[route: string, problem: string]>(
  'FST_MAGIC_INVALID_PATH_PARAM',
  'Cannot build the path %s: %s',
)

export const ParamTooLongError = createError<[param: string, limit: number]>(
  'FST_MAGIC_PARAM_TOO_LONG',
  'The path param "%s" is longer than the %d characters that the server option routerOptions.maxParamLength allows.',
  414,
)

export const InvalidRedirectError = createError<[route: string, type: string]>(
  'FST_MAGIC_INVALID_REDIRECT',
  'The redirect function of the route %s returned a value of the type %s. Return a path or a URL.',
)

export const UnsupportedFastifyError = createError<[version: string]>(
  'FST_MAGIC_UNSUPPORTED_FASTIFY',
  "magic-resource cannot list the app's hooks in Fastify %s, so guards would miss forms and bulk actions. Update magic-resource, or install an earlier Fastify 5.",
)
