import assert from 'node:assert/strict'
import { test } from 'node:test'
import { CamelCasePlugin } from 'kysely'
import { defineModel, defineRoutes, resourceController } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { buildApp } from '../../support/app.js'
import { databaseTest, openSqlite, runSql } from '../../support/databases.js'
import { library } from '../models/library.js'
import { fillShelf, shelf, shelfApp } from '../models/shelf.js'

const linesOf = ({ body }) => body.slice(1).split('\r\n').slice(0, -1)

function serve(t, Model, options = {}, others = {}) {
  return buildApp(t, {
    routes: defineRoutes(({ resources }) => resources('entries', { only: ['index'] })),
    models: [Model],
    controllers: { 'entries::crud': resourceController(Model, { csv: true, ...options }), ...others },
  })
}

const numbersTo = (count) =>
  `with recursive n (i) as (select 1 union all select i + 1 from n where i < ${count})`

databaseTest(
  'an export has the key and every field, but no password and nothing hidden',
  async (database, t) => {
    const names = [...'abcdefg', 'body', 'password_digest', 'salary']
    await database.createTables({ entries: [...names, 'unlisted'].map((name) => `${name} text`).join(', ') })
    const row = Object.fromEntries([...names, 'unlisted'].map((name) => [name, `${name}!`]))
    await database.db.insertInto('entries').values(row).execute()
    const Entry = defineModel('entries', {
      schema: z.object(Object.fromEntries(names.map((name) => [name, z.string()]))),
      store: kyselyStore(database.db, 'entries'),
    })
    const fields = names.slice(0, -1)
    const whole = await serve(t, Entry, { fields, columns: ['b'] })
    assert.deepEqual(linesOf(await whole.inject('/entries.csv')), [
      'Id,A,B,C,D,E,F,G,Body',
      '1,a!,b!,c!,d!,e!,f!,g!,body!',
    ])
    const chosen = await serve(t, Entry, {
      fields,
      csv: { columns: ['g', 'salary', 'password_digest', 'a'] },
    })
    assert.deepEqual(linesOf(await chosen.inject('/entries.csv')), ['G,A', 'g!,a!'])
  },
)

databaseTest("an export has other records' names uncut, and lists of any length", async (database, t) => {
  const models = await shelf(database)
  await fillShelf(database.db, 1)
  const long = 'n'.repeat(90)
  await runSql(
    database.db,
    `update authors set name = '${long}'`,
    `insert into tags (name) ${numbersTo(10_001)} select 't' from n`,
    'insert into taggings (book_id, tag_id) select 1, id from tags where id > 1',
  )
  const columns = ['title', 'author', 'author.country.name', 'comments_count']
  const app = await shelfApp(t, models, {
    controllers: { 'books::crud': resourceController(models.Book, { csv: true, columns }) },
  })
  assert.deepEqual(linesOf(await app.inject('/books.csv')), [
    'Id,Title,Author,Tags,Author country name,Comments',
    `1,Book 1,${long},"Tag 1${', t'.repeat(10_001)}",Country 1,1`,
  ])
})

test('an export has nested rows as JSON', async (t) => {
  const { Book, Chapter, ...others } = await library(openSqlite(t))
  await Book.create({ title: 'Emma', chapters: [{ heading: 'One', words: 9, notes: [{ body: 'Hm' }] }] })
  const app = await buildApp(t, {
    routes: defineRoutes(({ resources }) => resources('books')),
    models: [Book, Chapter, ...Object.values(others)],
    controllers: {
      'books::crud': resourceController(Book, { csv: { columns: ['chapters'] } }),
      'chapters::crud': resourceController(Chapter, { fields: ['heading', 'notes', 'book_id'] }),
    },
  })
  const [, cell] = linesOf(await app.inject('/books.csv'))
  assert.deepEqual(JSON.parse(JSON.parse(cell.replaceAll('""', '\\"'))), [
    { id: 1, heading: 'One', notes: [{ id: 1, body: 'Hm' }] },
  ])
})

test('an export has both a key that refers to a record, and its name', async (t) => {
  const { db, createTables } = openSqlite(t)
  await createTables({ people: 'name text' })
  await runSql(
    db,
    'create table entries (person_id integer primary key, note text)',
    "insert into people values (7, 'Ann')",
    "insert into entries values (7, 'Hi')",
  )
  const Person = defineModel('people', {
    schema: z.object({ name: z.string() }),
    store: kyselyStore(db, 'people'),
  })
  const Entry = defineModel('entries', {
    schema: z.object({ person_id: z.int(), note: z.string() }),
    store: kyselyStore(db, 'entries'),
    primaryKey: 'person_id',
    belongsTo: { person: () => Person },
  })
  const app = await serve(t, Entry)
  assert.deepEqual(linesOf(await app.inject('/entries.csv')), ['person_id,Person,Note', '7,Ann,Hi'])
})

databaseTest(
  'an export has each row once while others write, and HEAD does not run it',
  async (database, t) => {
    const { db, createTables, queries } = database
    await createTables({ entries: 'sort_rank integer' })
    await runSql(db, `insert into entries (sort_rank) ${numbersTo(4500)} select i from n`)
    let writes: Promise<unknown> | undefined
    const writeMeanwhile = {
      transformQuery: ({ node }) => node,
      async transformResult({ result }) {
        if (Object.keys(result.rows[0] ?? {}).join() === 'id')
          writes ??= runSql(
            db,
            'delete from entries where id = 4005',
            'update entries set sort_rank = 4501 - sort_rank where id in (1, 4500)',
          )
        return result
      },
    }
    const Entry = defineModel('entries', {
      schema: z.object({ sortRank: z.int() }),
      store: kyselyStore(db.withPlugin(new CamelCasePlugin()).withPlugin(writeMeanwhile), 'entries'),
      order: 'sortRank',
    })
    const app = await serve(t, Entry)
    await Entry.count()
    queries.length = 0
    const head = await app.inject({ method: 'HEAD', url: '/entries.csv' })
    assert.deepEqual(
      [head.statusCode, head.headers['content-type'], queries],
      [200, 'text/csv; charset=utf-8', []],
    )

    const ids = linesOf(await app.inject('/entries.csv')).map((line) => Number.parseInt(line, 10))
    await writes
    const expected = Array.from({ length: 4500 }, (_, index) => index + 1).filter((id) => id !== 4005)
    assert.deepEqual(ids.slice(1), expected)
  },
)

databaseTest('a table without a key has each row once, in pages and in an export', async ({ db }, t) => {
  await runSql(
    db,
    'create table entries (kind text, extra json, amount integer)',
    `insert into entries (kind, amount) ${numbersTo(3000)} select 'k' || i % 3, i from n`,
  )
  const Entry = defineModel('entries', {
    schema: z.object({ amount: z.int(), kind: z.string() }),
    store: kyselyStore(db, 'entries'),
    primaryKey: [],
    order: 'kind',
  })
  const app = await serve(t, Entry, { perPage: 200 })
  const amounts = new Set()
  for (let page = 1; page <= 15; page++)
    for (const { amount } of (await app.inject(`/entries.json?page=${page}`)).json()) amounts.add(amount)
  const lines = linesOf(await app.inject('/entries.csv')).slice(1)
  assert.deepEqual([amounts.size, lines.length, new Set(lines).size], [3000, 3000, 3000])
})
