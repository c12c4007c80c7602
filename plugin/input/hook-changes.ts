import { isDeepStrictEqual } from 'node:util'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'

type Values = Readonly<Record<string, unknown>>

type Hook = (request: FastifyRequest, reply: FastifyReply, done: (error?: Error) => void) => void

const ownHooks = new WeakSet<object>()

/** Marks a hook as the plugin's. It runs once for a request, even where the app's hooks run again. */
export function ownHook(hook: Hook): Hook {
  ownHooks.add(hook)
  return hook
}

export function isOwnHook(hook: object): boolean {
  return ownHooks.has(hook)
}

/** The params and the query as Fastify's router gave them, before any hook. */
export function asRouted(scope: FastifyInstance, request: FastifyRequest): { params: Values; query: Values } {
  const where = { method: request.method, url: request.url }
  const constraints = (): Record<string, unknown> => ({
    host: request.host,
    version: request.headers['accept-version'],
  })
  const found = scope.findRoute(where) ?? scope.findRoute({ ...where, constraints: constraints() })
  // A custom constraint strategy hides the route from `findRoute`. Every value then counts as written by a hook.
  return { params: found?.params ?? {}, query: found?.searchParams ?? {} }
}

/** The entries that hooks have changed since `before`. A removed key has the value `undefined`. */
export function hookChanges(before: Values, now: unknown): Map<string, unknown> {
  const after = (now ?? {}) as Values
  const changes = new Map<string, unknown>()
  for (const key of Object.keys(before)) if (!Object.hasOwn(after, key)) changes.set(key, undefined)
  for (const key of Object.keys(after)) {
    if (after[key] !== before[key] && !isDeepStrictEqual(after[key], before[key]))
      changes.set(key, after[key])
  }
  return changes
}

export function withChanges(values: Values, changes: ReadonlyMap<string, unknown>): Record<string, unknown> {
  if (changes.size === 0) return { ...values }
  return Object.fromEntries(
    [...new Map([...Object.entries(values), ...changes])].filter(([, value]) => value !== undefined),
  )
}
