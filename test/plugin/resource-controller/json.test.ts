import assert from 'node:assert/strict'
import { form } from '../../support/app.js'
import { databaseTest } from '../../support/databases.js'
import { json, libraryApp } from './library-app.js'

databaseTest("JSON has fitting statuses, and only the id and the schema's fields", async (database, t) => {
  const { app } = await libraryApp(database, t)
  const book = {
    id: 1,
    title: 'Emma',
    pages: 3,
    available: true,
    published_on: null,
    author_id: null,
    chapters: [],
  }
  const created = await app.inject(json('POST', '/books', { book: { title: 'Emma', pages: 3 } }))
  assert.deepEqual([created.statusCode, created.headers.location, created.json()], [201, '/books/1', book])
  assert.deepEqual(created.cookies, [])
  assert.deepEqual((await app.inject('/books/1.json')).json(), book)

  const index = await app.inject('/books.json')
  assert.deepEqual([index.json(), index.headers['x-total-count']], [[book], '1'])
  const updated = await app.inject(json('PATCH', '/books/1', { pages: 4 }))
  assert.deepEqual([updated.statusCode, updated.json()], [200, { ...book, pages: 4 }])
  assert.equal((await app.inject(json('PATCH', '/books/1', { pages: 5, lock_version: 0 }))).statusCode, 409)
  const deleted = await app.inject(json('DELETE', '/books/1'))
  assert.deepEqual([deleted.statusCode, deleted.body], [204, ''])
})

databaseTest("JSON errors are by field, in the app's words", async (database, t) => {
  const locales = { en: { books: { error_title_required: 'is what a book is known by' } } }
  const { app } = await libraryApp(database, t, () => ({ locales }))
  const invalid = await app.inject(json('POST', '/books', { pages: 0 }))
  assert.equal(invalid.statusCode, 422)
  assert.deepEqual(invalid.json().errors, {
    title: ['is what a book is known by'],
    pages: ['must be at least 1'],
  })

  const search = await app.inject('/books.json?q[pages_gt]=abc')
  assert.deepEqual([search.statusCode, Object.keys(search.json().errors)], [400, ['pages_gt']])
  for (const body of [[1], { book: 'Emma' }, { book: [{ title: 'Emma' }] }]) {
    assert.equal((await app.inject(json('POST', '/books', body))).statusCode, 400)
  }
})

databaseTest('the format or else Accept picks the answer, which says Vary', async (database, t) => {
  const { app, Book } = await libraryApp(database, t)
  const cases = [
    ['/books', 'application/json, text/plain, */*', 'application/json'],
    ['/books', 'text/html;q=0.5, application/json', 'application/json'],
    ['/books.json', 'text/html', 'application/json'],
    ['/books', 'text/html, application/json;q=0.9', 'text/html'],
    ['/books', '*/*', 'text/html'],
    ['/books.html', 'application/json', 'text/html'],
  ] as const
  for (const [url, accept, type] of cases) {
    const { headers } = await app.inject({ url, headers: { accept } })
    assert.equal(headers['content-type'], `${type}; charset=utf-8`, `${url} ${accept}`)
    assert.ok(String(headers.vary).split(', ').includes('Accept'))
  }
  assert.equal((await app.inject(form('/books.xml', { 'book[title]': 'Emma' }))).statusCode, 406)
  assert.equal(await Book.count(), 0)
})

databaseTest('values under a wrong key are refused, rather than saved as no change', async (database, t) => {
  const { app, Book } = await libraryApp(database, t)
  await Book.create({ title: 'Emma' })
  const response = await app.inject(json('PATCH', '/books/1', { books: { title: 'Other' } }))
  assert.equal(response.statusCode, 400)
  assert.match(response.json().message, /under the key "book"/)
})
