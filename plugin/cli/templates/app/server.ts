import { sql } from 'kysely'
import { buildApp } from './app.js'
import { db } from './db/database.js'

async function start() {
  // A database that cannot be reached stops the start, and not the first request.
  await sql`select 1`.execute(db)
  const app = await buildApp()
  app.addHook('onClose', () => db.destroy())

  const address = await app.listen({
    port: Number(process.env.PORT || 3000),
    host: process.env.HOST || 'localhost',
  })
  console.log(`Listening on ${address}`)
  // Closing lets the requests in flight finish.
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => app.close())
}

start().catch((error) => {
  console.error(error)
  process.exit(1)
})
