import Fastify from 'fastify'
import magicResource from 'magic-resource'

/**
 * A ready Fastify app with the plugin, closed when the test ends. `before` and `after` set up what an app
 * registers around the plugin. `app.logs` collects warnings and errors.
 */
export async function buildApp(
  t,
  options,
  { server = {}, before = (_app) => {}, after = (_app) => {} } = {},
) {
  process.env.NODE_ENV ??= 'test'
  const logs: { level: number; msg: string }[] = []
  const stream = { write: (line) => logs.push(JSON.parse(line)) }
  const app = Fastify({ logger: { level: 'warn', stream }, forceCloseConnections: true, ...server })
  t.after(() => app.close())
  await before(app)
  await app.register(magicResource, { root: import.meta.dirname, ...options })
  await after(app)
  await app.ready()
  return Object.assign(app, { logs })
}

/** Serves the app on a free port of the loopback interface, and gives its origin. */
export function listen(app) {
  return app.listen({ host: '127.0.0.1', port: 0 })
}

/** Options for `inject` that submit fields as a browser's form does. Takes an object or a list of pairs. */
export function form(url, fields = {}, headers = {}) {
  return {
    method: 'POST' as const,
    url,
    headers: { 'content-type': 'application/x-www-form-urlencoded', ...headers },
    payload: new URLSearchParams(fields).toString(),
  }
}
