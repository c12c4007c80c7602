import assert from 'node:assert/strict'
import { test } from 'node:test'
import { Eta } from 'eta'
import handlebars from 'handlebars'
import { defineController, R, resourceController } from 'magic-resource'
import { useId } from 'preact/hooks'
import { databaseTest, openSqlite } from '../../support/databases.js'
import { folderWith } from '../../support/files.js'
import { elements, text, unstamped } from '../../support/html.js'
import { fillShelf, insertRows, shelf, shelfApp } from './shelf.js'

const Deep = ({ resources }) => (
  <ul>
    {resources.map(({ book }) => (
      <li>{[book.author.country.name, book.tags, book.comments_count].join('/')}</li>
    ))}
  </ul>
)

async function filled(database, count = 3) {
  const models = await shelf(database)
  await fillShelf(database.db, count)
  return models
}

async function queriesOf({ queries }, work) {
  queries.length = 0
  await work()
  return queries.length
}

databaseTest(
  '10 and 100 rows take as many queries, three associations deep, cold and warm',
  async (database, t) => {
    const models = await filled(database, 100)
    for (const model of Object.values(models)) await model.findBy({})
    const counts = []
    for (const size of [10, 100]) {
      const app = await shelfApp(t, models, { views: { 'comments/index': Deep } })
      const bodies = []
      const open = async () => bodies.push((await app.inject(`/comments?per_page=${size}`)).body)
      counts.push(await queriesOf(database, open), await queriesOf(database, open))
      assert.equal(bodies[0], bodies[1])
      assert.equal(elements(bodies[0], 'li').at(-1).text, `Country ${size}/Tag ${size}/1`)
    }
    assert.deepEqual(counts, [8, 8, 8, 8])
  },
)

test('a warm page renders once, and what its view stops reading is forgotten', async (t) => {
  const database = openSqlite(t)
  const models = await filled(database)
  const state = { renders: 0, actions: 0, reads: true }
  const controller = defineController({
    async index({ r }) {
      state.actions++
      r.resources = await models.Book.all()
    },
  })
  const Index = ({ resources }) => {
    state.renders++
    return <p>{state.reads && resources.map((book) => book.author.name).join()}</p>
  }
  const app = await shelfApp(t, models, {
    controllers: { 'books::crud': { ...resourceController(models.Book), before: [], ...controller } },
    views: { 'books/index': Index },
  })
  assert.equal(text((await app.inject('/books')).body, 'p'), 'Author 1,Author 2,Author 3')
  await app.inject('/books')
  assert.deepEqual([state.renders, state.actions], [3, 2])
  state.reads = false
  const counts = []
  for (let round = 0; round < 4; round++) counts.push(await queriesOf(database, () => app.inject('/books')))
  assert.deepEqual(counts, [2, 2, 2, 1])
})

test('flashes, ids and content are the same cold and warm, also where a view catches errors', async (t) => {
  const models = await filled(openSqlite(t))
  function Show({ r, resource }) {
    r.flash('notice', 'Once')
    const id = useId()
    let name = 'unknown'
    try {
      name = resource.author.country.name
    } catch {}
    return (
      <>
        <R.FormFor to="update">{(f) => <f.Input name="title" />}</R.FormFor>
        <b id={id}>{name}</b>
      </>
    )
  }
  const app = await shelfApp(t, models, { views: { 'books/show': Show } })
  const [cold, warm] = [(await app.inject('/books/2')).body, (await app.inject('/books/2')).body]
  assert.equal(unstamped(cold), unstamped(warm))
  assert.equal(text(cold, 'b'), 'Country 2')
  assert.equal(cold.match(/Once/g).length, 1)
})

test('fragments and serialize load what they read', async (t) => {
  const models = await filled(openSqlite(t))
  const Country = ({ book }) => <i>{book.author.country.name}</i>
  const controller = resourceController(models.Book, {
    show: ({ r }) => <Country book={r.resource} />,
    async serialize(_request, book) {
      await Promise.resolve()
      return book.comments.map(String)
    },
  })
  const app = await shelfApp(t, models, { controllers: { 'books::crud': controller } })
  assert.equal((await app.inject('/books/3')).body, '<i>Country 3</i>')
  assert.deepEqual((await app.inject('/books.json')).json(), [['Comment 1'], ['Comment 2'], ['Comment 3']])
})

for (const [extension, engine, source] of [
  ['eta', { eta: new Eta() }, '<p><%= it.resource.author.country.name %></p>'],
  ['hbs', { handlebars }, '<p>{{resource.author.country.name}}</p>'],
]) {
  test(`a template in .${extension} loads what it reads`, async (t) => {
    const models = await filled(openSqlite(t))
    const root = folderWith(t, { [`app/views/books/show.${extension}`]: source })
    const app = await shelfApp(t, models, { root, templates: { engine } })
    for (const id of [1, 2]) assert.equal(text((await app.inject(`/books/${id}`)).body, 'p'), `Country ${id}`)
  })
}

test('the log gives the include that was learnt', async (t) => {
  const lines = []
  const logger = { level: 'info', stream: { write: (line) => lines.push(JSON.parse(line).msg) } }
  const app = await shelfApp(
    t,
    await filled(openSqlite(t)),
    { views: { 'comments/index': Deep } },
    { server: { logger } },
  )
  await app.inject('/comments')
  assert.match(lines.join('\n'), /has learnt to load comments with include: \[.*'book.author.country'/)
})

test('without autoPreload, and outside views, reading what is not loaded throws', async (t) => {
  const models = await filled(openSqlite(t))
  const app = await shelfApp(t, models, { autoPreload: false, views: { 'comments/index': Deep } })
  assert.equal((await app.inject('/comments')).json().code, 'FST_MAGIC_ASSOCIATION_NOT_LOADED')
  const book = await models.Book.find(1)
  assert.throws(() => book.author, { code: 'FST_MAGIC_ASSOCIATION_NOT_LOADED' })
})

test('a load past the limit is an error that says what to do', async (t) => {
  const database = openSqlite(t)
  const models = await filled(database)
  await insertRows(database.db, 'comments', 10_000, () => ({ body: 'More', book_id: 1 }))
  const app = await shelfApp(t, models, {
    views: { 'books/show': ({ resource }) => <p>{resource.comments.length}</p> },
  })
  assert.match((await app.inject('/books/1')).json().message, /more than 10000 rows.*a page at a time/)
  assert.equal(text((await app.inject('/books/2')).body, 'p'), '1')
})
