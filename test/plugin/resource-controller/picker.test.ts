import assert from 'node:assert/strict'
import { resourceController } from 'magic-resource'
import { databaseTest } from '../../support/databases.js'
import { openForm, pageForm } from '../../support/page-form.js'
import { fillShelf, shelf, shelfApp } from '../models/shelf.js'
import { json } from './library-app.js'

async function largeShelf(database, t, options = (_models) => ({})) {
  const models = await shelf(database)
  await fillShelf(database.db, 2000)
  return { ...models, app: await shelfApp(t, models, options(models)) }
}

databaseTest(
  'a form and an index with thousands of choices stay small, and the picker finds them',
  async (database, t) => {
    const { app } = await largeShelf(database, t)
    for (const url of ['/books/new', '/books/1999/edit', '/books?per_page=5&q[author_id_eq]=7'])
      assert.ok((await app.inject(url)).body.length < 30_000, url)
    assert.equal((await openForm(app, '/books/1999/edit')).values['book[author_id]'], '1999')
    const found = (await app.inject('/books/new?_choices=author_id&_text=author 123')).json()
    assert.deepEqual([found[0], found.length], [{ value: '123', label: 'Author 123' }, 12])
    assert.deepEqual((await app.inject('/books/new?_choices=author_id&_text=%25')).json(), [])
    assert.equal((await app.inject('/books/new?_choices=title')).statusCode, 404)
  },
)

databaseTest('the picker answers only those who may open the form', async (database, t) => {
  const { app } = await largeShelf(database, t, () => ({
    authorize: () => ({ can: (action) => action !== 'new' }),
  }))
  assert.equal((await app.inject('/books/new?_choices=author_id')).statusCode, 403)
})

databaseTest('a where in collections narrows the picker, and what can be saved', async (database, t) => {
  const collections = () => ({ author_id: { where: { id: { gt: 1000 } } } })
  const { app } = await largeShelf(database, t, ({ Book }) => ({
    controllers: { 'books::crud': resourceController(Book, { collections }) },
  }))
  assert.deepEqual((await app.inject('/books/new?_choices=author_id&_text=999')).json(), [
    { value: '1999', label: 'Author 1999' },
  ])
  assert.equal((await app.inject(json('POST', '/books', { title: 'T', author_id: 999 }))).statusCode, 422)
  assert.equal((await app.inject(json('POST', '/books', { title: 'T', author_id: 1999 }))).statusCode, 201)
})

databaseTest(
  'without JavaScript, a search shows its matches, or takes the one that it names',
  async (database, t) => {
    const { app, Book } = await largeShelf(database, t)
    const asked = await (await openForm(app, '/books/1/edit')).submit({ 'book[_find_author_id]': '771' })
    assert.match(asked.body, /Author 771/)
    assert.equal((await Book.find(1)).author_id, 1)
    const saved = await pageForm(app, asked.body).submit({
      'book[author_id]': '771',
      'book[_find_tag_ids]': 'Tag 5',
    })
    assert.equal(saved.statusCode, 303)
    const book = await Book.find(1, { include: ['tags'] })
    assert.deepEqual([book.author_id, book.tag_ids], [771, [1, 5]])
  },
)
