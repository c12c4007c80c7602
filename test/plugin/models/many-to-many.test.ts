import assert from 'node:assert/strict'
import { databaseTest } from '../../support/databases.js'
import { openForm } from '../../support/page-form.js'
import { fillShelf, shelf, shelfApp } from './shelf.js'

const linksOf = async ({ Tagging }, book_id) =>
  (await Tagging.all({ where: { book_id } })).map(({ id, tag_id }) => [id, tag_id])

databaseTest('a form chooses tags, and links that stay keep their rows', async (database, t) => {
  const models = await shelf(database)
  await fillShelf(database.db, 3)
  const app = await shelfApp(t, models)
  const choose = async (ids) =>
    (await (await openForm(app, '/books/1/edit')).submit({ 'book[tag_ids][]': ids })).statusCode
  assert.equal(await choose(['1', '3']), 303)
  assert.deepEqual(await linksOf(models, 1), [
    [1, 1],
    [4, 3],
  ])
  assert.deepEqual((await app.inject('/books/1.json')).json().tag_ids, [1, 3])
  assert.equal(await choose(['3']), 303)
  assert.deepEqual(await linksOf(models, 1), [[4, 3]])
  assert.equal(await choose([]), 303)
  assert.deepEqual(await linksOf(models, 1), [])
})

databaseTest('an unknown id is an error, and nothing is saved', async (database) => {
  const models = await shelf(database)
  await fillShelf(database.db, 2)
  const { errors } = await models.Book.save(await models.Book.find(1), { title: 'New', tag_ids: [2, 99] })
  assert.deepEqual(Object.keys(errors), ['tag_ids'])
  assert.equal((await models.Book.find(1)).title, 'Book 1')
  assert.deepEqual(await linksOf(models, 1), [[1, 1]])
  assert.deepEqual((await models.Book.create({ title: 'Twice', tag_ids: [2, 2] })).tag_ids, [2])
})

databaseTest('a hasOne is created, changed and removed with its owner', async (database) => {
  const { Author, Portrait } = await shelf(database)
  const urls = async () => (await Portrait.all()).map(({ id, url }) => [id, url])
  const author = await Author.create({ name: 'Ada', portrait: { url: 'a.png' } })
  const changed = await Author.update(author, { portrait: { url: 'b.png' } })
  assert.deepEqual(await urls(), [[1, 'b.png']])
  assert.equal((await Author.update(changed, { portrait: null })).portrait, null)
  assert.deepEqual(await urls(), [])
})

databaseTest('a row leads back to its owner without a query, also one that was built', async (database) => {
  const { Author } = await shelf(database)
  await fillShelf(database.db, 1)
  const author = await Author.find(1, { include: ['books'] })
  assert.equal(author.books[0].author, author)
  assert.equal(author.books.build().author, author)
  assert.doesNotThrow(() => JSON.stringify({ ...author }))
  const draft = Author.build({ books: [{ title: 'Draft' }] })
  assert.equal(draft.books[0].author, draft)
})
