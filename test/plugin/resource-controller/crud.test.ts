import assert from 'node:assert/strict'
import { form } from '../../support/app.js'
import { databaseTest } from '../../support/databases.js'
import { follow, inputs, json, libraryApp, rowNames, texts } from './library-app.js'

databaseTest('a model and one line create, list, edit and delete a record', async (database, t) => {
  const { app, Book } = await libraryApp(database, t)
  assert.ok('book[title]' in inputs(await app.inject('/books/new')))

  const created = await app.inject(
    form('/books', { 'book[title]': 'Emma <b>', 'book[pages]': '1,200', 'book[secret]': 'x' }),
  )
  assert.deepEqual([created.statusCode, created.headers.location], [303, '/books/1'])
  const shown = await follow(app, created)
  assert.deepEqual(texts(shown, 'h1'), ['Emma <b>'])
  assert.ok(texts(shown, 'p').includes('Book was created.'))
  assert.deepEqual(await Book.count({ pages: 1200, secret: null }), 1)
  assert.deepEqual(rowNames(await app.inject('/books')), ['Emma <b>'])

  assert.equal(inputs(await app.inject('/books/1/edit'))['book[title]'], 'Emma <b>')
  const updated = await app.inject(form('/books/1', { _method: 'patch', 'book[title]': 'Persuasion' }))
  assert.ok(texts(await follow(app, updated), 'p').includes('Book was saved.'))
  assert.equal(await Book.count({ title: 'Persuasion', pages: 1200 }), 1)

  const deleted = await app.inject(form('/books/1', { _method: 'delete' }))
  assert.deepEqual([deleted.statusCode, deleted.headers.location], [303, '/books'])
  assert.deepEqual(texts(await follow(app, deleted), 'p'), ['Book was deleted.', 'Nothing here yet.'])
  assert.deepEqual(app.logs, [])
})

databaseTest('what is no id of a record is a 404', async (database, t) => {
  const { app, Book } = await libraryApp(database, t)
  await Book.create({ title: 'Emma' })
  for (const id of ['2', 'abc', '1x', '01', '-1', '9'.repeat(30)]) {
    assert.equal((await app.inject(`/books/${id}`)).statusCode, 404, id)
    assert.equal((await app.inject(json('DELETE', `/books/${id}`))).statusCode, 404, id)
  }
})

databaseTest('an invalid form is a 422 that keeps what was typed', async (database, t) => {
  const { app, Book } = await libraryApp(database, t)
  await Book.create({ title: 'Emma' })
  const typo = await app.inject(form('/books', { 'book[title]': 'Ivanhoe', 'book[pages]': '12abc' }))
  assert.equal(typo.statusCode, 422)
  assert.equal(inputs(typo)['book[pages]'], '12abc')

  const refused = [
    [{ 'book[title]': 'Emma' }, 'is already taken'],
    [{ 'book[title]': 'Ivanhoe', 'book[author_id]': '7' }, 'is not one of the choices'],
  ] as const
  for (const [fields, message] of refused) {
    const response = await app.inject(form('/books', fields))
    assert.equal(response.statusCode, 422)
    assert.ok(texts(response, 'p').includes(message), message)
  }
  assert.equal(await Book.count(), 1)
})

databaseTest(
  'a stale edit is a 409 that keeps what was typed, and can be sent again',
  async (database, t) => {
    const { app, Book } = await libraryApp(database, t)
    await Book.update(await Book.create({ title: 'Emma' }), { title: 'Theirs' })
    const send = (version) =>
      app.inject(form('/books/1', { _method: 'patch', 'book[title]': 'Mine', 'book[lock_version]': version }))
    const stale = await send('0')
    assert.equal(stale.statusCode, 409)
    assert.match(stale.body, /Someone else has changed this/)
    assert.equal(inputs(stale)['book[title]'], 'Mine')
    assert.equal((await send(inputs(stale)['book[lock_version]'])).statusCode, 303)
    assert.equal(await Book.count({ title: 'Mine' }), 1)
  },
)

databaseTest('a form saves its nested rows, and the page shows them', async (database, t) => {
  const { app } = await libraryApp(database, t)
  const rows = { 'book[chapters][0][heading]': 'One', 'book[chapters][0][notes][0][body]': 'Deep' }
  const shown = await follow(app, await app.inject(form('/books', { 'book[title]': 'Emma', ...rows })))
  assert.ok(['One', 'Deep'].every((value) => texts(shown, 'dd').includes(value)))
  assert.ok(texts(await app.inject('/books/1/edit'), 'textarea').includes('Deep'))
})

databaseTest('a record that others refer to stays, and the user is told why', async (database, t) => {
  const { app, Book, Loan } = await libraryApp(database, t)
  await Loan.create({ reader: 'Ann', book_id: (await Book.create({ title: 'Emma' })).id })
  const refused = await app.inject(form('/books/1', { _method: 'delete' }))
  assert.equal(refused.headers.location, '/books/1')
  assert.match((await follow(app, refused)).body, /role="alert">Book cannot be deleted/)
  assert.equal((await app.inject(json('DELETE', '/books/1'))).statusCode, 409)
})

databaseTest('the index searches, sorts and pages', async (database, t) => {
  const { app, Book } = await libraryApp(database, t)
  for (const [title, pages] of [
    ['Emma', 3],
    ['Ivanhoe', 1],
    ['Middlemarch', 2],
    ['Mary', 2],
  ])
    await Book.create({ title, pages })
  const titles = async (query) => rowNames(await app.inject(`/books?${query}`))
  assert.deepEqual(await titles('q[title_cont]=MA&q[s]=pages'), ['Middlemarch', 'Mary', 'Emma'])
  assert.deepEqual(await titles('per_page=3&page=2'), ['Mary'])
  assert.equal((await titles('q[secret_eq]=x&q[pages_gt]=abc&page=x')).length, 4)
  assert.ok(texts(await app.inject('/books?q[title_cont]=%25'), 'p').includes('Nothing matches this search.'))
})

databaseTest('an index takes as many queries for 100 rows as for 10', async (database, t) => {
  const { app, Author, Book } = await libraryApp(database, t)
  for (let n = 0; n < 100; n++) {
    const author = await Author.create({ name: `Author ${n}` })
    await Book.create({ title: `Book ${n}`, author_id: author.id, chapters: [{ heading: 'One' }] })
  }
  async function queriesOf(url, last) {
    const before = database.queries.length
    assert.ok((await app.inject(url)).body.includes(last))
    return database.queries.length - before
  }
  assert.deepEqual(
    [
      await queriesOf('/books?per_page=10', 'Author 9<'),
      await queriesOf('/books?per_page=100', 'Author 99<'),
    ],
    [3, 3],
  )
  assert.deepEqual(
    [
      await queriesOf('/books.json?per_page=10', 'Book 9'),
      await queriesOf('/books.json?per_page=100', 'Book 99'),
    ],
    [4, 4],
  )
})
