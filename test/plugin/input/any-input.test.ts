import assert from 'node:assert/strict'
import { test } from 'node:test'
import fc from 'fast-check'
import { form } from '../../support/app.js'
import { echoApp, multipart } from './echo-app.js'

const seeded = { seed: 20250309, numRuns: 200 }
const pieces = ['a', 'b', '0', '7', '[', ']', '[]', '[a]', '[0]', '=', '&', '%', '%5B', '%FF', '%00', '+']
const reserved = ['__proto__', '[__proto__]', 'constructor', '[prototype]', '[length]', 'toString', '_method']
const soup = (parts) => fc.string({ unit: fc.constantFrom(...parts), maxLength: 30, size: 'max' })

function assertHandled(response) {
  if (response.statusCode === 200) return
  assert.equal(response.statusCode, 400, response.body)
  assert.match(response.json().code, /^FST_MAGIC_/)
}

test('any body or query gives values or one of our errors, and changes no prototype', async (t) => {
  const app = await echoApp(t)
  const builtIns = () => [Object.prototype, Array.prototype, Object].map((value) => Reflect.ownKeys(value))
  const before = builtIns()
  const property = fc.asyncProperty(soup([...pieces, ...reserved]), async (text) => {
    assertHandled(await app.inject({ ...form('/posts'), payload: text }))
    assertHandled(await app.inject(`/posts?${text}`))
    assertHandled(await app.inject(multipart('/posts', new URLSearchParams(text))))
  })
  await fc.assert(property, seeded)
  assert.deepEqual(builtIns(), before)
})

test('any multipart body gives values or one of our errors', async (t) => {
  const app = await echoApp(t)
  const disposition = '--b\r\nContent-Disposition: form-data'
  const parts = [
    disposition,
    '; name="a"',
    '; filename="f"',
    '\r\n',
    '\r\n\r\n',
    '\r\n--b--',
    '--b',
    'x',
    '"',
  ]
  const charset = '\r\nContent-Type: text/plain; charset=nonsense'
  const headers = { 'content-type': 'multipart/form-data; boundary=b' }
  const property = fc.asyncProperty(soup([...parts, charset]), async (text) => {
    assertHandled(await app.inject({ method: 'POST', url: '/posts', headers, payload: `${text}\r\n--b--` }))
  })
  await fc.assert(property, { ...seeded, numRuns: 500 })
})

test('any tree of text comes back as it was sent', async (t) => {
  const app = await echoApp(t)
  const key = fc.stringMatching(/^[a-zä_ .%&=][a-z\d]{0,4}$/)
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 4 },
      fc.string({ unit: 'grapheme' }),
      fc.array(tie('tree'), { minLength: 1, maxLength: 3 }),
      fc.dictionary(key, tie('tree'), { minKeys: 1, maxKeys: 3, noNullPrototype: true }),
    ),
  }))
  const pairsOf = (name, value) =>
    typeof value === 'string'
      ? [[name, value]]
      : Object.entries(value).flatMap(([key, inner]) => pairsOf(`${name}[${key}]`, inner))
  const property = fc.asyncProperty(tree, async (value) => {
    await app.inject(form('/posts', pairsOf('tree', value)))
    assert.deepEqual(app.seen.pop()?.body, { tree: value })
  })
  await fc.assert(property, seeded)
})
