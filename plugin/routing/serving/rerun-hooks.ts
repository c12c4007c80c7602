import { finished, Readable } from 'node:stream'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { isSubmitted } from '../../../views-runtime/fields/values/submitted.js'
import { isOwnHook } from '../../input/hook-changes.js'
import { UnsupportedFastifyError } from '../errors.js'
import type { RouteHook } from './endpoint.js'

/** The hooks that run before a handler, in Fastify's order. */
export const GUARD_PHASES = ['onRequest', 'preParsing', 'preValidation', 'preHandler'] as const

export type GuardPhase = (typeof GUARD_PHASES)[number]

/** Lists what the app has added with `addHook`, before or after the plugin. */
export type AppHooks = (phase: GuardPhase) => readonly RouteHook[]

/** Fastify has no public way to list an instance's hooks. Without the list a guard could be missed, so the boot stops. */
export function appHooksOf(scope: FastifyInstance): AppHooks {
  const key = Object.getOwnPropertySymbols(scope).find(({ description }) => description === 'fastify.hooks')
  const hooks: Record<GuardPhase, RouteHook[]> | undefined = key && Reflect.get(scope, key)
  if (!hooks || !GUARD_PHASES.every((phase) => Array.isArray(hooks[phase])))
    throw new UnsupportedFastifyError(scope.version)
  return (phase) => hooks[phase].filter((hook) => !isOwnHook(hook))
}

/** Joins the hooks of several phases into one list, in which each takes `(request, reply, done)`. */
export function inOrder(
  phases: readonly GuardPhase[],
  hooksOf: (phase: GuardPhase) => readonly RouteHook[],
): RouteHook[] {
  return phases.flatMap((phase) =>
    phase === 'preParsing' ? hooksOf(phase).map(withoutPayload) : hooksOf(phase),
  )
}

/** The body has been read by now, so a `preParsing` hook gets an empty stream. */
function withoutPayload(hook: RouteHook): RouteHook {
  return function run(request, reply, done) {
    return hook.call(this, request, reply, Readable.from([]), done)
  }
}

/** The parts of a request that hooks see in place of its own while they run again. */
export interface StandIn {
  readonly method: string
  readonly url: string
  readonly params: Readonly<Record<string, string>>
}

/**
 * Runs one list of hooks on a request that has passed its own, once for each request that it stands for. The hooks
 * get the same `request` and `reply` objects, so a plugin that marks a request as counted does not count it again.
 */
export class HookRerun {
  readonly #hooks: readonly RouteHook[]
  readonly #request: FastifyRequest
  readonly #reply: FastifyReply
  /** Copies, so that a hook which converts a value does not convert the real one twice. */
  readonly #input: { query: unknown; body: unknown }
  /** The hooks before this index have passed without reading the URL or the params, so they would pass again. */
  #start = 0

  constructor(hooks: readonly RouteHook[], request: FastifyRequest, reply: FastifyReply) {
    this.#hooks = hooks
    this.#request = request
    this.#reply = reply
    this.#input = { query: deepCopy(request.query), body: deepCopy(request.body) }
  }

  /** Resolves to false where a hook has replied, and rejects where one throws. */
  async passes({ method, url, params }: StandIn): Promise<boolean> {
    const [hooks, request, reply] = [this.#hooks, this.#request, this.#reply]
    if (this.#start === hooks.length) return true
    let current = this.#start
    let firstReader = hooks.length
    const watched = (value: unknown): PropertyDescriptor => ({
      get() {
        firstReader = Math.min(firstReader, current)
        return value
      },
      set(changed) {
        value = changed
      },
    })
    const undo = [
      override(request.raw, { method: { value: method, writable: true }, url: watched(url) }),
      override(request, {
        params: watched({ ...params }),
        originalUrl: watched(url),
        ...Object.getOwnPropertyDescriptors(this.#input),
      }),
    ]
    try {
      const passed = await new Promise<boolean>((resolve, reject) => {
        // A hook that replies need not call `done`, and `reply.sent` stays false while an async `onSend` hook runs.
        let hasReplied = false
        const stop = (): void => {
          hasReplied = true
          resolve(false)
        }
        const { send } = reply
        const stopAndSend: typeof send = (payload) => {
          stop()
          return send.call(reply, payload)
        }
        undo.push(
          override(reply, { send: { value: stopAndSend, writable: true } }),
          finished(reply.raw, stop),
        )

        function runFrom(index: number): void {
          const hook = hooks[index]
          const isAnswered = hasReplied || reply.sent
          if (isAnswered || !hook) return void resolve(!isAnswered)
          current = index
          const done = (error?: unknown): void => (error ? reject(error) : runFrom(index + 1))
          try {
            const result = hook.call(request.server, request, reply, done) as PromiseLike<unknown> | undefined
            if (typeof result?.then === 'function') result.then(() => done(), reject)
          } catch (error) {
            reject(error)
          }
        }
        runFrom(current)
      })
      if (passed) this.#start = firstReader
      return passed
    } finally {
      for (const step of undo) step()
    }
  }
}

/** Defines properties on an object, and returns the function that puts back what was there. */
function override(target: object, properties: PropertyDescriptorMap): () => void {
  const before = Object.keys(properties).map(
    (name) => [name, Object.getOwnPropertyDescriptor(target, name)] as const,
  )
  for (const [name, property] of Object.entries(properties))
    Object.defineProperty(target, name, { ...property, configurable: true })
  return () => {
    for (const [name, property] of before) {
      if (property) Object.defineProperty(target, name, property)
      else Reflect.deleteProperty(target, name)
    }
  }
}

/** Unlike `structuredClone`, it leaves uploads and other instances as they are. */
function deepCopy(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(deepCopy)
  if (!isSubmitted(value)) return value
  return Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, deepCopy(entry)]))
}
