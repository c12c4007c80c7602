import assert from 'node:assert/strict'
import { once } from 'node:events'
import { readdirSync } from 'node:fs'
import { request } from 'node:http'
import { connect } from 'node:net'
import { after, test } from 'node:test'
import { setTimeout as sleep } from 'node:timers/promises'
import Sqlite from 'libsql'
import { newDatabase, propertyFields, sharedDemo, signedIn, startDemo } from '../support/demo.js'
import { folderWith, png } from '../support/files.js'
import { elements, text, unstamped } from '../support/html.js'

const demo = sharedDemo(after)
const rooms = Array.from({ length: 15 }, (_, index) => `Room ${index}`)

function query(database, sql) {
  const connection = new Sqlite(database)
  const rows = connection.prepare(sql).raw().all()
  connection.close()
  return rows as unknown[][]
}

/** A POST whose headers the demo has taken, and whose body is still to come. */
async function begin(url, headers) {
  const pending = request(url, { method: 'POST', headers: { ...headers, expect: '100-continue' } })
  pending.flushHeaders()
  await once(pending, 'continue')
  return pending
}

test('after a kill during concurrent writes, every acknowledged property is there, and none has half its rooms', async (t) => {
  const database = newDatabase(t)
  const acknowledged = new Map<string, string>()
  let started = 0
  for (const enough of [10, 25, 45]) {
    const { origin, stop } = await startDemo(t, database)
    const agent = await signedIn(origin)
    async function write() {
      for (;;) {
        const title = `Written ${started++}`
        const response = await agent('/properties', propertyFields(title, rooms)).catch(() => undefined)
        if (!response) return
        assert.equal(response.status, 303)
        if (acknowledged.set(response.location, title).size === enough) setTimeout(stop, enough % 7)
      }
    }
    await Promise.all(Array.from({ length: 8 }, write))
  }

  const agent = await signedIn((await startDemo(t, database)).origin)
  for (const [path, title] of acknowledged) assert.equal((await agent.json(`${path}.json`)).title, title)
  const counts = `select distinct (select count(*) from rooms where property_id = properties.id)
    from properties where title ->> 'en' like 'Written%'`
  assert.deepEqual(query(database, counts), [[rooms.length]])
  assert.deepEqual(
    query(database, `select count(*) from properties where title ->> 'en' not like 'Written%'`),
    [[240]],
  )
})

test('SIGTERM finishes the requests in flight, and then the process ends', async (t) => {
  const database = newDatabase(t)
  const { origin, stop } = await startDemo(t, database)
  const cookie = (await signedIn(origin)).cookie()
  const pending = await begin(`${origin}/properties`, {
    cookie,
    'content-type': 'application/x-www-form-urlencoded',
  })

  const exited = stop('SIGTERM')
  const isListening = () => {
    const socket = connect(Number(new URL(origin).port), 'localhost')
    return once(socket, 'connect').then(
      () => socket.destroy(),
      () => false,
    )
  }
  while (await isListening()) await sleep(10)
  pending.end(String(new URLSearchParams(propertyFields('In flight'))))
  const [response] = await once(pending, 'response')
  response.resume()
  assert.deepEqual(
    [response.statusCode, response.headers.connection, await exited],
    [303, 'close', [0, null]],
  )
  assert.deepEqual(
    query(database, `select count(*) from properties where json_extract(title, '$.en') = 'In flight'`),
    [[1]],
  )
})

test('an upload that is cut off leaves nothing behind, and the next request works', async (t) => {
  const [database, TMPDIR] = [newDatabase(t), folderWith(t, {})]
  const { origin } = await startDemo(t, database, { TMPDIR })
  const agent = await signedIn(origin)
  const before = readdirSync(TMPDIR)
  const body = new FormData()
  for (const [name, value] of Object.entries(propertyFields('Uploaded'))) body.append(name, value as string)
  body.append('property[photo]', new File([png, Buffer.alloc(200_000)], 'a.png', { type: 'image/png' }))
  const whole = new Response(body)
  const headers = { cookie: agent.cookie(), 'content-type': whole.headers.get('content-type') }
  const half = Buffer.from(await whole.arrayBuffer()).subarray(0, 100_000)

  const dropped = await begin(`${origin}/properties`, headers)
  dropped.on('error', () => {})
  await new Promise((resolve) => dropped.write(half, resolve))
  dropped.destroy()
  const [ended] = await once((await begin(`${origin}/properties`, headers)).end(half), 'response')
  assert.equal(ended.resume().statusCode, 400)

  const stored = `select count(photo), count(*) from properties where json_extract(title, '$.en') = 'Uploaded'`
  assert.deepEqual([query(database, stored), readdirSync(TMPDIR)], [[[0, 0]], before])
  assert.equal((await agent('/properties', body)).status, 303)
  assert.deepEqual(query(database, stored), [[1, 1]])
})

test("of 200 concurrent requests, none gets another's user, language or record", async () => {
  const { origin } = await demo()
  const agent = await signedIn(origin)
  const people = []
  for (const [index, language] of ['en', 'de', 'en', 'de'].entries()) {
    const [name, email, password] = [`Agent ${index}`, `agent${index}@example.com`, 'long enough']
    await agent('/users', {
      'user[name]': name,
      'user[email]': email,
      'user[password]': password,
      'user[role]': 'agent',
    })
    const account = { 'session[email]': email, 'session[password]': password }
    people.push({ language, visit: await signedIn(origin, account, { 'accept-language': language }) })
  }
  for (const { visit } of people) await visit('/profile')

  const requests = Array.from({ length: 200 }, (_, index) => ({
    ...people[index % 4],
    path: [
      '/profile',
      `/properties/${index + 1}`,
      `/properties/${index + 1}/print`,
      '/profile/edit',
      `/properties/${index + 1}/edit`,
    ][index % 5],
  }))
  const together = await Promise.all(requests.map(({ visit, path }) => visit(path)))
  for (const [index, { visit, path, language }] of requests.entries()) {
    const { body, status } = together[index]
    assert.deepEqual([status, elements(body, 'html')[0].lang], [200, language])
    if (path === '/profile') assert.equal(text(body, 'h1'), `Agent ${index % 4}`)
    assert.equal(unstamped(body), unstamped((await visit(path)).body), path)
  }
})
