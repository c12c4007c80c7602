import assert from 'node:assert/strict'
import { defineRoutes, resourceController } from 'magic-resource'
import { databaseTest } from '../../support/databases.js'
import { openForm, pageForm } from '../../support/page-form.js'
import { fillShelf, shelf, shelfApp } from '../models/shelf.js'
import { json } from './library-app.js'

async function largeShelf(database, t, options = (_models) => ({})) {
  const models = await shelf(database)
  await fillShelf(database.db, 2000)
  return { ...models, app: await shelfApp(t, models, options(models)) }
}

databaseTest(
  'a form and an index with thousands of choices stay small, and the picker finds them',
  async (database, t) => {
    const { app } = await largeShelf(database, t)
    for (const url of ['/books/new', '/books/1999/edit', '/books?per_page=5&q[author_id_eq]=7'])
      assert.ok((await app.inject(url)).body.length < 30_000, url)
    assert.equal((await openForm(app, '/books/1999/edit')).values['book[author_id]'], '1999')
    const found = (await app.inject('/books/new?_choices=author_id&_text=author 123')).json()
    assert.deepEqual([found[0], found.length], [{ value: '123', label: 'Author 123' }, 12])
    assert.deepEqual((await app.inject('/books/new?_choices=author_id&_text=%25')).json(), [])
    assert.equal((await app.inject('/books/new?_choices=title')).statusCode, 404)
  },
)

databaseTest('the picker answers only those who may open the form', async (database, t) => {
  const { app } = await largeShelf(database, t, () => ({
    authorize: () => ({ can: (action) => action !== 'new' }),
  }))
  assert.equal((await app.inject('/books/new?_choices=author_id')).statusCode, 403)
})

databaseTest('a where in collections narrows the picker, and what can be saved', async (database, t) => {
  const collections = () => ({ author_id: { where: { id: { gt: 1000 } } } })
  const { app } = await largeShelf(database, t, ({ Book }) => ({
    controllers: { 'books::crud': resourceController(Book, { collections }) },
  }))
  assert.deepEqual((await app.inject('/books/new?_choices=author_id&_text=999')).json(), [
    { value: '1999', label: 'Author 1999' },
  ])
  assert.equal((await app.inject(json('POST', '/books', { title: 'T', author_id: 999 }))).statusCode, 422)
  assert.equal((await app.inject(json('POST', '/books', { title: 'T', author_id: 1999 }))).statusCode, 201)
})

databaseTest(
  'without JavaScript, a search shows its matches, or takes the one that it names',
  async (database, t) => {
    const { app, Book } = await largeShelf(database, t)
    const asked = await (await openForm(app, '/books/1/edit')).submit({ 'book[_find_author_id]': '771' })
    assert.match(asked.body, /Author 771/)
    assert.equal((await Book.find(1)).author_id, 1)
    const saved = await pageForm(app, asked.body).submit({
      'book[author_id]': '771',
      'book[_find_tag_ids]': 'Tag 5',
    })
    assert.equal(saved.statusCode, 303)
    const book = await Book.find(1, { include: ['tags'] })
    assert.deepEqual([book.author_id, book.tag_ids], [771, [1, 5]])
  },
)

const optionsIn = (html, name) => {
  const select = html.slice(html.indexOf(`name="${name}"`)).split('</select>')[0]
  return Array.from(select.matchAll(/<option value="[^"]+"[^>]*>([^<]*)/g), ([, label]) => label)
}
const rename = (db, id, name, country_id = id) =>
  db.updateTable('authors').set({ name, country_id }).where('id', '=', id).execute()

databaseTest('a typed name is saved only where it means one record', async (database, t) => {
  const { app, Book } = await largeShelf(database, t)
  for (const [id, name] of Object.entries({
    5: 'Zoë O’Neil',
    6: 'Twin',
    7: 'twin',
    8: 'Duran Duran',
    9: '10',
  }))
    await rename(database.db, id, name)
  async function save(text) {
    const answer = await (await openForm(app, '/books/1/edit')).submit({ 'book[_find_author_id]': text })
    return [answer.statusCode, (await Book.find(1)).author_id]
  }
  for (const text of ['Twin', 'Duran', 'Author', 'Nobody', '77'])
    assert.deepEqual(await save(text), [422, 1], text)
  for (const [text, id] of Object.entries({ " zoe  o'neil": 5, 10: 9, '#7': 7, 'author 2': 2 }))
    assert.deepEqual(await save(text), [303, id], text)
})

databaseTest('a model’s own save refuses text that was left in a picker', async (database, t) => {
  const { Book } = await largeShelf(database, t)
  const { errors } = await Book.save(await Book.find(1), { author_id: '1', _find_author_id: 'Author 2' })
  assert.equal(errors.author_id[0].code, 'choose_match')
})

databaseTest('a search says how many matches it leaves out', async (database, t) => {
  const { app } = await largeShelf(database, t)
  const answer = await app.inject('/books/new?_choices=author_id&_text=thor 19')
  const total = Array.from({ length: 2000 }, (_, n) => `${n + 1}`).filter((n) => n.includes('19')).length
  assert.deepEqual([answer.json().length, Number(answer.headers['x-total-count'])], [20, total])
  const page = await (await openForm(app, '/books/1/edit')).submit({ 'book[_find_author_id]': 'thor 19' })
  assert.match(page.body, new RegExp(`Showing 20 of ${total} matches`))
})

databaseTest('a filter takes a whole name, and lists nothing for other text', async (database, t) => {
  const { app } = await largeShelf(database, t)
  const titles = (html) => html.match(/>Book \d+</g)
  assert.deepEqual(titles((await app.inject('/books?q[_find_author_id_eq]=Author 77')).body), ['>Book 77<'])
  const { body } = await app.inject('/books?q[_find_author_id_eq]=thor 77')
  assert.equal(titles(body), null)
  assert.match(body, /must be chosen from the matches/)
  const { values } = pageForm(app, body)
  const query = new URLSearchParams({ ...values, 'q[author_id_eq]': '177' })
  assert.deepEqual(titles((await app.inject(`/books?${query}`)).body), ['>Book 177<'])
})

for (const count of [5, 400]) {
  databaseTest(
    `namesakes among ${count} choices are told apart by what the user may see`,
    async (database, t) => {
      const models = await shelf(database)
      await fillShelf(database.db, count)
      for (const [id, country] of [
        [2, 2],
        [3, 3],
        [4, 3],
      ])
        await rename(database.db, id, 'Twin', country)
      async function twins(options) {
        const app = await shelfApp(t, models, {
          routes: defineRoutes(({ resources }) =>
            ['books', 'comments', 'authors'].map((name) => resources(name)),
          ),
          controllers: { 'authors::crud': resourceController(models.Author, options) },
        })
        const { body } = await (await openForm(app, '/books/1/edit')).submit({
          'book[_find_author_id]': 'Twin',
        })
        const listed = optionsIn(body, 'book[author_id]').filter((label) => label.startsWith('Twin'))
        const found = count > 300 && (await app.inject('/books/new?_choices=author_id&_text=twin')).json()
        if (found)
          assert.deepEqual(
            found.map(({ label }) => label),
            listed,
          )
        return listed
      }
      assert.deepEqual(await twins({}), ['Twin (Country 2)', 'Twin (Country 3, #3)', 'Twin (Country 3, #4)'])
      for (const hiding of [{ fields: ['name'] }, { before: [() => {}] }])
        assert.deepEqual(await twins(hiding), ['Twin (#2)', 'Twin (#3)', 'Twin (#4)'])
    },
  )

  databaseTest(
    `a saved choice outside ${count} offered ones has its name, unless it is hidden`,
    async (database, t) => {
      const models = await shelf(database)
      await fillShelf(database.db, count)
      const collections = () => ({ author_id: { where: { id: { gt: 2 } } } })
      const app = await shelfApp(t, models, {
        routes: defineRoutes(({ resources }) =>
          ['books', 'comments', 'authors'].map((name) => resources(name)),
        ),
        controllers: {
          'books::crud': resourceController(models.Book, { collections }),
          'authors::crud': resourceController(models.Author, { scope: () => ({ id: { gt: 1 } }) }),
        },
      })
      assert.equal(optionsIn((await app.inject('/books/2/edit')).body, 'book[author_id]').at(-1), 'Author 2')
      const { body } = await app.inject('/books/1/edit')
      assert.doesNotMatch(body, /Author 1</)
      assert.equal((await pageForm(app, body).submit({ 'book[title]': 'New' })).statusCode, 303)
      assert.equal((await models.Book.find(1)).author_id, 1)
    },
  )
}

databaseTest('a select is ordered by name, unless the app gives an order', async (database, t) => {
  const models = await shelf(database)
  await fillShelf(database.db, 3)
  await rename(database.db, 1, 'Zed')
  async function names(options) {
    const app = await shelfApp(t, models, {
      controllers: { 'books::crud': resourceController(models.Book, options) },
    })
    return optionsIn((await app.inject('/books/new')).body, 'book[author_id]')
  }
  assert.deepEqual(await names({}), ['Author 2', 'Author 3', 'Zed'])
  const collections = () => ({ author_id: { where: {}, order: 'id desc' } })
  assert.deepEqual(await names({ collections }), ['Author 3', 'Author 2', 'Zed'])
})
