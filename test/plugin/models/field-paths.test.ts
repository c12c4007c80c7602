import assert from 'node:assert/strict'
import { databaseTest } from '../../support/databases.js'
import { fillShelf, shelf } from './shelf.js'

const plain = (store) => ({ ...store, withFields: undefined })

for (const [kind, wrap] of [
  ['joined in the database', undefined],
  ["over stores of the app's own", plain],
]) {
  databaseTest(`field paths filter, sort and count: ${kind}`, async (database) => {
    const { Book, Comment } = await shelf(database, wrap)
    await fillShelf(database.db, 3)
    await Book.create({ title: 'Orphan' })
    await Book.update(await Book.find(2), { tag_ids: [1, 2, 3] })
    for (const body of ['a', 'b']) await Comment.create({ body, book_id: 3 })
    const found = async (q) => {
      const { records, total } = await Book.search({ q })
      assert.equal(total, records.length)
      return records.map(({ id }) => id)
    }
    assert.deepEqual(await found({ author_name_cont: 'or 2' }), [2])
    assert.deepEqual(await found({ tags_name_cont: 'tag' }), [1, 2, 3])
    assert.deepEqual(await found({ title_or_author_name_cont: 'or' }), [1, 2, 3, 4])
    assert.deepEqual(await found({ author_name_null: '1' }), [4])
    assert.deepEqual(await found({ comments_count_gt: '1' }), [3])
    assert.deepEqual(await found({ comments_count_eq: '0' }), [4])
    assert.deepEqual(await found({ s: 'author_name desc' }), [3, 2, 1, 4])
    assert.deepEqual(await found({ s: 'comments_count desc' }), [3, 2, 1, 4])
    assert.deepEqual(await found({ author_country_id_eq: '1' }), [1, 2, 3, 4])
    const matching = async (where) => (await Book.all({ where })).map(({ id }) => id)
    assert.deepEqual(await matching({ author: { country: { name: 'Country 3' } } }), [3])
    assert.deepEqual(await matching({ tags: { name: 'Tag 1' } }), [1, 2])
    assert.deepEqual(await matching({ author: null }), [4])
    assert.deepEqual(await matching({ $not: { author_id: 1 } }), [2, 3, 4])
  })
}

databaseTest('a count is one grouped query, and loads no row', async (database) => {
  const { Book, Comment } = await shelf(database)
  await fillShelf(database.db, 3)
  await Comment.create({ body: 'More', book_id: 2 })
  const books = await Book.all()
  database.queries.length = 0
  await Book.load(books, ['comments_count'])
  assert.deepEqual(
    books.map((book) => book.comments_count),
    [1, 2, 1],
  )
  assert.equal(database.queries.length, 1)
  assert.match(database.queries[0], /count\(.*group by/s)
})
