import assert from 'node:assert/strict'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Disk } from 'flydrive'
import { FSDriver } from 'flydrive/drivers/fs'
import { defineModel, defineRoutes, resourceController } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { buildApp, listen } from '../support/app.js'
import { browserTest } from '../support/browser.js'
import { openSqlite } from '../support/databases.js'
import { folderWith, png } from '../support/files.js'

const file = (name, buffer = Buffer.from(name), mimeType = 'text/plain') => ({ name, mimeType, buffer })

async function openForm(page, t, options = {}) {
  const { db, createTables } = openSqlite(t)
  await createTables({ posts: 'photo text, papers text, title text' })
  const disk = new Disk(new FSDriver({ location: folderWith(t, {}), visibility: 'private' }))
  const Post = defineModel('posts', {
    schema: z.object({
      photo: z.file().mime('image/png').max(5_000_000).optional(),
      papers: z.array(z.file()).max(20).optional(),
      title: z.string(),
    }),
    store: kyselyStore(db, 'posts'),
    attachments: { photo: disk, papers: disk },
  })
  const app = await buildApp(t, {
    routes: defineRoutes(({ resources }) => resources('posts')),
    models: [Post],
    controllers: { 'posts::crud': resourceController(Post) },
    ...options,
  })
  await page.goto(`${await listen(app)}/posts/new`)
  await page.getByLabel('Title').fill('Typed')
  return {
    async save() {
      await Promise.all([page.waitForEvent('load'), page.locator('form [type=submit]').last().click()])
      return page.locator('main').innerText()
    },
    async stored() {
      const { title, photo, papers } = await Post.find(1)
      return [title, photo?.name, papers.map(({ name }) => name)]
    },
  }
}

for (const javaScriptEnabled of [true, false]) {
  const uploadTest = (name, run) =>
    browserTest(`${name}, ${javaScriptEnabled ? 'with' : 'without'} JavaScript`, run, { javaScriptEnabled })

  uploadTest('a form states the limit that a file is past, and keeps the rest', async (page, t) => {
    const { save, stored } = await openForm(page, t)
    const folder = folderWith(t, { 'a.txt': 'a', 'b.txt': 'b' })
    writeFileSync(join(folder, 'large.png'), Buffer.concat([png], 22_000_000))
    await page.getByLabel('Photo').setInputFiles(join(folder, 'large.png'))
    await page
      .getByLabel('Papers')
      .setInputFiles(['a.txt', 'large.png', 'b.txt'].map((name) => join(folder, name)))
    assert.match(await save(), /Photo must not be larger than 5 MB.*Papers must not be larger than 20.9 MB/s)
    await save()
    assert.deepEqual(await stored(), ['Typed', undefined, ['a.txt', 'b.txt']])
  })

  uploadTest('a form keeps too many files for the user to choose from', async (page, t) => {
    const { save, stored } = await openForm(page, t)
    const names = Array.from({ length: 21 }, (_, index) => `paper-${index}.txt`)
    await page.getByLabel('Papers').setInputFiles(names.map((name) => file(name)))
    assert.match(await save(), /Papers must have at most 20 entries/)
    await page.getByLabel('paper-0.txt').uncheck()
    await save()
    assert.deepEqual(await stored(), ['Typed', undefined, names.slice(1)])
  })
}

browserTest('a form keeps the files that fit into one upload together', async (page, t) => {
  const { save, stored } = await openForm(page, t, { limits: { uploadSize: 2500 } })
  const papers = ['a', 'b', 'c'].map((name) => file(name, Buffer.alloc(1000)))
  await page.getByLabel('Photo').setInputFiles(file('photo.png', png, 'image/png'))
  await page.getByLabel('Papers').setInputFiles([...papers, file('d')])
  assert.match(await save(), /Papers must fit within 2.5 kB together with the other files/)
  await save()
  assert.deepEqual(await stored(), ['Typed', 'photo.png', ['a', 'b', 'd']])
})
