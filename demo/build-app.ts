import { join } from 'node:path'
import fastifyCookie from '@fastify/cookie'
import fastifyHelmet from '@fastify/helmet'
import fastifyRateLimit from '@fastify/rate-limit'
import fastifyStatic from '@fastify/static'
import Fastify, { type FastifyInstance } from 'fastify'
import magicResource from 'magic-resource'
import { hideTokens, keepFormOfGuest, loadUser } from './app/controllers/authentication.js'
import { environment } from './config/environment.js'
import { migrate } from './db/migrate.js'
import { seed } from './db/seed.js'

export async function buildApp(): Promise<FastifyInstance> {
  const { cookieSecret, sampleAccount } = environment
  await migrate()

  const app = Fastify({ logger: { level: 'warn', hooks: { streamWrite: hideTokens } } })
  await app.register(fastifyHelmet, {
    // The demo is served over plain HTTP.
    contentSecurityPolicy: { directives: { upgradeInsecureRequests: null } },
  })
  await app.register(fastifyStatic, { root: join(import.meta.dirname, 'public'), prefix: '/assets/' })
  await app.register(fastifyCookie, { secret: cookieSecret })
  await app.register(fastifyRateLimit, { global: false })
  app.decorate('countAttempt', app.createRateLimit({ max: 20, timeWindow: '5 minutes' }))
  app.decorateRequest('user').addHook('onRequest', loadUser).addHook('preHandler', keepFormOfGuest)

  await app.register(magicResource, { root: import.meta.dirname })
  app.setNotFoundHandler(app.magicResource.notFoundHandler)
  // The listings' texts need the app's languages.
  await seed(sampleAccount)
  return app
}
