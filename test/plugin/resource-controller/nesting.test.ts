import assert from 'node:assert/strict'
import { defineModel, defineRoutes, resourceController } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { buildApp, form } from '../../support/app.js'
import { databaseTest } from '../../support/databases.js'
import { elements, text } from '../../support/html.js'
import { inputs, json, libraryApp, rowNames, targets } from './library-app.js'

async function twoBooks({ Author, Book, Loan }) {
  for (const n of [1, 2]) {
    await Author.create({ name: `Author ${n}` })
    await Book.create({ title: `Book ${n}`, author_id: n })
    await Loan.create({ reader: `Reader ${n}`, book_id: n })
  }
}

databaseTest("a nested route has only its parent's children", async (database, t) => {
  const { app, ...models } = await libraryApp(database, t)
  await twoBooks(models)
  assert.deepEqual(rowNames(await app.inject('/books/2/loans')), ['Reader 2'])
  const foreign = [
    json('GET', '/books/1/loans/2'),
    json('PATCH', '/books/1/loans/2', { reader: 'Eve' }),
    json('DELETE', '/books/1/loans/2'),
    json('GET', '/books/9/loans'),
    json('POST', '/books/abc/loans', { reader: 'Eve' }),
  ]
  for (const request of foreign) assert.equal((await app.inject(request)).statusCode, 404, request.url)
  assert.equal(await models.Loan.count({ reader: { start: 'Reader' } }), 2)
})

databaseTest('the path sets the parent, whatever the form says', async (database, t) => {
  const { app, ...models } = await libraryApp(database, t)
  await twoBooks(models)
  assert.doesNotMatch((await app.inject('/books/1/loans/new')).body, /book_id/)
  const created = await app.inject(form('/books/1/loans', { 'loan[reader]': 'Ann', 'loan[book_id]': '2' }))
  assert.equal(created.headers.location, '/books/1/loans/3')
  await app.inject(json('PATCH', '/books/1/loans/3', { book_id: 2 }))
  assert.equal(await models.Loan.count({ book_id: 1 }), 2)
})

databaseTest('each parent of a deep route must lie in the one before', async (database, t) => {
  const routes = defineRoutes(({ resources }) =>
    resources('authors', () => resources('books', { param: 'title' }, () => resources('loans'))),
  )
  const { app, ...models } = await libraryApp(database, t, () => ({ routes }))
  await twoBooks(models)
  assert.deepEqual(rowNames(await app.inject('/authors/1/books/Book%201/loans')), ['Reader 1'])
  assert.equal((await app.inject('/authors/2/books/Book%201/loans')).statusCode, 404)
})

databaseTest('shallow routes lead back to the parent, and do without one', async (database, t) => {
  const routes = defineRoutes(({ resources }) =>
    resources('authors', { shallow: true }, () => resources('books')),
  )
  const { app, ...models } = await libraryApp(database, t, () => ({ routes }))
  await twoBooks(models)
  await models.Book.create({ title: 'Anonymous' })
  await models.Book.create({ title: 'Other', author_id: 2 })
  assert.ok(targets(await app.inject('/authors/2')).includes('/authors/2/books'))
  assert.equal(
    (await app.inject(form('/books/4', { _method: 'delete' }))).headers.location,
    '/authors/2/books',
  )
  assert.equal((await app.inject('/books/3')).statusCode, 200)
  assert.equal((await app.inject(form('/books/3', { _method: 'delete' }))).headers.location, '/')
})

databaseTest(
  'a parent that nothing ties to the model is an error, until findParent and scope do',
  async (database, t) => {
    const routes = defineRoutes(({ resources }) =>
      resources('authors', () => {
        resources('loans')
        resources('loans', { context: 'lent', path: 'lent', as: 'lent', only: ['index'] })
      }),
    )
    const { app, ...models } = await libraryApp(database, t, ({ Author, Book, Loan }) => ({
      routes,
      controllers: {
        'loans::lent': resourceController(Loan, {
          findParent: ({ params }) => Author.find(params.author_id),
          scope: async ({ params }) => ({
            book_id: (await Book.all({ where: { author_id: Number(params.author_id) } })).map(({ id }) => id),
          }),
        }),
      },
    }))
    await twoBooks(models)
    assert.equal((await app.inject('/authors/1/loans.json')).json().code, 'FST_MAGIC_UNRELATED_PARENT')
    assert.deepEqual(rowNames(await app.inject('/authors/2/lent')), ['Reader 2'])
    assert.equal((await app.inject('/authors/9/lent')).statusCode, 404)
  },
)

databaseTest(
  'a parent without a model is matched by the column of its param',
  async ({ db, createTables }, t) => {
    await createTables({ notes: 'body text, shop_id integer' })
    const Note = defineModel('notes', {
      schema: z.object({ body: z.string() }),
      store: kyselyStore(db, 'notes'),
    })
    const app = await buildApp(t, {
      routes: defineRoutes(({ resources }) => resources('shops', { only: [] }, () => resources('notes'))),
      controllers: { 'notes::crud': resourceController(Note) },
    })
    assert.equal(
      (await app.inject(json('POST', '/shops/4/notes', { body: 'Hi' }))).headers.location,
      '/shops/4/notes/1',
    )
    assert.equal((await app.inject('/shops/5/notes/1')).statusCode, 404)
  },
)

databaseTest('a singular resource is the one child of its parent', async (database, t) => {
  const routes = defineRoutes(({ resources, resource }) => {
    resources('books', () => resource('loan'))
    resource('author')
  })
  const { app, ...models } = await libraryApp(database, t, () => ({ routes }))
  await twoBooks(models)
  assert.equal(inputs(await app.inject('/books/2/loan/edit'))['loan[reader]'], 'Reader 2')
  assert.equal((await app.inject(form('/books/2/loan', { _method: 'delete' }))).headers.location, '/books/2')
  assert.equal((await app.inject('/books/2/loan')).statusCode, 404)
  assert.equal(
    (await app.inject(form('/books/2/loan', { 'loan[reader]': 'Ann' }))).headers.location,
    '/books/2/loan',
  )
  assert.equal((await app.inject(form('/books/2/loan', { 'loan[reader]': 'Bob' }))).statusCode, 422)
  assert.equal(await models.Loan.count({ book_id: 2 }), 1)
  assert.equal((await app.inject('/author.json')).json().code, 'FST_MAGIC_UNKNOWN_SINGULAR')
})

databaseTest('a slug that no URL can carry is refused', async ({ db, createTables }, t) => {
  await createTables({ pages: 'slug text' })
  const Page = defineModel('pages', {
    schema: z.object({ slug: z.string().optional() }),
    store: kyselyStore(db, 'pages'),
  })
  const app = await buildApp(t, {
    routes: defineRoutes(({ resources }) => resources('pages', { param: 'slug' })),
    controllers: { 'pages::crud': resourceController(Page) },
  })
  const errors = async (...request) => (await app.inject(json(...request))).json().errors
  assert.deepEqual(await errors('POST', '/pages', {}), { slug: ['must be filled in'] })
  assert.deepEqual(await errors('POST', '/pages', { slug: 'x'.repeat(101) }), { slug: ['is not valid'] })
  assert.equal(await errors('POST', '/pages', { slug: 'a/b.ü' }), undefined)
  assert.deepEqual(await errors('PATCH', '/pages/a%2Fb%2E%C3%BC', { slug: '..' }), { slug: ['is not valid'] })
  assert.deepEqual(rowNames(await app.inject('/pages')), ['a/b.ü'])
  assert.deepEqual(rowNames(await app.inject('/pages?page=9')), ['a/b.ü'])
})

databaseTest(
  'a param of bytes or of a moment leads to its record, and to those below it',
  async (database, t) => {
    const { db, kind, createTables } = database
    const [bytes, moment] = kind === 'sqlite' ? ['blob', 'datetime'] : ['bytea', 'timestamptz']
    await createTables({
      devices: `name text, serial ${bytes} unique`,
      readings: `name text, taken_at ${moment}, device_serial ${bytes}`,
    })
    const Device = defineModel('devices', {
      schema: z.object({ name: z.string() }),
      store: kyselyStore(db, 'devices'),
    })
    const Reading = defineModel('readings', {
      schema: z.object({ name: z.string(), taken_at: z.date() }),
      store: kyselyStore(db, 'readings'),
      belongsTo: { device: { model: () => Device, foreignKey: 'device_serial', references: 'serial' } },
    })
    const serial = Buffer.from('ff00c3', 'hex')
    await kyselyStore(db, 'devices').insert({ name: 'Scale', serial })
    await kyselyStore(db, 'readings').insert({ name: 'First', taken_at: new Date(0), device_serial: serial })
    const app = await buildApp(t, {
      routes: defineRoutes(({ resources }) =>
        resources('devices', { param: 'serial' }, () => resources('readings', { param: 'taken_at' })),
      ),
      models: [Device, Reading],
      controllers: {
        'devices::crud': resourceController(Device),
        'readings::crud': resourceController(Reading),
      },
    })
    for (const [list, name, path] of [
      ['/devices', 'Scale', '/devices/ff00c3'],
      ['/devices/ff00c3/readings', 'First', '/devices/ff00c3/readings/1970-01-01T00:00:00%2E000Z'],
    ]) {
      assert.equal(elements((await app.inject(list)).body, 'a').find(({ text }) => text === name)?.href, path)
      assert.equal(text((await app.inject(path)).body, 'h1'), name)
    }
  },
)
