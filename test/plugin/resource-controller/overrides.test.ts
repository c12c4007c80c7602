import assert from 'node:assert/strict'
import { test } from 'node:test'
import { defineModel, defineRoutes, resourceController } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { buildApp, form } from '../../support/app.js'
import { databaseTest, openSqlite } from '../../support/databases.js'
import { library } from '../models/library.js'
import { inputs, json, libraryApp, rowNames, texts } from './library-app.js'

async function booksApp(
  database,
  t,
  controllerOf: (models: Awaited<ReturnType<typeof library>>) => object,
  options = {},
) {
  const made = await libraryApp(database, t, (models) => ({
    controllers: { 'books::crud': controllerOf(models) },
    ...options,
  }))
  for (const n of [1, 2]) {
    await made.Author.create({ name: `Author ${n}` })
    await made.Book.create({ title: `Book ${n}`, author_id: n })
  }
  return made
}

databaseTest('scope hides other rows, and writes its own values', async (database, t) => {
  const { app, Book } = await booksApp(database, t, ({ Book }) =>
    resourceController(Book, { scope: async () => ({ author_id: 2 }) }),
  )
  assert.deepEqual(rowNames(await app.inject('/books')), ['Book 2'])
  assert.equal((await app.inject(json('PATCH', '/books/1', { title: 'Mine' }))).statusCode, 404)
  await app.inject(json('POST', '/books', { title: 'New', author_id: 1 }))
  assert.equal(await Book.count({ author_id: 2 }), 2)
})

databaseTest('a scope and a parent on one column must both hold', async (database, t) => {
  const routes = defineRoutes(({ resources }) => resources('authors', () => resources('books')))
  const { app, Book } = await booksApp(
    database,
    t,
    ({ Book }) => resourceController(Book, { scope: () => ({ author_id: 2 }) }),
    { routes },
  )
  assert.deepEqual((await app.inject('/authors/1/books.json')).json(), [])
  assert.equal((await app.inject('/authors/2/books.json')).json().length, 1)
  assert.equal((await app.inject(json('POST', '/authors/1/books', { title: 'New' }))).statusCode, 422)
  assert.equal(await Book.count(), 2)
})

databaseTest('a record is not written out of a scope that lists several values', async (database, t) => {
  const { app, Author, Book } = await booksApp(database, t, ({ Book }) =>
    resourceController(Book, { scope: () => ({ author_id: [1, 2] }) }),
  )
  await Author.create({ name: 'Other' })
  assert.equal((await app.inject(json('POST', '/books', { title: 'New', author_id: 3 }))).statusCode, 422)
  assert.equal((await app.inject(json('PATCH', '/books/1', { author_id: 3 }))).statusCode, 422)
  assert.equal((await app.inject(json('PATCH', '/books/1', { author_id: 2 }))).statusCode, 200)
  assert.equal(await Book.count({ author_id: 3 }), 0)
})

databaseTest('what find gives must still lie in the scope', async (database, t) => {
  const { app } = await booksApp(database, t, ({ Book }) =>
    resourceController(Book, {
      scope: () => ({ author_id: 2 }),
      find: ({ params }) => Book.findBy({ title: `Book ${params.id}` }),
    }),
  )
  assert.deepEqual(
    [(await app.inject('/books/1')).statusCode, (await app.inject('/books/2')).statusCode],
    [404, 200],
  )
})

databaseTest('each step can be replaced alone', async (database, t) => {
  const done: string[] = []
  const { app, Book } = await booksApp(
    database,
    t,
    ({ Book }) =>
      resourceController(Book, {
        order: 'title desc',
        perPage: 1,
        include: ['loans'],
        build: () => Book.build({ pages: 100 }),
        assign: ({ r }) => ({ secret: r.action }),
        locals: () => ({ greeting: 'Hello' }),
        afterCommit: ({ r }) => done.push(`${r.action} ${r.resource.title}`),
        nextPath: ({ r }) => (r.action === 'create' ? r.pathTo('new') : undefined),
        serialize: (_request, book) => ({ name: book.title, loans: book.loans.length }),
      }),
    { views: { 'books/show': ({ greeting }) => greeting } },
  )
  assert.deepEqual((await app.inject('/books.json')).json(), [{ name: 'Book 2', loans: 0 }])
  assert.equal(inputs(await app.inject('/books/new'))['book[pages]'], '100')
  assert.equal((await app.inject(form('/books', { 'book[title]': 'New' }))).headers.location, '/books/new')
  assert.equal(await Book.count({ secret: 'create', pages: 100 }), 1)
  assert.match((await app.inject('/books/3')).body, /Hello/)
  assert.equal((await app.inject(form('/books', { 'book[title]': '' }))).statusCode, 422)
  assert.equal((await app.inject(form('/books/3', { _method: 'delete' }))).headers.location, '/books')
  assert.deepEqual(done, ['create New', 'destroy New'])
})

databaseTest('a select offers what collections gives, and nothing else is taken', async (database, t) => {
  const { app } = await booksApp(database, t, ({ Author, Book }) =>
    resourceController(Book, {
      collections: async () => ({ author_id: await Author.all({ where: { id: 2 } }) }),
    }),
  )
  assert.deepEqual(texts(await app.inject('/books/new'), 'option').filter(Boolean), ['Author 2'])
  const refused = await app.inject(json('PATCH', '/books/2', { author_id: 1 }))
  assert.deepEqual(refused.json().errors, { author_id: ['is not one of the choices'] })
  assert.equal((await app.inject(json('PATCH', '/books/1', { author_id: 1, pages: 3 }))).statusCode, 200)
})

databaseTest('added and replaced actions get their record, after the hooks', async (database, t) => {
  const routes = defineRoutes(({ resources, member, post }) =>
    resources('books', () => member(() => post('lend'))),
  )
  const { app } = await booksApp(
    database,
    t,
    ({ Book }) =>
      resourceController(Book, {
        before: [({ query }, reply) => (query.closed ? reply.code(401).send() : undefined)],
        show: ({ r }) => r.resource.title,
        lend: ({ r }) => Book.update(r.resource, { available: false }),
      }),
    { routes },
  )
  assert.equal((await app.inject('/books/2')).body, 'Book 2')
  assert.equal((await app.inject(json('POST', '/books/1/lend'))).json().available, false)
  assert.equal((await app.inject(json('POST', '/books/9/lend'))).statusCode, 404)
  assert.equal((await app.inject('/books/9?closed=1')).statusCode, 401)
})

databaseTest(
  'a profile writes only what is permitted, and shows no password',
  async ({ db, createTables }, t) => {
    await createTables({ users: 'name text, role text, password text, photo text, token text' })
    const User = defineModel('users', {
      schema: z.object({
        name: z.string(),
        role: z.enum(['agent', 'admin']),
        password: z.string().min(8),
        photo: z.file().optional(),
      }),
      store: kyselyStore(db, 'users'),
      beforeSave: ({ password, photo, ...values }) => ({
        ...values,
        password: password && `hash of ${password}`,
        photo: photo?.name,
      }),
    })
    await User.create(
      { name: 'Ann', role: 'agent', password: 'first secret' },
      { set: { token: 'a secret' } },
    )
    const app = await buildApp(t, {
      routes: defineRoutes(({ resource }) =>
        resource('profile', { controller: 'users', context: 'profile', only: ['show', 'edit', 'update'] }),
      ),
      controllers: {
        'users::profile': resourceController(User, {
          find: () => User.find(1),
          permit: ['name', 'password', 'photo'],
        }),
      },
    })
    assert.doesNotMatch((await app.inject('/profile/edit')).body, /user\[role\]/)

    const payload = new FormData()
    for (const [name, value] of Object.entries({
      name: 'Anne',
      role: 'admin',
      password: '',
      photo: new File(['x'], 'me.png'),
    })) {
      payload.append(`user[${name}]`, value)
    }
    assert.equal(
      (await app.inject({ method: 'PATCH', url: '/profile', payload })).headers.location,
      '/profile',
    )
    assert.equal(
      await User.count({ name: 'Anne', role: 'agent', password: 'hash of first secret', photo: 'me.png' }),
      1,
    )

    const invalid = form('/profile', { _method: 'patch', 'user[password]': 'secret' })
    for (const request of ['/profile', '/profile.json', '/profile/edit', invalid]) {
      const { body } = await app.inject(request)
      assert.ok(body.includes('Anne') && !body.includes('secret'))
    }
  },
)

test('a mistake in the overrides stops the boot, and says what to write', async (t) => {
  const { Book } = await library(openSqlite(t))
  // @ts-expect-error: no such field
  assert.throws(() => resourceController(Book, { permit: ['titel'] }), /Did you mean "title"/)
  // @ts-expect-error: no such option
  assert.throws(() => resourceController(Book, { includes: ['loans'] }), /Did you mean "include"/)
  // @ts-expect-error: a step is a function
  assert.throws(() => resourceController(Book, { scope: { id: 1 } }), /scope must be a function/)
  assert.throws(() => resourceController({} as never), /takes the result of defineModel/)
  const controllers = { 'books::crud': resourceController(Book, { scopes: () => ({}) }) }
  const routes = defineRoutes(({ resources }) => resources('books'))
  await assert.rejects(buildApp(t, { routes, controllers }), /"scopes" is no step.*Did you mean "scope"/)
})

test('a permitted field keeps the hints that its control sends along', async (t) => {
  const { db, createTables } = openSqlite(t)
  await createTables({ parcels: 'weight real, sent_on timestamp' })
  const schema = z.object({ weight: z.number(), sent_on: z.date() })
  const Parcel = defineModel('parcels', { schema, store: kyselyStore(db, 'parcels') })
  const parcel = await Parcel.create({ weight: 1.234, sent_on: new Date('2025-03-09T14:30Z') })
  const app = await buildApp(t, {
    defaultLocale: 'de',
    routes: defineRoutes(({ resources }) => resources('parcels')),
    controllers: { 'parcels::crud': resourceController(Parcel, { permit: ['weight', 'sent_on'] }) },
  })
  const untouched = inputs(await app.inject('/parcels/1/edit'))
  assert.equal((await app.inject(form('/parcels/1', untouched))).statusCode, 303)
  assert.deepEqual(await Parcel.find(1), parcel)
})
