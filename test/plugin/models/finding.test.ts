import assert from 'node:assert/strict'
import { databaseTest } from '../../support/databases.js'
import { library } from './library.js'

const titles = (books) => books.map(({ title }) => title)

async function shelf(database) {
  const models = await library(database)
  const ann = await models.Author.create({ name: 'Ann' })
  await models.Book.create({ title: 'a_c', pages: 300, author_id: ann.id })
  await models.Book.create({ title: 'abc', pages: 100, available: false }, { set: { secret: 'x' } as never })
  await models.Book.create({ title: 'Big 50%' })
  return { ...models, ann }
}

databaseTest('find gives undefined for whatever is not the id of a record', async (database) => {
  const { Book } = await shelf(database)
  assert.equal((await Book.find('1'))?.title, 'a_c')
  for (const id of [4, 'abc', '1abc', '01', '9'.repeat(25), '\0', undefined, null, { gt: 0 }, [1]]) {
    assert.equal(await Book.find(id), undefined)
  }
  assert.equal(await Book.find(1, { where: { available: false } }), undefined)
})

databaseTest('where takes values, lists, null, predicates and alternatives', async (database) => {
  const { Book, ann } = await shelf(database)
  const found = async (where) => titles(await Book.all({ where }))
  assert.deepEqual(await found({ author_id: ann.id }), ['a_c'])
  assert.deepEqual(await found({ pages: [100, 200] }), ['abc'])
  assert.deepEqual(await found({ pages: null }), ['Big 50%'])
  assert.deepEqual(await found({ pages: { gt: 50, lt: 200 } }), ['abc'])
  assert.deepEqual(await found({ author_id: { not_eq: null } }), ['a_c'])
  assert.deepEqual(await found([{ available: false }, { author_id: ann.id }]), ['a_c', 'abc'])
  assert.deepEqual(await found([]), [])
  assert.equal(await Book.count({ available: true }), 2)
  assert.equal((await Book.findBy({ available: true }, { order: 'title desc' }))?.title, 'Big 50%')
})

databaseTest('a condition without a value is an error, and never matches every row', async (database) => {
  const { Book } = await shelf(database)
  for (const where of [{ author_id: undefined }, { pages: {} }, { pages: { above: 1 } }, undefined, null]) {
    await assert.rejects(Book.findBy(where as never), { code: 'FST_MAGIC_INVALID_QUERY' })
  }
  await assert.rejects(Book.all({ where: { titel: 'x' } }), /no column "titel". Did you mean "title"\?/)
  await assert.rejects(Book.all({ order: 'title; drop table books' }), /is no order/)
  await assert.rejects(Book.all({ order: { title: 'desc' } as never }), /is no order/)
})

databaseTest('a search filters, sorts and pages in the database', async (database) => {
  const { Book } = await shelf(database)
  const found = async (q) => titles((await Book.search({ q })).records)
  assert.deepEqual(await found({ title_cont: 'A_C' }), ['a_c'])
  assert.deepEqual(await found({ title_cont: '%' }), ['Big 50%'])
  assert.deepEqual(await found({ available_eq: '0' }), ['abc'])
  assert.deepEqual(await found({ s: 'pages' }), ['abc', 'a_c', 'Big 50%'])
  assert.deepEqual(await found({ s: 'pages desc' }), ['a_c', 'abc', 'Big 50%'])
  const { records, total } = await Book.search({ page: '2', per_page: '2' })
  assert.deepEqual([titles(records), total], [['Big 50%'], 3])
})

databaseTest(
  'a filter or sort on a column that is not searchable never reaches the query',
  async (database) => {
    const { Book } = await shelf(database)
    database.queries.length = 0
    const { total } = await Book.search({
      q: { secret_eq: 'x', title_or_secret_cont: 'x', s: 'secret desc' },
    })
    assert.equal(total, 3)
    for (const query of database.queries) assert.doesNotMatch(query.split(' where ')[1] ?? '', /secret/)
  },
)

databaseTest('a search up to a day includes that whole day', async (database) => {
  const { Book } = await library(database)
  for (const moment of ['2025-03-09T23:59:59.999Z', '2025-03-10T00:00:00.000Z']) {
    await Book.create({ title: moment }, { set: { created_at: new Date(moment) } as never })
  }
  await database.db
    .insertInto('books')
    .values({ title: 'by SQL', created_at: '2025-03-10 00:00:01' })
    .execute()
  const { records } = await Book.search({ q: { created_at_lteq: '2025-03-09' } })
  assert.deepEqual(titles(records), ['2025-03-09T23:59:59.999Z'])
})

databaseTest('records that sort alike are each on exactly one page', async (database) => {
  const { Book } = await library(database)
  await database.db
    .insertInto('books')
    .values(Array.from({ length: 40 }, (_, index) => ({ title: `${index}`, pages: index % 2 })))
    .execute()
  const ids = new Set()
  for (let page = 1; page <= 8; page++) {
    for (const { id } of (await Book.search({ q: { s: 'pages desc' }, page, per_page: 5 })).records)
      ids.add(id)
  }
  assert.equal(ids.size, 40)
})

databaseTest('associations take one query each, for 10 records and for 100', async (database) => {
  const { Author, Book } = await library(database)
  await Book.transaction(async () => {
    for (let index = 0; index < 100; index++) {
      const author = await Author.create({ name: `Author ${index}` })
      const chapters = [{ heading: 'One', notes: [{ body: `Note ${index}` }] }]
      await Book.create({ title: `Book ${index}`, author_id: author.id, chapters })
    }
  })
  for (const limit of [10, 100]) {
    database.queries.length = 0
    const books = await Book.all({ limit, include: ['author', 'chapters', 'chapters.notes'] })
    assert.equal(database.queries.length, 4)
    assert.equal(books.length, limit)
    books.forEach((book, index) => {
      assert.equal(book.author?.name, `Author ${index}`)
      assert.equal(book.chapters[0]?.notes[0]?.body, `Note ${index}`)
    })
  }
})

databaseTest('reading an association that was not loaded says what to add', async (database) => {
  const { Book } = await shelf(database)
  const books = await Book.all()
  assert.throws(() => books[0]?.author, {
    code: 'FST_MAGIC_ASSOCIATION_NOT_LOADED',
    message: /include: \['author'\]/,
  })
  await Book.load(books, ['author', 'loans'])
  assert.deepEqual(
    books.map(({ author }) => author?.name ?? author),
    ['Ann', null, null],
  )
  assert.deepEqual(books[0]?.loans, [])
  // @ts-expect-error: the compiler knows the associations too
  await assert.rejects(Book.all({ include: ['autor'] }), /Did you mean "author"\?/)
})

databaseTest("a record's JSON has its id and the schema's fields", async (database) => {
  const { Book } = await shelf(database)
  const book = await Book.find(2, { include: ['author'] })
  const expected = { id: 2, title: 'abc', pages: 100, available: false, published_on: null, author_id: null }
  assert.deepEqual(JSON.parse(JSON.stringify(book)), expected)
})
