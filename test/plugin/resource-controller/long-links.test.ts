import assert from 'node:assert/strict'
import { defineModel, defineRoutes, refuse, resourceController } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { buildApp } from '../../support/app.js'
import { databaseTest } from '../../support/databases.js'
import { openForm, pageForm } from '../../support/page-form.js'
import { insertRows } from '../models/shelf.js'
import { json } from './library-app.js'

const links = (part) => `book[_links_tag_ids][${part}]`
const [add, remove] = [`${links('add')}[]`, `${links('remove')}[]`]
const tagName = (n) => `Tag ${String(n).padStart(4, '0')}`

/** Book 1, on shelf 1, has the first `linked` of 1,000 tags. */
async function library({ db, createTables }, t, linked, { ids = z.array(z.int()), books, tags } = {}) {
  await createTables({
    shelves: 'name text not null',
    books: 'title text not null, shelf_id integer',
    tags: 'name text not null',
    taggings: 'book_id integer not null, tag_id integer not null',
  })
  await insertRows(db, 'shelves', 1, () => ({ name: 'Shelf' }))
  await insertRows(db, 'books', 1, () => ({ title: 'Book', shelf_id: 1 }))
  await insertRows(db, 'tags', 1000, (n) => ({ name: tagName(n) }))
  await insertRows(db, 'taggings', linked, (n) => ({ book_id: 1, tag_id: n }))
  const seen = { hooks: [], loaded: 0 }
  function countLoad() {
    seen.loaded++
    return {}
  }
  function model(name, fields, options = {}) {
    const store = kyselyStore(db, name)
    const afterLoad = name.startsWith('tag') ? countLoad : undefined
    return defineModel(name, { schema: z.object(fields), store, afterLoad, ...options })
  }
  const bookFields = { title: z.string().min(1), tag_ids: ids }
  const Shelf = model(
    'shelves',
    { name: z.string(), books: z.array(z.object(bookFields)) },
    { hasMany: { books: () => Book } },
  )
  const Book = model('books', bookFields, {
    hasMany: { taggings: () => Tagging, tags: { model: () => Tag, through: 'taggings' } },
  })
  const Tag = model('tags', { name: z.string() })
  const Tagging = model(
    'taggings',
    {},
    {
      belongsTo: { book: () => Book, tag: () => Tag },
      afterWrite: ({ before, after }) => void seen.hooks.push(after ? after.tag_id : -before.tag_id),
    },
  )
  const app = await buildApp(t, {
    routes: defineRoutes(({ resources }) => ['shelves', 'books', 'tags'].map((name) => resources(name))),
    models: [Shelf, Book, Tag, Tagging],
    controllers: {
      'shelves::crud': resourceController(Shelf),
      'books::crud': resourceController(Book, {
        columns: ['title', 'tag_ids', 'tags', 'tags.name'],
        ...books,
      }),
      'tags::crud': resourceController(Tag, tags),
    },
  })
  const stored = async () =>
    (await db.selectFrom('taggings').select('tag_id').orderBy('tag_id').execute()).map(({ tag_id }) => tag_id)
  const edit = () => openForm(app, '/books/1/edit')
  return { app, Book, seen, stored, edit }
}

const range = (first, last) => Array.from({ length: last - first + 1 }, (_, index) => first + index)

databaseTest('pages and a save read only a few of many links, and JSON has them all', async (database, t) => {
  const { app, seen, stored, edit } = await library(database, t, 900)
  for (const url of ['/books', '/books/1', '/books/1/edit']) {
    seen.loaded = 0
    const { body } = await app.inject(url)
    assert.ok(body.length < 30_000 && seen.loaded < 600, `${url}: ${body.length} bytes, ${seen.loaded} rows`)
    assert.match(body, url.endsWith('edit') ? /900 entries/ : /and 890 more/)
  }
  assert.match((await app.inject('/books/1?tags_page=90')).body, /Tag 0900/)
  const form = await edit()
  seen.loaded = 0
  assert.equal((await form.submit({ [add]: ['950', '2'], [remove]: ['1', '999'] })).statusCode, 303)
  assert.ok(seen.loaded < 300, `${seen.loaded} rows`)
  assert.deepEqual(
    [await stored(), seen.hooks],
    [
      [...range(2, 900), 950],
      [-1, 950],
    ],
  )
  for (const request of ['/books/1.json', json('PATCH', '/books/1', { title: 'New' })])
    assert.deepEqual((await app.inject(request)).json().tag_ids, await stored())
  assert.deepEqual((await app.inject('/books.json')).json()[0].tag_ids, await stored())
  await app.inject(json('PATCH', '/books/1', { tag_ids: [3, 1] }))
  assert.deepEqual(await stored(), [1, 3])
})

databaseTest('typed text and pending changes survive paging, searching and an error', async (database, t) => {
  const { app, Book, stored, edit } = await library(database, t, 100)
  let form = await edit()
  async function send(changes, status) {
    const answer = await form.submit(changes)
    assert.equal(answer.statusCode, status)
    if (status !== 303) form = pageForm(app, answer.body)
    return answer.body
  }
  const second = await send({ 'book[title]': '', [remove]: '3', [add]: '500', [links('go')]: 'next' }, 200)
  assert.match(second, /Tag 0021.*Page 2 \/ 5.*To be removed.*Tag 0003/s)
  assert.doesNotMatch(second, /Please correct/)
  assert.match(await send({ [links('find')]: '007', [links('enter')]: '1' }, 200), /Tag 0079.*11 entries/s)
  await send({ 'book[_find_tag_ids]': 'tag 0600', [links('go')]: 'add' }, 200)
  assert.match(await send({}, 422), /Tag 0500.*Tag 0600.*Tag 0079/s)
  await send({ 'book[title]': 'Typed', [links('go')]: 'find' }, 200)
  assert.deepEqual([(await Book.find(1)).title, await stored()], ['Book', range(1, 100)])
  await send({ [links('enter')]: '1' }, 303)
  assert.deepEqual(
    [(await Book.find(1)).title, await stored()],
    ['Typed', [1, 2, ...range(4, 100), 500, 600]],
  )
})

databaseTest('two people’s changes to a long list both hold', async (database, t) => {
  const { stored, edit } = await library(database, t, 60)
  const [first, second] = [await edit(), await edit()]
  await first.submit({ [add]: ['70', '71'], [remove]: ['1', '2'] })
  assert.equal((await second.submit({ [add]: ['71', '72'], [remove]: ['2', '3'] })).statusCode, 303)
  assert.deepEqual(await stored(), [...range(4, 60), 70, 71, 72])
})

databaseTest('two people’s changes to a short list both hold, also after an error', async (database, t) => {
  const { app, stored, edit } = await library(database, t, 2)
  const [first, second, third] = [await edit(), await edit(), await edit()]
  await first.submit({ 'book[tag_ids][]': ['2', '4'] })
  assert.equal((await second.submit({ 'book[tag_ids][]': ['1', '2', '3'] })).statusCode, 303)
  assert.deepEqual(await stored(), [2, 3, 4])
  const refused = await third.submit({ 'book[title]': '', 'book[tag_ids][]': ['1', '5'] })
  assert.equal((await pageForm(app, refused.body).submit({ 'book[title]': 'New' })).statusCode, 303)
  assert.deepEqual(await stored(), [3, 4, 5])
})

for (const [rules, ids] of Object.entries({
  bounds: z.array(z.int()).min(60).max(61),
  refinements: z.array(z.int()).refine(({ length }) => length === 60 || length === 61),
})) {
  databaseTest(`the schema’s ${rules} hold for a long list`, async (database, t) => {
    const { stored, edit } = await library(database, t, 60, { ids })
    const statusOf = async (changes) => (await (await edit()).submit(changes)).statusCode
    assert.equal(await statusOf({ [remove]: '1' }), 422)
    assert.equal(await statusOf({ [add]: ['70', '71'] }), 422)
    assert.equal(await statusOf({ [add]: 'x' }), 422)
    assert.equal(await statusOf({ 'book[title]': 'New' }), 303)
    assert.equal(await statusOf({ [add]: ['70', '71', '2'], [remove]: '1' }), 303)
    assert.deepEqual(await stored(), [...range(2, 60), 70, 71])
  })
}

databaseTest(
  'changes to a long list obey collections, and leave hidden records alone',
  async (database, t) => {
    const { app, stored, edit } = await library(database, t, 100, {
      books: { collections: () => ({ tag_ids: { where: { id: { lt: 500 } } } }) },
      tags: { scope: () => ({ id: { gt: 1, not_eq: 200 } }) },
    })
    for (const id of ['200', '600'])
      assert.equal((await (await edit()).submit({ [add]: id })).statusCode, 422)
    const turned = await (await edit()).submit({ [remove]: '1', [add]: '200', [links('go')]: 'find' })
    assert.doesNotMatch(turned.body + (await app.inject('/books/1')).body, /Tag 0001|Tag 0200/)
    assert.match(turned.body, /99 entries/)
    await (await edit()).submit({ [remove]: ['1', '2'] })
    assert.deepEqual(await stored(), [1, ...range(3, 100)])
  },
)

for (const books of [{ permit: ['title'] }, { fields: ['title'] }]) {
  databaseTest(`a list that ${Object.keys(books)} leaves out takes no changes`, async (database, t) => {
    const { stored, edit } = await library(database, t, 60, { books })
    const form = await edit()
    assert.doesNotMatch(Object.keys(form.values).join(), /_links_/)
    await form.submit({ [add]: '70', [remove]: '1' })
    assert.deepEqual(await stored(), range(1, 60))
  })
}

databaseTest('a nested row’s long list is paged too', async (database, t) => {
  const { app, stored } = await library(database, t, 100)
  const list = 'shelf[books][0][_links_tag_ids]'
  const form = await openForm(app, '/shelves/1/edit')
  const { body } = await form.submit({ [`${list}[remove][]`]: '1', [`${list}[go]`]: 'next' })
  assert.match(body, /Page 2 \/ 5/)
  await pageForm(app, body).submit({ 'shelf[books][0][_find_tag_ids]': 'Tag 0500' })
  assert.deepEqual(await stored(), [...range(2, 100), 500])
})

databaseTest('pending changes survive a refusal by one of the app’s steps', async (database, t) => {
  function assign() {
    throw refuse('Not today')
  }
  const { app, edit } = await library(database, t, 100, { books: { assign } })
  const { body } = await (await edit()).submit({ [add]: '500', [remove]: '99' })
  assert.match(body, /Not today/)
  const { values } = pageForm(app, body)
  assert.deepEqual([values[add], values[remove]], ['500', '99'])
})
