import Fastify from 'fastify'
import magicResource from 'magic-resource'
import { migrate } from './db/migrate.js'

/** The whole app, for the server and for the tests. */
export async function buildApp() {
  await migrate()
  const app = Fastify({ logger: { level: process.env.LOG_LEVEL ?? 'warn' } })
  await app.register(magicResource)
  app.setNotFoundHandler(app.magicResource.notFoundHandler)
  return app
}
