import { finished } from 'node:stream'
import type { FastifyInstance, FastifyPluginAsync, FastifyReply, FastifyRequest } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import type { RouteName } from '../views-runtime/core/registry.js'
import type { Params, Route } from '../views-runtime/core/route.js'
import { setDefaultFieldTypes } from '../views-runtime/fields/types/registry.js'
import { plainRenderer } from '../views-runtime/rendering/renderer.js'
import type { ControllerHandle } from './app/define-controller.js'
import { AlreadyRegisteredError } from './app/errors.js'
import { loadApp } from './app/load-app.js'
import { showLocaleWarning } from './app/load-locales.js'
import type { MagicResourceOptions } from './app/options.js'
import { limitsOf } from './app/options.js'
import { actionHandler } from './controllers/action-handler.js'
import { checkAgainstRoutes } from './controllers/boot-checks.js'
import { NotFoundError } from './controllers/errors.js'
import { formPageFor } from './controllers/refusals.js'
import { requestHandle } from './controllers/request-handle.js'
import { ownHook } from './input/hook-changes.js'
import { installInput } from './input/install-input.js'
import { schemaWarnings } from './models/defining/check-model.js'
import { documentRoutes } from './openapi/document-routes.js'
import { assetPaths, serveAssets } from './pages/assets.js'
import { templateRenderer } from './pages/classic-templates.js'
import { handleError, hideServerErrors } from './pages/error-handler.js'
import { isFromBrowser } from './pages/negotiation.js'
import { setDefaultHeaders } from './pages/send-page.js'
import { hostRefusal, requireLocalAddress } from './requests/hosts.js'
import { contentLanguages, languageChooser } from './requests/languages.js'
import { inRequest } from './requests/request-context.js'
import { replyKey, type VisitedRequest, visitKey, visitOf } from './requests/request-visit.js'
import { requestChannel, type Server, servers } from './requests/server.js'
import { closePromptly } from './requests/time-limits.js'
import { loadFigure } from './resource-controller/figures/load-figure.js'
import { matchedRoute, mountRoutes } from './routing/mount-routes.js'
import { setDefaultLanguages } from './stores/languages.js'

/** `fastify.magicResource` */
interface MagicResource {
  /** In declared order. `path` is as Rails prints it. */
  readonly routes: readonly Pick<Route, 'name' | 'methods' | 'path' | 'resource' | 'context' | 'action'>[]
  /** A path by route name. Params that the path has no place for become the query. */
  path(name: RouteName, params?: Params): string
  /** For `fastify.setNotFoundHandler`: gives browsers the 404 page for any unknown URL. */
  notFoundHandler(request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply>
}

declare module 'fastify' {
  interface FastifyInstance {
    readonly magicResource: MagicResource
  }
  interface FastifyRequest {
    readonly r: ControllerHandle
  }
}

async function register(fastify: FastifyInstance, given: MagicResourceOptions): Promise<void> {
  if (fastify.hasRequestDecorator('r')) throw new AlreadyRegisteredError()
  // These two are Fastify's own options for any plugin.
  const { logLevel, logSerializers, ...options } = given as MagicResourceOptions & Record<string, never>
  const app = await loadApp(options, fastify.prefix)
  for (const warning of app.locales.warnings) fastify.log.warn(showLocaleWarning(warning))
  for (const warning of schemaWarnings(app.site)) fastify.log.warn(warning)
  for (const warning of app.table.warnings) fastify.log.warn(warning)
  if (app.site.renderer === plainRenderer)
    fastify.log.warn(
      'Preact, or an add-on for it, renders differently than expected. Pages are left to Preact alone, which is slower.',
    )
  for (const [name, controller] of app.controllers) checkAgainstRoutes(app.site, name, controller)

  const server: Server = {
    app,
    chooseLanguage: languageChooser(app.site.texts, app.options.locale),
    assetPath: assetPaths(app),
    renderTemplate: await templateRenderer(fastify, app),
    loadFigure,
  }
  const { texts } = app.site
  setDefaultLanguages(contentLanguages(texts, texts.defaultLanguage.tag))
  setDefaultFieldTypes(app.site.fieldTypes)
  requireLocalAddress(fastify, app.options)
  closePromptly(fastify, limitsOf(app.options).closeTime)
  decorateRequests(fastify, server)
  fastify.decorate('magicResource', describe(server))
  servers.set(fastify.magicResource, server)
  await fastify.register(async (scope) => serve(scope, server), {
    prefix: app.options.prefix,
    logLevel,
    logSerializers,
  })
}

/** Gives `request.r` to every route, the app's plain ones too. */
function decorateRequests(fastify: FastifyInstance, server: Server): void {
  fastify.decorateRequest(visitKey, undefined)
  fastify.decorateRequest(replyKey, undefined)
  fastify.decorateRequest('r', {
    getter(this: FastifyRequest): ControllerHandle {
      const visit = visitOf(server, this)
      visit.handle ??= requestHandle(visit.scope)
      return visit.handle as unknown as ControllerHandle
    },
  })
  fastify.addHook(
    'onRequest',
    ownHook((request: VisitedRequest, reply, done) => {
      request[replyKey] = reply
      if (requestChannel.hasSubscribers) requestChannel.publish(request)
      done()
    }),
  )
  fastify.addHook('onSend', (request: VisitedRequest, reply, _payload, done) => {
    if (matchedRoute(request) || request[visitKey]) setDefaultHeaders(reply)
    done()
  })
  fastify.addHook(
    'preHandler',
    ownHook((request, reply, done) => inRequest(server, request, reply, done)),
  )
}

function describe(server: Server): MagicResource {
  const { routes, path } = server.app.table
  return {
    routes: routes.map(({ name, methods, path, resource, context, action }) => ({
      name,
      methods,
      path,
      resource,
      context,
      action,
    })),
    path,
    async notFoundHandler(request, reply) {
      const form = formPageFor(server, request)
      if (form) return reply.redirect(form)
      const error = new NotFoundError(`No route takes ${request.method} ${request.url}.`)
      return handleError(server, error, request, reply)
    },
  }
}

/** The parsers and the error handler stay inside this scope. */
async function serve(scope: FastifyInstance, server: Server): Promise<void> {
  const { options, table } = server.app
  const limits = limitsOf(options)
  scope.addHook(
    'onRequest',
    ownHook((request, _reply, done) => done(hostRefusal(request, options))),
  )
  installInput(
    scope,
    limits,
    (request: VisitedRequest, listener) => finished((request[replyKey] as FastifyReply).raw, listener),
    isFromBrowser,
  )
  scope.setErrorHandler((error: Error, request, reply) => handleError(server, error, request, reply))
  scope.addHook('preSerialization', (request, reply, payload) =>
    visitOf(server, request, reply).screenJson(payload),
  )
  hideServerErrors(scope)
  await serveAssets(scope, server.app)
  const document = documentRoutes(scope, server.app)
  await scope.register(async (routes) =>
    mountRoutes(routes, table, {
      handlerFor: (route) => actionHandler(server, route),
      document,
      uploadSize: limits.uploadSize,
    }),
  )
}

/** The plugin: `await fastify.register(magicResource)`. */
export const magicResource: FastifyPluginAsync<MagicResourceOptions> = fastifyPlugin(register, {
  name: 'magic-resource',
  fastify: '5.x',
})
