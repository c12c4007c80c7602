import assert from 'node:assert/strict'
import { once } from 'node:events'
import { connect, createServer, type Socket } from 'node:net'
import { test } from 'node:test'
import { needsPostgres, postgresDatabaseUrl } from '../support/databases.js'
import { propertyFields, sampleAccount, signedIn, startDemo, visitor } from '../support/demo.js'
import { elements, text } from '../support/html.js'

test(
  "two processes serve one PostgreSQL, with one user's requests alternating between them",
  needsPostgres,
  async (t) => {
    const database = await postgresDatabaseUrl(t)
    const demos = await Promise.all([startDemo(t, database), startDemo(t, database)])
    const client = visitor(demos[0].origin)
    let turn = 0
    const visit = (path, fields?) => client(demos[turn++ % 2].origin + path, fields)

    assert.equal((await visit('/session', sampleAccount)).status, 303)
    assert.match(text((await visit('/properties')).body), /You are signed in\..*240 properties/)

    const form = new FormData()
    for (const [name, value] of Object.entries(propertyFields('Shared', ['Hall', 'Bath'])))
      form.append(name, value as string)
    form.append('property[photo]', new File(['RIFF....WEBP'], 'a.webp', { type: 'image/webp' }))
    const { location } = await visit('/properties', form)
    const { body } = await visit(location)
    assert.match(text(body), /Property was created\..*Shared.*Hall.*Bath/)
    assert.doesNotMatch((await visit(location)).body, /was created/)
    assert.equal((await visit(elements(body, 'img').at(-1).src)).body, 'RIFF....WEBP')

    const edit = (title) =>
      visit(location, { _method: 'patch', 'property[title]': title, 'property[lock_version]': 0 })
    const statuses = (await Promise.all([edit('First'), edit('Second')])).map(({ status }) => status)
    assert.deepEqual(statuses.toSorted(), [303, 409])

    await visit('/session', { _method: 'delete' })
    assert.equal((await visit('/properties')).status, 403)
    assert.deepEqual(
      demos.flatMap(({ logs }) => logs),
      [],
    )
  },
)

/** A way to the test database that can be cut. */
async function line(t, database: string) {
  const { hostname, port } = new URL(database)
  const sockets = new Set<Socket>()
  let isUp = true
  const server = createServer((client) => {
    if (!isUp) return client.destroy()
    const upstream = connect(Number(port || 5432), hostname)
    for (const socket of [client, upstream]) sockets.add(socket.on('error', () => {}))
    client.pipe(upstream).pipe(client)
  }).listen(0, '127.0.0.1')
  await once(server, 'listening')
  function set(up: boolean) {
    isUp = up
    for (const socket of sockets) socket.destroy()
  }
  t.after(() => server.close() && set(false))
  return { url: Object.assign(new URL(database), { host: `127.0.0.1:${server.address().port}` }).href, set }
}

test(
  'while the database is down the answer is a whole error page, and afterwards all works',
  needsPostgres,
  async (t) => {
    const { url, set } = await line(t, await postgresDatabaseUrl(t))
    const { origin } = await startDemo(t, url)
    const agent = await signedIn(origin)

    set(false)
    for (const response of [
      await visitor(origin)('/homes'),
      await agent('/properties', propertyFields('Lost')),
    ]) {
      assert.deepEqual([response.status, text(response.body, 'h1')], [500, 'Something went wrong'])
      assert.match(response.body, /<\/html>$/)
    }
    set(true)
    assert.match(text((await agent('/properties')).body), /240 properties/)
  },
)
