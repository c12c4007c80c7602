import assert from 'node:assert/strict'
import { once } from 'node:events'
import { get } from 'node:http'
import { test } from 'node:test'
import { defineModel, defineRoutes, R, resourceController } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { buildApp, form, listen } from '../../support/app.js'
import { databaseTest, openSqlite, runSql } from '../../support/databases.js'
import { elements, text } from '../../support/html.js'
import { openForm, pageForm } from '../../support/page-form.js'
import { fillShelf, insertRows, shelf, shelfApp } from '../models/shelf.js'
import { follow, json, rowNames, targets, texts } from './library-app.js'

const routes = defineRoutes(({ resources, post }) => {
  resources('authors')
  resources('books', () => {
    post('bulk', { on: 'collection' })
    resources('comments')
  })
})

async function listApp(database, t, overrides = (_models) => ({}), options = {}, count = 4) {
  const models = await shelf(database)
  await fillShelf(database.db, count)
  const controllers = {
    'authors::crud': resourceController(models.Author),
    'books::crud': resourceController(models.Book, { bulkActions: [], ...overrides(models) }),
  }
  return { ...models, app: await shelfApp(t, models, { routes, controllers, ...options }) }
}

const linkTo = ({ body }, label) => elements(body, 'a').find(({ text }) => text.startsWith(label)).href

databaseTest('columns are field paths that sort, and a partial replaces a cell', async (database, t) => {
  const columns = ['title', 'author', 'author.country.name', 'comments_count']
  const views = { 'books/_cell_comments_count': ({ resource }) => <b>{resource.comments_count}!</b> }
  const { app } = await listApp(database, t, () => ({ columns }), { views })
  const page = await app.inject('/books')
  assert.deepEqual(texts(page, 'th').slice(0, 5), [
    'Title',
    'Author',
    'Author country name',
    'Comments',
    'Book 1',
  ])
  assert.deepEqual(texts(page, 'td').slice(1, 4), ['Author 1', 'Country 1', '1!'])
  const sorted = await app.inject(linkTo(await app.inject(linkTo(page, 'Author country')), 'Author country'))
  assert.deepEqual(rowNames(sorted), ['Book 4', 'Book 3', 'Book 2', 'Book 1'])
  assert.equal(elements(sorted.body, 'th')[2]['aria-sort'], 'descending')
  assert.deepEqual(rowNames(await app.inject('/books?q[any_cont]=tag 2 book')), ['Book 2'])
})

test('a misspelt column is an error, and a list item of the app keeps its list', async (t) => {
  const wrong = await listApp(openSqlite(t), t, () => ({ columns: ['author.nmae'] }))
  assert.match((await wrong.app.inject('/books')).json().message, /no field path. Did you mean "name"/)
  const { app } = await listApp(openSqlite(t), t, undefined, {
    views: { 'books/_list_item': () => <li>Own</li> },
  })
  assert.match((await app.inject('/books')).body, /<ul class="mr-panel mr-list"><li>Own/)
})

databaseTest('tabs have counts, and an edit or a delete leads back to the same page', async (database, t) => {
  const { app } = await listApp(database, t, () => ({
    tabs: { early: { id: { lt: 2 } }, late: { id: { gt: 1 } } },
  }))
  const first = await app.inject('/books')
  assert.deepEqual([rowNames(first), text(first.body, 'nav')], [['Book 1'], 'Early 1Late 3'])
  const url = '/books?page=2&per_page=2&tab=late'
  const page = await app.inject(url)
  assert.deepEqual(rowNames(page), ['Book 4'])
  assert.equal(
    (await (await openForm(app, linkTo(page, 'Edit'))).submit({ 'book[title]': 'New' })).headers.location,
    url,
  )
  const remove = targets(page)
    .find((each) => each.startsWith('delete'))
    .slice(7)
  assert.equal((await app.inject(form(remove, { _method: 'delete' }))).headers.location, url)
  assert.equal(
    (await app.inject(form('/books/3?_return=//other.example', { _method: 'delete' }))).headers.location,
    '/books',
  )
  assert.equal((await app.inject('/books?tab=none')).statusCode, 404)
  assert.equal((await app.inject('/books.json')).json().length, 2)
})

test('a page past the last one shows the last, except in JSON', async (t) => {
  const database = openSqlite(t)
  const { app } = await listApp(database, t, () => ({ perPage: 3 }))
  assert.deepEqual(rowNames(await app.inject('/books?page=9')), ['Book 4'])
  const deleted = await app.inject(form('/books/4?_return=/books?page=2', { _method: 'delete' }))
  assert.deepEqual(rowNames(await follow(app, deleted)), ['Book 1', 'Book 2', 'Book 3'])
  assert.deepEqual((await app.inject('/books.json?page=2')).json(), [])
  await insertRows(database.db, 'comments', 10, (n) => ({ body: `More ${n}`, book_id: 1 }))
  assert.deepEqual(rowNames(await app.inject('/books/1?comments_page=3')), ['More 10'])
})

for (const foreignKey of ['ArtistId', 'artist_id', 'played_by']) {
  test(`the foreign key ${foreignKey} at the end of a searchable path is filtered by a choice`, async (t) => {
    const { db, createTables } = openSqlite(t)
    await createTables({
      artists: 'name text',
      albums: `${foreignKey} integer`,
      tracks: 'name text, album_id integer',
    })
    await insertRows(db, 'artists', 3, (n) => ({ name: `Artist ${n}` }))
    await insertRows(db, 'albums', 2, (n) => ({ [foreignKey]: n }))
    await insertRows(db, 'tracks', 2, (n) => ({ name: `Track ${n}`, album_id: n }))
    const model = (name, fields, options = {}) =>
      defineModel(name, { schema: z.object(fields), store: kyselyStore(db, name), ...options })
    const Artist = model('artists', { name: z.string() })
    const Album = model(
      'albums',
      { [foreignKey]: z.int() },
      { belongsTo: { artist: { model: () => Artist, foreignKey } } },
    )
    const Track = model(
      'tracks',
      { name: z.string() },
      { searchable: [`album.${foreignKey}`], belongsTo: { album: () => Album } },
    )
    const app = await buildApp(t, {
      routes: defineRoutes(({ resources }) => resources('tracks')),
      models: [Artist, Album, Track],
      controllers: {
        'tracks::crud': resourceController(Track),
        'artists::crud': resourceController(Artist, { scope: () => ({ id: { lt: 3 } }) }),
      },
    })
    const page = await app.inject(`/tracks?q[album_${foreignKey}_eq]=2`)
    assert.deepEqual(texts(page, 'option').filter(Boolean), ['Artist 1', 'Artist 2'])
    assert.deepEqual(rowNames(page), ['Track 2'])
  })
}

databaseTest(
  'a bulk action asks with the number, leaves out what is forbidden, and says what happened',
  async (database, t) => {
    const authorize = () => ({ can: (action, book) => action !== 'destroy' || book.id !== 2 })
    const { app, Book } = await listApp(
      database,
      t,
      () => ({ bulkActions: ['destroy'], scope: () => ({ id: { lt: 4 } }) }),
      { authorize },
    )
    const order = [['do', 'destroy'], ...[1, 2, 3, 4].map((id) => ['ids[]', id])]
    const asked = await app.inject(form('/books/bulk', order))
    assert.equal(text(asked.body, 'h1'), 'Delete: 2 entries?')
    assert.equal((await app.inject(form('/books/bulk', [...order, ['count', 1]]))).statusCode, 409)
    assert.equal(await Book.count(), 4)
    const done = await follow(app, await pageForm(app, asked.body).submit())
    assert.match(text(done.body), /Delete: done for 2 entries.Left out, as not allowed: 1 entry./)
    assert.deepEqual(
      (await Book.all()).map(({ id }) => id),
      [2, 4],
    )
  },
)

databaseTest('a bulk action on all that match runs as one transaction', async (database, t) => {
  const { app, Book } = await listApp(database, t, ({ Book }) => ({
    bulkActions: [
      { rename: (_request, book) => Book.update(book, { title: book.id === 4 ? '' : 'Renamed' }) },
    ],
  }))
  const rename = (query) => app.inject(json('POST', `/books/bulk?${query}`, { do: 'rename', all: true }))
  assert.match((await rename('')).body, /Nothing was changed.*Book 4/)
  assert.equal((await rename('q[comments_count_eq]=many')).statusCode, 400)
  assert.equal(await Book.count({ title: 'Renamed' }), 0)
  assert.deepEqual((await rename('q[author_id_in][]=1&q[author_id_in][]=3')).json(), { count: 2, skipped: 0 })
  assert.equal((await app.inject(json('POST', '/books/bulk', { do: 'destroy', all: true }))).statusCode, 400)
})

test('a bulk action that would go round a hook or an action stops the boot', async (t) => {
  const boot = (more) => listApp(openSqlite(t), t, () => ({ bulkActions: ['destroy'], ...more }))
  await assert.rejects(boot({ before: [{ only: ['destroy'], run() {} }] }), /would go round it/)
  await assert.rejects(boot({ destroy() {} }), /destroy of its own/)
})

databaseTest(
  'CSV has every matching row in order, with text as text and numbers as numbers',
  async ({ db, createTables }, t) => {
    await createTables({ entries: 'name text, amount integer, price text, due_at timestamptz, secret text' })
    const schema = z.object({
      name: z.string(),
      amount: z.int(),
      price: z.string().meta({ format: 'decimal' }),
      due_at: z.date(),
      secret: z.string(),
    })
    const Entry = defineModel('entries', {
      schema,
      store: kyselyStore(db, 'entries'),
      searchable: ['name', 'amount'],
    })
    await insertRows(db, 'entries', 1200, (n) => ({
      name: n === 1 ? '=1+1' : n === 2 ? 'Zoë, "Z"\nx' : '-5',
      amount: -n,
      price: '-1.50',
      due_at: '2025-07-01T22:30:00.000Z',
      secret: 's',
    }))
    const controller = resourceController(Entry, { csv: true, fields: ['name', 'amount', 'price', 'due_at'] })
    const app = await buildApp(t, {
      routes: defineRoutes(({ resources }) => resources('entries')),
      models: [Entry],
      controllers: { 'entries::crud': controller },
      timeZone: 'Europe/Berlin',
    })
    const { body, headers } = await app.inject(
      linkTo(await app.inject('/entries?q[s]=amount desc&q[amount_gt]=-1101&page=2'), 'Download'),
    )
    const lines = body.split('\r\n')
    assert.deepEqual(lines.slice(0, 4), [
      '\uFEFFId,Name,Amount,Price,Due at (Europe/Berlin)',
      "1,'=1+1,-1,-1.50,2025-07-02 00:30:00",
      '2,"Zoë, ""Z""\nx",-2,-1.50,2025-07-02 00:30:00',
      "3,'-5,-3,-1.50,2025-07-02 00:30:00",
    ])
    assert.deepEqual(
      [lines.length, lines.at(-2).split(',')[2], headers['content-type']],
      [1102, '-1100', 'text/csv; charset=utf-8'],
    )
  },
)

test('a download that stalls reads no further, and holds up no other request', async (t) => {
  const database = openSqlite(t)
  const { app } = await listApp(database, t, () => ({ csv: true, columns: ['title'] }))
  await runSql(
    database.db,
    "insert into books (title) with recursive n (i) as (select 1 union all select i + 1 from n where i < 40000) select printf('%.1000c', 'x') from n",
  )
  const [response] = await once(get(`${await listen(app)}/books.csv`), 'response')
  t.after(() => response.destroy())
  assert.equal((await app.inject(json('POST', '/books', { title: 'Meanwhile' }))).statusCode, 201)
  assert.ok(database.queries.filter((query) => query.includes('json_each')).length < 40)
})

databaseTest(
  'a show page lists related records a page at a time, with a link to add one',
  async (database, t) => {
    const { app } = await listApp(database, t)
    await insertRows(database.db, 'comments', 11, (n) => ({ body: `More ${n}`, book_id: 1 }))
    const book = await app.inject('/books/1')
    assert.deepEqual([text(book.body, 'h2'), rowNames(book).length], ['Comments 12', 10])
    assert.deepEqual(rowNames(await app.inject(linkTo(book, 'Next'))), ['More 10', 'More 11'])
    const added = await openForm(app, linkTo(await app.inject('/authors/2'), 'New book'))
    assert.equal(added.values['book[author_id]'], '2')
    assert.equal((await added.submit({ 'book[title]': 'Second' })).headers.location, '/authors/2')
  },
)

databaseTest("a child's form comes back to its parent's page, with its errors", async (database, t) => {
  const Show = ({ resource, related }) => (
    <>
      <h1>{resource.title}</h1>
      {[...related].map((list) => (
        <R.Render view="related" list={list} />
      ))}
      <R.FormFor of="comments" to="comments#create" stay>
        {(f) => <f.Input name="body" />}
      </R.FormFor>
    </>
  )
  const { app } = await listApp(database, t, undefined, { views: { 'books/show': Show } })
  const refused = await (await openForm(app, '/books/2')).submit()
  assert.equal(refused.statusCode, 422)
  assert.match(text(refused.body), /Book 2.*Comment 2.*must be filled in/)
  const saved = await pageForm(app, refused.body).submit({ 'comment[body]': 'Fine' })
  assert.deepEqual(rowNames(await follow(app, saved)), ['Comment 2', 'Fine'])
})

test('menu entries of singular resources say what they lead to', async (t) => {
  const routes = defineRoutes(({ resource }) => {
    resource('profile', { controller: 'users', only: ['show', 'edit', 'destroy'] })
    resource('session', { only: ['new', 'destroy'] })
  })
  const act = { destroy: () => '', edit: () => '', new: () => '' }
  const navigation = ['users#show', 'users#edit', 'users#destroy', 'sessions#new', 'sessions#destroy']
  const app = await buildApp(t, {
    routes,
    navigation,
    controllers: { 'users::crud': act, 'sessions::crud': act },
    views: { 'users/show': () => null },
  })
  assert.deepEqual(texts(await app.inject('/profile'), 'li'), [
    'Profile',
    'Edit profile',
    'Delete profile',
    'Sign in',
    'Sign out',
  ])
})
