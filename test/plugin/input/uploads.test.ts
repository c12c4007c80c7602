import assert from 'node:assert/strict'
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { request as httpRequest } from 'node:http'
import { test } from 'node:test'
import { listen } from '../../support/app.js'
import { echoApp, multipart } from './echo-app.js'

const headers = { 'content-type': 'multipart/form-data; boundary=b' }
const filePart = (name, content) =>
  `--b\r\nContent-Disposition: form-data; name="post[photo]"; filename="${name}"\r\n` +
  `Content-Type: application/octet-stream\r\n\r\n${content}`

test('uploads arrive as Files, in their place among the other values', async (t) => {
  const app = await echoApp(t)
  const bytes = randomBytes(300_000)
  await app.inject(
    multipart('/posts', [
      ['post[photos][]', new File([bytes], 'Küche.png', { type: 'image/png' })],
      ['post[photos][]', new File([], 'empty.txt')],
      ['post[title]', 'Loft'],
    ]),
  )
  const { photos, title } = app.seen[0]?.input ?? {}
  assert.ok(photos[0] instanceof File)
  assert.deepEqual([photos[0].name, photos[0].type, title], ['Küche.png', 'image/png', 'Loft'])
  assert.ok(bytes.equals(Buffer.from(await photos[0].arrayBuffer())))
  assert.deepEqual([photos[1].name, photos[1].size], ['empty.txt', 0])
})

test("an empty file control is an empty string, and a file's name loses its folders", async (t) => {
  const app = await echoApp(t)
  for (const part of [filePart('', ''), filePart('../../photos/a.png', 'x')]) {
    await app.inject({ method: 'POST', url: '/posts', headers, payload: `${part}\r\n--b--\r\n` })
  }
  assert.equal(app.seen[0]?.input.photo, '')
  assert.equal(app.seen[1]?.input.photo.name, 'a.png')
})

test('a multipart body that ends anywhere before its last boundary gets 400', async (t) => {
  const app = await echoApp(t)
  const whole = `--b\r\nContent-Disposition: form-data; name="a"\r\n\r\n1\r\n${filePart('a.png', 'xyz')}\r\n--b--`
  for (let length = 0; length < whole.length; length++) {
    const response = await app.inject({
      method: 'POST',
      url: '/posts',
      headers,
      payload: whole.slice(0, length),
    })
    assert.equal(response.statusCode, 400, JSON.stringify(whole.slice(0, length)))
  }
  const unbounded = { 'content-type': 'multipart/form-data' }
  assert.equal(
    (await app.inject({ method: 'POST', url: '/posts', headers: unbounded, payload: whole })).statusCode,
    400,
  )
  assert.deepEqual(app.seen, [])
})

test('an upload whose connection is cut reaches no action, and the next request works', async (t) => {
  const events = new EventTarget()
  const before = (app) => {
    app.addHook('preParsing', async () => void events.dispatchEvent(new Event('reading')))
    app.addHook('onRequestAbort', async (_request) => void events.dispatchEvent(new Event('cut')))
  }
  const app = await echoApp(t, {}, { before })
  const url = `${await listen(app)}/posts`

  const upload = httpRequest(url, { method: 'POST', headers: { ...headers, 'content-length': 1_000_000 } })
  const hungUp = once(upload, 'error')
  upload.write(filePart('a.png', 'x'.repeat(50_000)))
  await once(events, 'reading')
  upload.destroy()
  await Promise.all([once(events, 'cut'), hungUp])

  const next = await fetch(url, { method: 'POST', headers, body: `${filePart('b.png', 'x')}\r\n--b--` })
  assert.equal(next.status, 200)
  assert.deepEqual(
    app.seen.map(({ input }) => input.photo.name),
    ['b.png'],
  )
  assert.deepEqual(
    app.logs.filter(({ level }) => level >= 50),
    [],
  )
})
