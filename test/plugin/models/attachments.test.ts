import assert from 'node:assert/strict'
import { readdirSync } from 'node:fs'
import { test } from 'node:test'
import { Disk } from 'flydrive'
import { FSDriver } from 'flydrive/drivers/fs'
import { S3Driver } from 'flydrive/drivers/s3'
import { defineModel, defineRoutes, resourceController } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import S3rver from 's3rver'
import { z } from 'zod'
import { buildApp } from '../../support/app.js'
import { databaseTest, openSqlite, runSql } from '../../support/databases.js'
import { folderWith, png } from '../../support/files.js'
import { elements } from '../../support/html.js'
import { openForm, pageForm } from '../../support/page-form.js'

const localDisk = (t) => new Disk(new FSDriver({ location: folderWith(t, {}), visibility: 'private' }))
const file = (name, type = 'text/plain', content = name) => new File([content], name, { type })

async function postApp({ db, kind, createTables }, t, disk = localDisk(t), overrides = {}) {
  if (kind === 'sqlite') await runSql(db, 'pragma foreign_keys = on')
  await createTables({
    posts: `title text unique, cover text, papers ${kind === 'sqlite' ? 'text' : 'jsonb'}`,
    notes: 'scan text, post_id integer references posts on delete cascade',
  })
  const note = z.object({ scan: z.file().optional() })
  const Note = defineModel('notes', {
    schema: note,
    store: kyselyStore(db, 'notes'),
    attachments: { scan: disk },
  })
  const Post = defineModel('posts', {
    schema: z.object({
      title: z.string().min(1),
      cover: z.file().max(5_000_000).optional(),
      papers: z.array(z.file()).max(2).optional(),
      notes: z.array(note).default([]),
    }),
    store: kyselyStore(db, 'posts'),
    hasMany: { notes: () => Note },
    attachments: { cover: disk, papers: disk },
  })
  const app = await buildApp(t, {
    routes: defineRoutes(({ resources }) => resources('posts')),
    models: [Post, Note],
    controllers: { 'posts::crud': resourceController(Post, overrides) },
  })
  async function upload({ action, pairs }, changes) {
    const body = new FormData()
    for (const [name, value] of [...pairs.filter(([name]) => !(name in changes)), ...Object.entries(changes)])
      body.append(name, value)
    const request = new Request('http://localhost', { method: 'POST', body })
    return app.inject({
      method: 'POST',
      url: action,
      headers: Object.fromEntries(request.headers),
      payload: Buffer.from(await request.arrayBuffer()),
    })
  }
  const keys = async () =>
    [...(await disk.listAll('/', { recursive: true })).objects].map(({ key }) => key.split('/')[0]).sort()
  return { app, Post, upload, keys, disk }
}

async function walk({ app, Post, upload, keys, disk }) {
  const large = Buffer.concat([png], 3_000_000)
  const refused = await upload(await openForm(app, '/posts/new'), {
    'post[cover]': file('ä.png', 'image/png', large),
    'post[papers][]': file('a.txt'),
  })
  assert.deepEqual([refused.statusCode, await keys()], [422, ['kept', 'kept']])
  assert.equal(
    (await upload(pageForm(app, refused.body), { 'post[title]': 'One', 'post[papers][]': file('b.txt') }))
      .statusCode,
    303,
  )
  assert.deepEqual(await keys(), ['files', 'files', 'files'])
  const { cover, papers } = await Post.find(1)
  assert.deepEqual(
    [cover.name, cover.size, papers.map(({ name }) => name)],
    ['ä.png', 3_000_000, ['a.txt', 'b.txt']],
  )
  const page = await app.inject('/posts/1')
  assert.match(page.body, /ä.png<\/a> <small>3 MB/)
  const picture = await app.inject(elements(page.body, 'img')[0].src)
  assert.deepEqual([picture.rawPayload.equals(large), picture.headers['content-type']], [true, 'image/png'])

  for (const tags of [`W/"${cover.id}"`, `"other", "${cover.id}"`, '*']) {
    const headers = { 'if-none-match': tags }
    assert.equal((await app.inject({ url: `/posts/1?_file=${cover.id}`, headers })).statusCode, 304)
  }
  await disk.delete(`files/${cover.id}`)
  const missing = await app.inject({ url: `/posts/1?_file=${cover.id}`, headers: { accept: 'text/html' } })
  assert.deepEqual(
    [missing.statusCode, missing.headers['content-type'], missing.headers['content-disposition']],
    [404, 'text/html; charset=utf-8', undefined],
  )

  const edit = await openForm(app, '/posts/1/edit')
  assert.match((await upload(edit, { 'post[papers][]': file('c.txt') })).body, /at most 2 entries/)
  assert.deepEqual(await keys(), ['files', 'files', 'kept'])
  await disk.deleteAll('kept')
  await upload(edit, { 'post[cover]': file('new.png'), 'post[_remove_papers][]': papers[0].id })
  assert.deepEqual([(await Post.find(1)).papers, await keys()], [[papers[1]], ['files', 'files']])
  assert.equal((await app.inject(`/posts/1?_file=${cover.id}`)).statusCode, 404)
  await app.inject({ method: 'DELETE', url: '/posts/1' })
  assert.deepEqual(await keys(), [])
}

databaseTest(
  'files survive a 422, are shown, replaced and removed, and go with their record',
  async (database, t) => {
    process.env.TMPDIR = folderWith(t, {})
    const temporary = process.env.TMPDIR
    t.after(() => delete process.env.TMPDIR)
    await walk(await postApp(database, t))
    assert.deepEqual(
      readdirSync(temporary).filter((name) => name.includes('upload')),
      [],
    )
  },
)

test('the same on S3', async (t) => {
  const server = new S3rver({
    address: '127.0.0.1',
    port: 0,
    silent: true,
    directory: folderWith(t, {}),
    configureBuckets: [{ name: 'posts' }],
  })
  const { port } = await server.run()
  t.after(() => server.close())
  const credentials = { accessKeyId: 'S3RVER', secretAccessKey: 'S3RVER' }
  const driver = new S3Driver({
    endpoint: `http://127.0.0.1:${port}`,
    region: 'local',
    forcePathStyle: true,
    credentials,
    bucket: 'posts',
    visibility: 'private',
    requestChecksumCalculation: 'WHEN_REQUIRED',
  })
  await walk(await postApp(openSqlite(t), t, new Disk(driver)))
})

databaseTest('a failed save leaves no file, and an undone one loses none', async (database, t) => {
  const { Post, keys, app } = await postApp(database, t)
  const post = await Post.create({ title: 'One', cover: file('first'), notes: [{ scan: file('scan') }] })
  await assert.rejects(Post.create({ title: 'One', cover: file('twin') }), /taken/)
  const undone = (work) =>
    assert.rejects(
      Post.transaction(() => work().then(() => Promise.reject(new Error('Undone')))),
      /Undone/,
    )
  await undone(() => Post.update(post, { cover: file('second') }))
  await undone(() => Post.destroy(post))
  assert.deepEqual(await keys(), ['files', 'files'])
  const links = elements((await app.inject('/posts/1')).body, 'a').filter(({ href }) =>
    href.includes('_file'),
  )
  assert.deepEqual(await Promise.all(links.map(async ({ href }) => (await app.inject(href)).body)), [
    'first',
    'scan',
  ])
  await Post.destroy(post)
  assert.deepEqual(await keys(), [])
})

test('what a crash or an abandoned form has left goes after a day', async (t) => {
  const { Post, keys, disk } = await postApp(openSqlite(t), t)
  const old = Date.now() - 25 * 3_600_000
  for (const key of [
    'files/lost',
    `unsaved/${old}-lost`,
    `kept/${old}-a`,
    `kept/${Date.now()}-b`,
    'files/other',
  ])
    await disk.put(key, '')
  await Post.create({ title: 'One', cover: file('a') })
  assert.deepEqual(await keys(), ['files', 'files', 'kept'])
})

test('a download is allowed only with its record and field, and runs nothing', async (t) => {
  const overrides = { scope: () => ({ title: ['Open', 'Other'] }), fields: ['title', 'papers'] }
  const { Post, app, upload } = await postApp(openSqlite(t), t, undefined, overrides)
  const papers = [file('a"\r\n.html', 'text/html'), file('b.svg', 'image/svg+xml')]
  const [open, hidden] = [
    await Post.create({ title: 'Open', papers, cover: file('c') }),
    await Post.create({ title: 'Hidden', papers }),
  ]
  for (const { id } of open.papers) {
    const { headers } = await app.inject(`/posts/1?_file=${id}`)
    assert.deepEqual(
      [
        headers['content-type'],
        headers['x-content-type-options'],
        headers['content-disposition'].split(';')[0],
      ],
      ['application/octet-stream', 'nosniff', 'attachment'],
    )
  }
  for (const url of [
    `/posts/2?_file=${hidden.papers[0].id}`,
    `/posts/1?_file=${hidden.papers[0].id}`,
    `/posts/1?_file=${open.cover.id}`,
  ])
    assert.equal((await app.inject(url)).statusCode, 404)
  const forged = await upload(await openForm(app, '/posts/new'), {
    'post[title]': 'Other',
    'post[_kept_papers][]': `id=../files/${hidden.papers[0].id}`,
  })
  assert.equal(forged.statusCode, 422)
})

test("an attachment that is given to another record is copied, and outlives the first one's", async (t) => {
  const database = openSqlite(t)
  const { Post, keys, disk } = await postApp(database, t)
  const first = await Post.create({ title: 'One', cover: file('a.txt') })
  const Copy = defineModel('copies', {
    schema: z.object({ title: z.string(), cover: z.file().optional() }),
    store: kyselyStore(database.db, 'posts'),
    attachments: { cover: disk },
    beforeSave: (values) => ({ ...values, cover: first.cover }),
  })
  const second = await Copy.create({ title: 'Two' })
  await Post.destroy(first)
  assert.deepEqual([await keys(), await disk.get(`files/${second.cover.id}`)], [['files'], 'a.txt'])
})

test('an empty file is downloaded, under a name in any script', async (t) => {
  const { Post, app } = await postApp(openSqlite(t), t)
  const { cover } = await Post.create({ title: 'One', cover: file('Tür "1".txt', 'text/plain', '') })
  const { statusCode, body, headers } = await app.inject(`/posts/1?_file=${cover.id}`)
  assert.deepEqual(
    [statusCode, body, headers['content-disposition']],
    [200, '', `attachment; filename="T_r _1_.txt"; filename*=UTF-8''T%C3%BCr%20%221%22.txt`],
  )
})

databaseTest(
  'a disk deletes only after the transaction, and a note that stays costs no saved file',
  async (database, t) => {
    const { Post, keys, disk } = await postApp(database, t)
    const deleted = t.mock.method(disk, 'delete', async () => {})
    await Post.transaction(async () => {
      const post = await Post.create({ title: 'One', cover: file('first') })
      await Post.update(post, { cover: file('second') })
      assert.equal(deleted.mock.callCount(), 0)
    })
    // As after a crash between the commit and its deletions.
    assert.deepEqual(await keys(), ['files', 'files', 'unsaved', 'unsaved'])
    deleted.mock.restore()
    t.mock.timers.enable({ apis: ['Date'], now: Date.now() + 25 * 3_600_000 })
    await Post.create({ title: 'Two', cover: file('third') })
    assert.deepEqual(await keys(), ['files', 'files'])
    assert.equal(await disk.get(`files/${(await Post.find(1)).cover.id}`), 'second')
  },
)
