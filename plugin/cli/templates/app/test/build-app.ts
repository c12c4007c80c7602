import Fastify from 'fastify'
import magicResource from 'magic-resource'
import { migrate } from '../db/migrate.js'

/** The app, on a database in memory that the tests of one file share. */
export async function buildApp() {
  await migrate()
  const app = Fastify()
  await app.register(magicResource)
  return app
}
