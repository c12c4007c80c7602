import assert from 'node:assert/strict'
import { test } from 'node:test'
import { defineController, defineModel, defineRoutes, resourceController } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { resourceTests, testBrowser } from 'magic-resource/testing'
import { z } from 'zod'
import { buildApp } from '../../support/app.js'
import { databaseTest, openSqlite } from '../../support/databases.js'
import { rules } from '../../support/shop.js'
import { helpDesk } from '../access/help-desk.js'
import { fillShelf, shelf, shelfApp } from '../models/shelf.js'

async function outcomes(build, options = undefined) {
  const sorted = { passed: [], skipped: [], failed: [] }
  for (const { name, skip, run } of await resourceTests(build, options)) {
    const error = await run().catch((thrown) => thrown)
    assert.ok(!skip || error)
    sorted[skip ? 'skipped' : error ? 'failed' : 'passed'].push(
      skip ? `${name}: ${skip}` : (error?.message ?? name),
    )
  }
  return sorted
}

async function booksApp(t, fault = (_Book) => ({}), fields = {}) {
  const { db, createTables } = openSqlite(t)
  await createTables({ books: 'title text not null, pages integer, note text' })
  const Book = defineModel('books', {
    schema: z.object({ title: z.string().min(1), pages: z.int().min(1), ...fields }),
    store: kyselyStore(db, 'books'),
  })
  const { overrides, ...options } = fault(Book)
  return buildApp(t, {
    routes: defineRoutes(({ resources }) => resources('books')),
    models: [Book],
    controllers: { 'books::crud': resourceController(Book, overrides) },
    ...options,
  })
}

test('a sound resource passes every check that can be made', async (t) => {
  const { passed, skipped, failed } = await outcomes(() => booksApp(t))
  assert.deepEqual([passed.length, failed], [10, []])
  assert.match(skipped.join('\n'), /forbids is refused: the app has no option authorize/)
})

databaseTest("records are made with their parents, inside the user's rules", async (database, t) => {
  const { passed, failed } = await outcomes(async () => (await helpDesk(database, t)).app)
  assert.deepEqual(
    failed.filter((message) => !message.startsWith('files::')),
    [],
  )
  assert.equal(passed.filter((name) => name.startsWith('tickets::')).length, 10)
})

async function eventsApp(t, options = {}) {
  const { db, createTables } = openSqlite(t)
  await createTables({
    events: 'title text not null',
    talks: 'title text not null, event_id integer not null references events (id) on delete cascade',
  })
  const title = z.string().min(1)
  const Event = defineModel('events', {
    schema: z.object({ title, talks: z.array(z.object({ id: z.int().optional(), title })) }),
    store: kyselyStore(db, 'events'),
    hasMany: { talks: () => Talk },
  })
  const Talk = defineModel('talks', {
    schema: z.object({ title, event_id: z.int() }),
    store: kyselyStore(db, 'talks'),
    belongsTo: { event: () => Event },
  })
  return buildApp(t, {
    routes: defineRoutes(({ resources }) => resources('events', () => resources('talks'))),
    models: [Event, Talk],
    controllers: { 'events::crud': resourceController(Event), 'talks::crud': resourceController(Talk) },
    ...options,
  })
}

test('a delete that takes other rows along is confirmed', async (t) => {
  const { passed, failed } = await outcomes(() => eventsApp(t))
  assert.deepEqual(failed, [])
  assert.ok(passed.includes('events::crud in en: its button deletes a record'))
})

test('a form is checked for a user who may send it, but never see the record', async (t) => {
  const authorize = rules((can) => {
    can('show', 'events')
    can(['new', 'create'], 'talks')
  })
  const { passed, skipped, failed } = await outcomes(() => eventsApp(t, { authorize }))
  assert.deepEqual(failed, [])
  for (const check of ['its pages render', 'its form creates', 'JSON creates', 'invalid input'])
    assert.match(passed.join('\n'), new RegExp(`talks::crud in en: ${check}`), skipped.join('\n'))
  assert.doesNotMatch(skipped.join('\n'), /Give values/)
})

test('a user who may do nothing is refused everywhere, and no skip asks for values', async (t) => {
  const { passed, skipped, failed } = await outcomes(() => eventsApp(t, { authorize: rules(() => {}) }))
  assert.deepEqual([passed.length, failed], [2, []])
  assert.doesNotMatch(skipped.join('\n'), /give values/i)
})

const redirect = ({ r }) => r.redirectTo('index')
const faults = {
  'a page that fails': [
    () => ({ views: { 'books/show': ({ resource }) => resource.missing.name } }),
    /pages render.*\/books\/\d+, which answers 500/,
  ],
  'a dead link': [
    () => ({ views: { 'books/_list_item': () => <a href="/nowhere">x</a> } }),
    /links to \/nowhere, which answers 404/,
  ],
  'a form without a required field': [
    () => ({ views: { 'books/_form_attrs': ({ f }) => <f.Input name="title" /> } }),
    /creates a record: POST \/books answered 422.*Pages must be filled in/,
  ],
  'an update that saves nothing': [
    () => ({ overrides: { update: redirect } }),
    /changes a record.*changed nothing/,
  ],
  'a delete that deletes nothing': [
    () => ({ overrides: { destroy: redirect } }),
    /deletes a record.*still there/,
  ],
  'JSON that fails': [
    () => ({ overrides: { serialize: (_, book) => book.missing.name } }),
    /POST \/books, as JSON, answered 500/,
  ],
  'input that nothing checks': [
    () => ({ overrides: { update: redirect } }),
    /gets 422.*nonsense for pages answered 303/,
  ],
  'a record for any id': [
    (Book) => ({ overrides: { find: () => Book.findBy({}) } }),
    /gets 404: GET \/books\/2000000000\S* answered 200/,
  ],
  'a save that always writes': [
    () => ({ overrides: { assign: ({ r }) => ({ note: `${r.resource.note}!` }) } }),
    /untouched, has changed note/,
  ],
  'markup that is not escaped': [
    () => ({
      views: { 'books/_view': ({ resource }) => <p dangerouslySetInnerHTML={{ __html: resource.title }} /> },
    }),
    /markup stays text: GET \/books\/\d+ has/,
  ],
  'a query for each row': [
    (Book) => ({
      overrides: {
        locals: async ({ r }) => ({
          all: await Promise.all((r.resources ?? []).map(({ id }) => Book.find(id))),
        }),
      },
    }),
    /takes 4 queries for 2 rows, and 12 for 10/,
  ],
  'a hook that writes before the ability is asked': [
    (Book) => ({
      authorize: () => ({ can: (action) => action !== 'destroy' }),
      routes: defineRoutes(({ resources }) => resources('books', { only: 'destroy' })),
      controllers: {
        'books::crud': defineController({
          before: [async ({ params }) => Book.destroy(await Book.find(params.id))],
          destroy: (_, reply) => reply.redirect('/'),
        }),
      },
    }),
    /forbids is refused: DELETE \/books\/\d+ has written to books/,
  ],
}

for (const [name, [fault, message]] of Object.entries(faults)) {
  test(`it catches ${name}`, async (t) => {
    assert.match((await outcomes(() => booksApp(t, fault))).failed.join('\n'), message)
  })
}

test('a schema that is too particular is skipped with the reason, until the app gives values', async (t) => {
  const build = () => booksApp(t, undefined, { note: z.string().regex(/^N\d+$/) })
  const { passed, skipped, failed } = await outcomes(build)
  assert.deepEqual([passed, failed], [[], []])
  assert.match(skipped[0], /no record of books can be made \(note .*\). Give values.books/)
  assert.equal((await outcomes(build, { values: { books: (n) => ({ note: `N${n}` }) } })).passed.length, 10)
})

test('testBrowser fills a form by names and labels, keeps cookies, and says what a form lacks', async (t) => {
  const database = openSqlite(t)
  const models = await shelf(database)
  await fillShelf(database.db, 2)
  const form = await testBrowser(await shelfApp(t, models)).open('/books/new')
  await assert.rejects(form.submit({ titel: 'Emma' }), /no field "titel". Did you mean "title"/)
  await assert.rejects(form.submit({ author_id: 'Nobody' }), /no choice of author_id/)
  const book = await form.submit({ title: 'Emma', author_id: 'Author 2', tag_ids: [1, 'Tag 2'] })
  assert.deepEqual([book.url, book.status, book.redirects], ['/books/3', 200, [303]])
  assert.match(book.text, /Book was created.*Emma.*Author 2.*Tag 1Tag 2/)
  assert.match((await book.click('Delete')).text, /Book was deleted/)
})
