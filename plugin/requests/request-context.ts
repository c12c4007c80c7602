import type { FastifyReply, FastifyRequest } from 'fastify'
import { withFieldTypes } from '../../views-runtime/fields/types/registry.js'
import { type HookContext, outsideRequest, withHookContext } from '../models/writing/hooks.js'
import { inLanguages, needsLanguages } from '../stores/languages.js'
import { contentLanguages } from './languages.js'
import { visitOf } from './request-visit.js'
import type { Server } from './server.js'

const actors = new WeakMap<FastifyRequest, unknown>()

/** Runs work in which models know their request: its language for translated fields, its actor and its log for hooks. */
export function inRequest<T>(server: Server, request: FastifyRequest, reply: FastifyReply, work: () => T): T {
  const { options, site } = server.app
  const context: HookContext = {
    // A request may sign its user in after its first write, so the lack of an actor is not remembered.
    async actor() {
      actors.set(
        request,
        actors.get(request) ?? (await withHookContext(outsideRequest, () => options.actor?.(request))),
      )
      return actors.get(request)
    },
    logError: (err) => request.log.error({ err }, 'afterCommit has failed. The write stands.'),
  }
  const inLanguage = (): T =>
    needsLanguages()
      ? inLanguages(contentLanguages(site.texts, visitOf(server, request, reply).language.tag), work)
      : work()
  return withHookContext(context, () => withFieldTypes(site.fieldTypes, inLanguage))
}
