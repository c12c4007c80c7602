import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { test } from 'node:test'
import { defineModel } from 'magic-resource'
import { createIndexes, kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { databaseTest, openSqlite, runSql } from '../../support/databases.js'

const types = {
  title: 'string',
  subtitle: 'string',
  pages: 'integer',
  price: 'decimal',
  sold_at: 'datetime',
  printed_on: 'date',
  in_stock: 'boolean',
} as const

async function books({ db, kind, createTables, compiled, planOf }) {
  const isSqlite = kind === 'sqlite'
  await createTables({
    authors: 'name text not null',
    books: `title text not null, subtitle text, pages integer, price ${isSqlite ? 'text' : 'numeric'},
      sold_at ${isSqlite ? 'datetime' : 'timestamptz'}, printed_on date, in_stock boolean, author_id integer`,
  })
  const moment = isSqlite
    ? "datetime('2020-01-01', i || ' hours')"
    : "timestamptz '2020-01-01Z' + i * interval '1 hour'"
  await runSql(
    db,
    `with recursive n (i) as (select 1 union all select i + 1 from n where i < 20000) insert into books
      select i, 'Title ' || i, 'Part ' || nullif(i % 5000, 0), nullif(i % 5000, 0), i, ${moment}, date(${moment}), i % 2 = 0, i % 5000 from n`,
    "insert into authors select id, 'Author ' || id from books where id <= 5000",
  )
  const Author = defineModel('authors', {
    schema: z.object({ name: z.string() }),
    store: kyselyStore(db, 'authors'),
  })
  const Book = defineModel('books', {
    schema: z.object({
      title: z.string(),
      subtitle: z.string().nullable(),
      pages: z.int().nullable(),
      price: z.string().meta({ format: 'decimal' }).nullable(),
      sold_at: z.date().nullable(),
      printed_on: z.iso.date().nullable(),
      in_stock: z.boolean().nullable(),
      author_id: z.int(),
    }),
    store: kyselyStore(db, 'books'),
    searchable: [...Object.keys(types), 'author.name'],
    belongsTo: { author: () => Author },
  })

  /** The plans of a search's two queries, as text. */
  async function plansOf(q) {
    const { search } = await Book.search({ q })
    assert.deepEqual(search.errors, {})
    const [total, page] = await Promise.all(compiled.slice(-2).map(planOf))
    return { total, page }
  }
  async function index() {
    await createIndexes(db, 'authors', { name: 'string' })
    await createIndexes(db, 'books', { ...types, author_id: 'integer' })
    await runSql(db, 'analyze books', 'analyze authors')
  }
  return { Book, plansOf, index }
}

const sorting = /TEMP B-TREE|\bSort\b/
const scanning = /SCAN|Seq Scan/

databaseTest(
  'with createIndexes, a sort by any field reads an index, and keeps its order',
  async (database) => {
    const { Book, plansOf, index } = await books(database)
    const sorts = Object.keys(types).flatMap((name) => [`${name} asc`, `${name} desc`])
    const firstPage = async (s) => (await Book.search({ q: { s } })).records.map(({ id }) => id)
    const before = await Promise.all(sorts.map(firstPage))
    assert.match((await plansOf({ s: 'title asc' })).page, sorting)

    await index()
    for (const s of sorts) assert.doesNotMatch((await plansOf({ s })).page, sorting, s)
    assert.deepEqual(await Promise.all(sorts.map(firstPage)), before)
  },
)

databaseTest(
  "with createIndexes, a sort through an association follows the other table's index",
  async (database) => {
    const { plansOf, index } = await books(database)
    await index()
    for (const s of ['author_name asc', 'author_name desc']) {
      const { page } = await plansOf({ s })
      assert.match(page, /authors_name_sort/, s)
      assert.doesNotMatch(page, /(?:SCAN|Seq Scan on) books/, s)
    }
  },
)

databaseTest('with createIndexes, eq, a range and an association read an index', async (database) => {
  const { plansOf, index } = await books(database)
  assert.match((await plansOf({ pages_eq: '7' })).total, scanning)

  await index()
  for (const q of [
    { title_eq: 'Title 7' },
    { pages_eq: '7' },
    { price_eq: '7' },
    { printed_on_eq: '2020-03-01' },
    { sold_at_eq: '2020-03-01T05:00' },
    { pages_gteq: '7', pages_lt: '9' },
    { price_gteq: '7', price_lt: '9' },
    { sold_at_gteq: '2020-03-01', sold_at_lt: '2020-03-02' },
    { author_name_eq: 'Author 7' },
  ]) {
    const { total, page } = await plansOf(q)
    assert.doesNotMatch(
      `${total}\n${page}`.replace(/SCAN (json_each|CONSTANT).*/g, ''),
      scanning,
      JSON.stringify(q),
    )
  }
})

databaseTest('createIndexes adds nothing a second time, and refuses an unknown column', async (database) => {
  const { db, queries } = database
  const { index } = await books(database)
  await index()
  queries.length = 0
  await index()
  assert.deepEqual(
    queries.filter((query) => /^create/i.test(query)),
    [],
  )
  await assert.rejects(createIndexes(db, 'books', { titel: 'string' }), /Did you mean "title"/)
})

databaseTest(
  'createIndexes goes round a name that is taken, and leaves out money',
  async ({ db, createTables, queries }) => {
    await createTables({ books: 'pages integer not null, price money' })
    await runSql(db, 'create index books_pages_sort on books (pages) where pages > 9')
    queries.length = 0
    await createIndexes(db, 'books', { pages: 'integer', price: 'decimal' })
    assert.match(
      queries.filter((query) => /^create/i.test(query)).join(),
      /^CREATE INDEX "sort_\w{16}" ON "books" \("pages", "id"\)$/,
    )
  },
)

test('the indexes that version 0.1 made on SQLite still match their queries', async (t) => {
  const { db, createTables, queries } = openSqlite(t)
  await createTables({ b: 'title text, at datetime, u datetime unique, ok boolean, dec text' })
  const released = readFileSync(new URL('released-indexes.sql', import.meta.url), 'utf8')
  await runSql(db, ...released.trim().split('\n'))
  queries.length = 0
  await createIndexes(db, 'b', {
    title: 'string',
    at: 'datetime',
    u: 'datetime',
    ok: 'boolean',
    dec: 'decimal',
  })
  assert.deepEqual(
    queries.filter((query) => /^create/i.test(query)),
    [],
  )
})
