import type { FastifyRequest } from 'fastify'

const redirectKey: unique symbol = Symbol.for('magic-resource.redirect')

type Locate = (params: Readonly<Record<string, string>>, request: FastifyRequest) => string | Promise<string>

/** What `redirect` returns. */
export interface Redirect {
  readonly [redirectKey]: true
  readonly target: string | Locate
  readonly status: number
}

/**
 * A route's `to` that sends the client elsewhere, by default with 301. `%{id}` in a path stands for that param.
 * A path without a leading slash starts at the plugin's prefix.
 *
 * @example
 * get('stories/:id', { to: redirect('/posts/%{id}') })
 * get('me', { to: redirect((params, request) => `/users/${userId(request)}`, { status: 302 }) })
 */
export function redirect(
  target: string | Locate,
  { status = 301 }: { status?: 301 | 302 | 303 | 307 | 308 } = {},
): Redirect {
  return { [redirectKey]: true, target, status }
}

export function isRedirect(value: unknown): value is Redirect {
  return typeof value === 'object' && value !== null && redirectKey in value
}
