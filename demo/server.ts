import type { AddressInfo } from 'node:net'
import { buildApp } from './build-app.js'
import { environment } from './config/environment.js'
import { db } from './db/database.js'

const app = await buildApp()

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
