import Fastify from 'fastify'

// Each side has a process of its own, so that none warms up, or slows down, the code of another.
const [side, ...settings] = process.argv.slice(2)
const app = Fastify()
await (await import(`./sides/${side}.js`)).default(app, ...settings)
await app.listen({ host: '127.0.0.1', port: 0 })

process.on('disconnect', () => process.exit())
process.on('message', () => {
  globalThis.gc?.()
  process.send?.(process.memoryUsage().heapUsed)
})
process.send?.(app.addresses()[0]?.port)
