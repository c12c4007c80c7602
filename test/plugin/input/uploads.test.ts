import assert from 'node:assert/strict'
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { readdirSync, utimesSync } from 'node:fs'
import { request as httpRequest } from 'node:http'
import { join } from 'node:path'
import { test } from 'node:test'
import { setTimeout } from 'node:timers/promises'
import { parseForm } from 'magic-resource'
import { z } from 'zod'
import { listen } from '../../support/app.js'
import { folderWith, png } from '../../support/files.js'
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

test("a field's types are checked against an upload's content, whatever its sender calls it", async (t) => {
  const app = await echoApp(t)
  const zip = Buffer.concat([Buffer.from('PK\x03\x04')], 9000)
  const word = 'application/vnd.openxmlformats-officedocument.wordprocessingml.document'
  for (const [name, sent, content, accepted, outcome = accepted] of [
    ['a.csv', 'application/vnd.ms-excel', 'a,b', 'text/csv'],
    ['a.CSV', 'application/octet-stream', 'BMW,1', 'text/csv'],
    ['a.csv', 'text/plain', Buffer.from('\ufeffa,b', 'utf16le'), 'text/csv'],
    ['a.csv', 'application/vnd.ms-excel', 'a,b', 'application/vnd.ms-excel'],
    ['a.zip', 'application/x-zip-compressed', zip, 'application/zip'],
    ['a.docx', 'application/octet-stream', zip, word],
    ['a.pdf', 'application/x-pdf', '\r\n%PDF-1.7', 'application/pdf'],
    ['a.jpg', 'image/jpeg', png, 'image/png'],
    ['a.jpg', 'image/jpeg', png, 'image/jpeg', 'file_type'],
    ['a.jpg', 'image/jpeg', 'Dear Ann', 'image/jpeg', 'file_type'],
    ['a.png', 'image/png', '', 'image/png', 'file_type'],
    ['a.pdf', 'application/pdf', '<html>', 'application/pdf', 'file_type'],
    ['a.zip', 'application/x-zip-compressed', 'Dear Ann', 'application/zip', 'file_type'],
    ['a.docx', word, 'Dear Ann', word, 'file_type'],
    ['a.xls', 'application/vnd.ms-excel', 'a,b', 'text/csv', 'file_type'],
  ]) {
    await app.inject(multipart('/posts', [['post[file]', new File([content], name, { type: sent })]]))
    const { value, errors } = await parseForm(
      z.object({ file: z.file().mime(accepted) }),
      app.seen.at(-1).input,
    )
    assert.equal(value?.file.type ?? errors.file[0].code, outcome, `${name} as ${sent}`)
  }
})

test("a browser's file past the limit cannot be read, and far past it the request is refused", async (t) => {
  const app = await echoApp(t, { limits: { fileSize: 1000, uploadSize: 2000 } })
  const send = (size) =>
    app.inject({
      ...multipart('/posts', [['post[file]', new File([Buffer.alloc(size)], 'a')]]),
      headers: { accept: 'text/html' },
    })
  await send(1001)
  const { file } = app.seen[0].input
  assert.equal(file.size, 1001)
  await assert.rejects(async () => file.arrayBuffer(), { statusCode: 413 })
  assert.equal((await send(50_000)).statusCode, 413)
})

function useTemporaryFolder(t, folder) {
  const before = process.env.TMPDIR
  process.env.TMPDIR = folder
  t.after(() =>
    before === undefined ? delete process.env.TMPDIR : Object.assign(process.env, { TMPDIR: before }),
  )
}

test('an upload that cannot be written to the temporary folder is a logged 500', async (t) => {
  const app = await echoApp(t)
  useTemporaryFolder(t, join(folderWith(t, {}), 'missing'))
  const response = await app.inject(
    multipart('/posts', [['post[photo]', new File([randomBytes(3_000_000)], 'a')]]),
  )
  assert.equal(response.statusCode, 500)
  assert.match(app.logs[0].msg, /cannot be written to the temporary folder: ENOENT/)
})

test('the temporary files of a killed process are swept once they are an hour old', async (t) => {
  const folder = folderWith(t, {
    'magic-resource-upload-new': '',
    'magic-resource-upload-old': '',
    other: '',
  })
  for (const name of ['magic-resource-upload-old', 'other']) utimesSync(join(folder, name), 0, 0)
  useTemporaryFolder(t, folder)
  await echoApp(t)
  while (readdirSync(folder).length === 3) await setTimeout(10)
  assert.deepEqual(readdirSync(folder), ['magic-resource-upload-new', 'other'])
})

test('a request with more files than limits.files is refused', async (t) => {
  const app = await echoApp(t, { limits: { files: 3 } })
  const post = (length) =>
    app.inject(
      multipart(
        '/posts',
        Array.from({ length }, () => ['post[photos][]', new File(['x'], 'a')]),
      ),
    )
  assert.equal((await post(3)).statusCode, 200)
  const refused = await post(4)
  assert.deepEqual([refused.statusCode, refused.json().code], [413, 'FST_MAGIC_TOO_MANY_FILES'])
})
