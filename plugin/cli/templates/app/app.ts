import Fastify from 'fastify'
import magicResource from 'magic-resource'
import { migrate } from './db/migrate.js'

/** The whole app, for the server and for the tests. */
export async function buildApp() {
  await migrate()
  // Loading hundreds of models can take longer than the 10 seconds that Fastify gives a plugin.
  const app = Fastify({ pluginTimeout: 60_000, logger: { level: process.env.LOG_LEVEL ?? 'warn' } })
  await app.register(magicResource)
  app.setNotFoundHandler(app.magicResource.notFoundHandler)
  return app
}
