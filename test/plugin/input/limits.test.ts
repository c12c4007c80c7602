import assert from 'node:assert/strict'
import { test } from 'node:test'
import { form } from '../../support/app.js'
import { echoApp, multipart } from './echo-app.js'

const json = (url, pairs) => ({ method: 'POST', url, payload: Object.fromEntries(pairs) })
const query = (url, pairs) => ({ url: `${url}?${new URLSearchParams(pairs)}` })
const fields = (count) => Array.from({ length: count }, (_, index) => [`f${index}`, 'x'])
const file = (size) => new File([new Uint8Array(size)], 'photo.png')

async function assertRefused(app, request, status, limit) {
  const handled = app.seen.length
  const response = await app.inject(request)
  assert.equal(response.statusCode, status)
  assert.match(response.body, limit)
  assert.equal(app.seen.length, handled)
}

for (const [kind, request] of Object.entries({ urlencoded: form, multipart, json, query })) {
  test(`${kind} input passes at limits.fields and limits.depth, and is refused by name past them`, async (t) => {
    const app = await echoApp(t, { limits: { fields: 5, depth: 3 } })
    assert.equal((await app.inject(request('/posts', fields(5)))).statusCode, 200)
    await assertRefused(app, request('/posts', fields(6)), 413, /more than 5 fields.*limits\.fields/)
    assert.equal((await app.inject(request('/posts', [['a[b][c]', 'x']]))).statusCode, 200)
    await assertRefused(
      app,
      request('/posts', [['a[b][c][d]', 'x']]),
      400,
      /more than 3 levels.*limits\.depth/,
    )
  })
}

test('JSON that is nested very deeply is refused, and overflows no stack', async (t) => {
  const app = await echoApp(t)
  const payload = `${'['.repeat(100_000)}${']'.repeat(100_000)}`
  const headers = { 'content-type': 'application/json' }
  await assertRefused(app, { method: 'POST', url: '/posts', headers, payload }, 400, /limits\.depth/)
})

test('a file or an upload past its limit is refused by name, never shortened', async (t) => {
  const app = await echoApp(t, { limits: { fileSize: 1000, uploadSize: 2500 } })
  await app.inject(multipart('/posts', [['a', file(1000)]]))
  assert.equal(app.seen[0]?.body.a.size, 1000)
  await assertRefused(app, multipart('/posts', [['a', file(1001)]]), 413, /1000 bytes.*limits\.fileSize/)
  const three = ['a', 'b', 'c'].map((name) => [name, file(900)])
  await assertRefused(app, multipart('/posts', three), 413, /2500 bytes.*limits\.uploadSize/)
})

test("Fastify's bodyLimit bounds the text of every kind of body, but not files", async (t) => {
  const app = await echoApp(t, {}, { server: { bodyLimit: 1000 } })
  const text = [
    ['a', 'x'.repeat(600)],
    ['b', 'x'.repeat(600)],
  ]
  for (const request of [form, multipart, json]) {
    await assertRefused(app, request('/posts', text), 413, /1000 bytes.*bodyLimit/)
  }
  assert.equal((await app.inject(multipart('/posts', [['a', file(200_000)]]))).statusCode, 200)
})
