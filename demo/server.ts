import type { AddressInfo } from 'node:net'
import { buildApp } from './build-app.js'
import { environment } from './config/environment.js'
import { db } from './db/database.js'

const app = await buildApp()

app.addHook('onClose', () => db.destroy())
// Closing lets the requests in flight finish.
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => app.close())

await app.listen({ host: 'localhost', port: environment.port })
console.log(`The demo is at http://localhost:${(app.server.address() as AddressInfo).port}`)
