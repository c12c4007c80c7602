import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createGunzip, gzipSync } from 'node:zlib'
import formbody from '@fastify/formbody'
import { form } from '../../support/app.js'
import { echoApp, multipart } from './echo-app.js'

const bytes = (text) => Buffer.from(text, 'latin1')
const broken = ['\xff', '\xc3', '\xed\xa0\x80', '\xc0\xaf', '\xef\xbf\xbd\xef\xbf']

function part(disposition, content, type = '') {
  return {
    ...form('/posts', {}, { 'content-type': 'multipart/form-data; boundary=b' }),
    payload: bytes(
      `--b\r\nContent-Disposition: form-data; ${disposition}\r\n${type && `Content-Type: ${type}\r\n`}\r\n${content}\r\n--b--`,
    ),
  }
}

for (const when of ['before', 'after']) {
  test(`our @fastify/formbody nests beside the app's own, registered ${when}`, async (t) => {
    const own = (app) => app.register(formbody).post('/own', ({ body }) => body)
    const app = await echoApp(t, {}, { [when]: own })
    await app.inject(form('/posts', { 'post[title]': 'Loft' }))
    assert.deepEqual(app.seen[0]?.input, { title: 'Loft' })
    assert.deepEqual((await app.inject(form('/own', { 'post[title]': 'Loft' }))).json(), {
      'post[title]': 'Loft',
    })
    assert.equal(app.printPlugins().match(/@fastify\/formbody/g)?.length, 2)
  })
}

test('broken UTF-8 gets 400 wherever a form has text', async (t) => {
  const app = await echoApp(t)
  for (const text of broken) {
    const requests = [
      { ...form('/posts'), payload: bytes(`a=${text}`) },
      { ...form('/posts'), payload: bytes(`${text}=a`) },
      part('name="a"', text),
      part('name="a"', text, 'text/plain; charset=UTF-8'),
      part(`name="${text}"`, 'a'),
      part(`name="a"; filename="${text}.txt"`, 'a'),
    ]
    for (const request of requests) {
      const { statusCode, code } = (await app.inject(request)).json()
      assert.deepEqual([statusCode, code], [400, 'FST_MAGIC_MALFORMED_INPUT'], request.payload.toString())
    }
  }
  assert.deepEqual(app.seen, [])
})

test('a U+FFFD that was sent as such is text like any other, and a file may hold any bytes', async (t) => {
  const app = await echoApp(t)
  const content = bytes('\xff\xef\xbf\xbd')
  await app.inject({ ...form('/posts'), payload: 'a=\uFFFD%EF%BF%BD' })
  await app.inject(
    multipart('/posts', [
      ['\uFFFD', '\uFFFD'],
      ['file', new File([content], '\uFFFD.bin')],
    ]),
  )
  const [first, second] = app.seen.map(({ body }) => body)
  assert.deepEqual([first.a, second['\uFFFD'], second.file.name], ['\uFFFD\uFFFD', '\uFFFD', '\uFFFD.bin'])
  assert.deepEqual(Buffer.from(await second.file.arrayBuffer()), content)
})

test('a body that the app decompresses is judged by what comes out', async (t) => {
  const gunzip = async (request, _reply, payload) =>
    Object.assign(payload.pipe(createGunzip()), {
      receivedEncodedLength: Number(request.headers['content-length']),
    })
  const app = await echoApp(t, {}, { after: (server) => server.addHook('preParsing', gunzip) })
  const status = async (body) => (await app.inject({ ...form('/posts'), payload: gzipSync(body) })).statusCode
  assert.deepEqual([await status('a=ü'), await status(bytes('a=\xfc'))], [200, 400])
  assert.deepEqual(app.seen[0]?.body, { a: 'ü' })
})

test('the names of fields and files arrive as they were before the browser escaped them', async (t) => {
  const app = await echoApp(t)
  await app.inject(part('name="post[%22a%22]"; filename="5%22 disk%0D%0A100%25 %41.txt"', 'x'))
  await app.inject(part('name="post[%22a%22]"', '%22'))
  assert.equal(app.seen[0]?.input['"a"'].name, '5" disk\r\n100%25 %41.txt')
  assert.deepEqual(app.seen[1]?.input, { '"a"': '%22' })
})
