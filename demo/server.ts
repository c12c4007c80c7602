import type { AddressInfo } from 'node:net'
import { join } from 'node:path'
import fastifyCookie from '@fastify/cookie'
import fastifyHelmet from '@fastify/helmet'
import fastifyRateLimit from '@fastify/rate-limit'
import fastifyStatic from '@fastify/static'
import Fastify from 'fastify'
import magicResource from 'magic-resource'
import { loadUser } from './app/controllers/authentication.js'
import { environment } from './config/environment.js'
import { db } from './db/database.js'
import { migrate } from './db/migrate.js'
import { seed } from './db/seed.js'

await migrate()
await seed()

const app = Fastify({ logger: { level: 'warn' } })
await app.register(fastifyHelmet, {
  // The demo is served over plain HTTP.
  contentSecurityPolicy: { directives: { upgradeInsecureRequests: null } },
})
await app.register(fastifyStatic, { root: join(import.meta.dirname, 'public'), prefix: '/assets/' })
await app.register(fastifyCookie, { secret: environment.cookieSecret })
await app.register(fastifyRateLimit, { global: false })
app.decorateRequest('user').addHook('onRequest', loadUser)

await app.register(magicResource, { root: import.meta.dirname })
app.setNotFoundHandler(app.magicResource.notFoundHandler)

// On a signal, finish the requests in flight. Their connections must then close, or they would be waited for.
let isClosing = false
app.addHook('onSend', async (_request, reply) => {
  if (isClosing) reply.header('connection', 'close')
})
app.addHook('onClose', () => db.destroy())
for (const signal of ['SIGINT', 'SIGTERM']) {
  process.once(signal, () => {
    isClosing = true
    app.close()
  })
}

await app.listen({ host: 'localhost', port: environment.port })
console.log(`The demo is at http://localhost:${(app.server.address() as AddressInfo).port}`)
