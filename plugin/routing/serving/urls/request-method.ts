import type { FastifyRequest } from 'fastify'

/** The verbs that a form can ask for with `_method`. */
export const OVERRIDABLE_METHODS: readonly string[] = ['PATCH', 'PUT', 'DELETE']

/** The verb that a request means. `_method` counts only in the body of a POST. */
export function requestMethod(request: FastifyRequest): string {
  const { method } = request
  if (method !== 'POST') return method
  const override = (request.body as { _method?: unknown } | null | undefined)?._method
  const wanted = typeof override === 'string' ? override.toUpperCase() : method
  return OVERRIDABLE_METHODS.includes(wanted) ? wanted : method
}
