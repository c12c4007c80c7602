import assert from 'node:assert/strict'
import { createMongoAbility } from '@casl/ability'
import { caslAbility, defineRoutes, resourceController } from 'magic-resource'
import { form } from '../../support/app.js'
import { databaseTest } from '../../support/databases.js'
import { json, libraryApp, targets } from './library-app.js'

async function appWith(database, t, rules, setUp = (_models): object => ({})) {
  const authorize = async () => caslAbility(createMongoAbility(rules))
  const made = await libraryApp(database, t, (models) => ({ authorize, ...setUp(models) }))
  for (const n of [1, 2]) {
    await made.Author.create({ name: `Author ${n}` })
    await made.Book.create({ title: `Book ${n}`, author_id: n })
  }
  return made
}

const ownBooks = [
  { action: ['index', 'show'], subject: 'books' },
  { action: 'manage', subject: 'books', conditions: { author_id: 1 } },
]

databaseTest('every action answers 403 where nothing is allowed, and writes nothing', async (database, t) => {
  const { app, Book } = await appWith(database, t, [])
  const writes = [
    json('POST', '/books', {}),
    json('PATCH', '/books/1', { title: 'X' }),
    json('DELETE', '/books/1'),
  ]
  for (const request of ['/books', '/books.json', '/books/new', '/books/1', '/books/1/edit', ...writes]) {
    assert.equal((await app.inject(request)).statusCode, 403)
  }
  assert.equal(await Book.count({ title: { start: 'Book' } }), 2)
})

databaseTest(
  'a condition is asked of the saved record, and of the values of a new one',
  async (database, t) => {
    const { app, Book } = await appWith(database, t, [
      ...ownBooks,
      { action: 'create', subject: 'books', conditions: { pages: { $gt: 500 } }, inverted: true },
    ])
    const status = async (...request: Parameters<typeof json>) =>
      (await app.inject(json(...request))).statusCode
    assert.deepEqual(
      [await status('PATCH', '/books/1', { pages: 1 }), await status('PATCH', '/books/2', { author_id: 1 })],
      [200, 403],
    )
    assert.equal(await status('POST', '/books', { title: 'Long', pages: 900 }), 403)
    assert.equal(await status('POST', '/books', { title: 'Theirs', author_id: 2 }), 201)
    assert.deepEqual([await Book.count({ author_id: 1 }), await Book.count({ author_id: 2 })], [2, 1])
  },
)

databaseTest('the default views leave out links to what is forbidden', async (database, t) => {
  const { app } = await appWith(database, t, ownBooks)
  const links = async (url) => targets(await app.inject(url)).filter((target) => !target.includes('?'))
  assert.deepEqual(await links('/books'), [
    '/books/new',
    '/books/1',
    '/books/1/edit',
    'delete /books/1',
    '/books/2',
  ])
  assert.deepEqual(await links('/books/2'), ['/books'])
})

databaseTest('an added action is authorized like the others', async (database, t) => {
  const { app } = await appWith(database, t, ownBooks, ({ Book }) => ({
    routes: defineRoutes(({ resources, member, post }) =>
      resources('books', () => member(() => post('lend'))),
    ),
    controllers: { 'books::crud': resourceController(Book, { lend: () => 'lent' }) },
  }))
  assert.equal((await app.inject(form('/books/1/lend'))).body, 'lent')
  assert.equal((await app.inject(form('/books/2/lend'))).statusCode, 403)
})

databaseTest('a guest who may only create a child is sent to the page of its parent', async (database, t) => {
  const rules = [
    { action: 'show', subject: 'books::search' },
    { action: 'index', subject: 'books::crud' },
    { action: ['new', 'create'], subject: 'loans' },
  ]
  const { app } = await appWith(database, t, rules, ({ Book }) => ({
    routes: defineRoutes(({ resources }) => {
      resources('books', () => resources('loans'))
      resources('books', { context: 'search', path: 'catalog', as: 'catalog', only: ['show'] })
    }),
    controllers: { 'books::search': resourceController(Book) },
  }))
  assert.ok(targets(await app.inject('/catalog/2')).includes('/books/2/loans/new'))
  assert.equal(
    (await app.inject(form('/books/2/loans', { 'loan[reader]': 'Ann' }))).headers.location,
    '/catalog/2',
  )
})
