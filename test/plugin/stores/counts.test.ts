import assert from 'node:assert/strict'
import { defineModel } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { databaseTest, runSql } from '../../support/databases.js'

const ids = Array.from({ length: 12_000 }, (_, index) => index + 1)

/** The first 11,700 books have 1 to 3 reviews each, all by one critic or by two. */
const counts = {
  reviews: (id: number) => (id > 11_700 ? 0 : (id % 3) + 1),
  critics: (id: number) => Math.min(counts.reviews(id), 2),
}

async function library({ db, createTables, compiled, planOf }) {
  await createTables({
    books: 'pages integer not null',
    critics: 'name text',
    reviews: 'book_id integer, critic_id integer',
  })
  await runSql(
    db,
    `with recursive n (i) as (select 1 union all select i + 1 from n where i < 12000)
      insert into books select i, i % 11 from n`,
    "insert into critics values (1, 'a'), (2, 'b')",
    `insert into reviews (book_id, critic_id) select books.id, turns.id % 2 + 1 from books, books as turns
      where books.id <= 11700 and turns.id <= 3 and turns.id <= books.id % 3 + 1`,
    'insert into reviews (book_id, critic_id) select null, 1 from books where id <= 9',
    'create index reviews_book on reviews (book_id)',
    'analyze books',
    'analyze reviews',
  )
  const Critic = defineModel('critics', { schema: z.object({}), store: kyselyStore(db, 'critics') })
  const Review = defineModel('reviews', {
    schema: z.object({}),
    store: kyselyStore(db, 'reviews'),
    belongsTo: { critic: () => Critic },
  })
  const Book = defineModel('books', {
    schema: z.object({ pages: z.int() }),
    store: kyselyStore(db, 'books'),
    searchable: ['pages', 'reviews_count', 'critics_count'],
    hasMany: { reviews: () => Review, critics: { model: () => Critic, through: 'reviews' } },
  })

  async function pageOf(q, page = 1) {
    const { records, total } = await Book.search({ q, page }, { perPage: 100 })
    return { total, ids: records.map(({ id }) => id) }
  }
  /** The plans of all the queries that a search runs. */
  async function plansOf(q) {
    await pageOf(q)
    compiled.length = 0
    await pageOf(q)
    return Promise.all([...compiled].map(planOf))
  }
  return { Review, pageOf, plansOf }
}

const expected = (list: number[], page = 1) => ({
  total: list.length,
  ids: list.slice(page * 100 - 100, page * 100),
})

databaseTest('each page of a long list that is sorted by a count is right', async (database) => {
  const { pageOf } = await library(database)
  async function check() {
    for (const [name, count] of Object.entries(counts)) {
      const ascending = ids.toSorted((a, b) => count(a) - count(b) || a - b)
      for (const page of [1, 3, 4, 40, 117, 118]) {
        assert.deepEqual(await pageOf({ s: `${name}_count asc` }, page), expected(ascending, page))
        assert.deepEqual(
          await pageOf({ s: `${name}_count desc` }, page),
          expected(ascending.toReversed(), page),
        )
      }
    }
  }
  await check()

  // The reviews of books that are gone make the largest groups: first one, then more than a page has.
  for (const books of [1, 300]) {
    await runSql(
      database.db,
      `insert into reviews (book_id, critic_id) select 90000 + id % ${books}, id % 7 % 2 + 1 from books where id <= ${books * 9}`,
    )
    await check()
  }
})

databaseTest('a sort by a count keeps its filter and its further sorts', async (database) => {
  const { pageOf } = await library(database)
  for (const [direction, sign] of Object.entries({ asc: 1, desc: -1 })) {
    const s = `reviews_count ${direction}`
    const byCount = (a, b) => sign * (counts.reviews(a) - counts.reviews(b))
    assert.deepEqual(
      await pageOf({ s, pages_gt: '0' }),
      expected(ids.filter((id) => id % 11 > 0).toSorted((a, b) => byCount(a, b) || sign * (a - b))),
    )
    assert.deepEqual(
      await pageOf({ s: [s, 'pages asc'] }),
      expected(ids.toSorted((a, b) => byCount(a, b) || (a % 11) - (b % 11) || a - b)),
    )
  }
})

databaseTest('a filter by counts finds the same rows on its first page and its last', async (database) => {
  const { pageOf } = await library(database)
  for (const [q, holds] of [
    [{ reviews_count_eq: '0' }, (reviews) => reviews === 0],
    [{ reviews_count_not_eq: '2' }, (reviews) => reviews !== 2],
    [{ reviews_count_gt: '0' }, (reviews) => reviews > 0],
    [{ reviews_count_lteq: '1' }, (reviews) => reviews <= 1],
    [{ reviews_count_gteq: '2', reviews_count_lt: '3' }, (reviews) => reviews === 2],
    [{ reviews_count_in: ['0', '3'] }, (reviews) => reviews === 0 || reviews === 3],
    [{ reviews_count_lt: '3', critics_count_gt: '1' }, (reviews) => reviews === 2],
  ] as const) {
    const found = ids.filter((id) => holds(counts.reviews(id)))
    for (const page of [1, Math.ceil(found.length / 100)])
      assert.deepEqual(await pageOf(q, page), expected(found, page), JSON.stringify(q))
  }
})

databaseTest('a whole table is not counted row by row, while a part of it is', async (database) => {
  const { Review, plansOf } = await library(database)
  const rowByRow = /CORRELATED|SubPlan/
  for (const q of [{ reviews_count_eq: '0' }, { reviews_count_gt: '3' }])
    for (const plan of await plansOf(q)) assert.doesNotMatch(plan, rowByRow)
  assert.match((await plansOf({ reviews_count_gt: '3', pages_eq: '1' }))[0], rowByRow)

  const [, most, ...more] = await plansOf({ s: 'reviews_count desc' })
  assert.doesNotMatch(most, /SCAN books|Sort .*rows=12000 /)
  const [, fewest, ...further] = await plansOf({ s: 'reviews_count asc' })
  assert.doesNotMatch(fewest, /Aggregate|TEMP B-TREE/)
  assert.deepEqual([...more, ...further], [])

  await runSql(database.db, 'create view first_books as select * from books where id <= 20')
  const FirstBook = defineModel('first_books', {
    schema: z.object({}),
    store: kyselyStore(database.db, 'first_books'),
    hasMany: { reviews: { model: () => Review, foreignKey: 'book_id' } },
  })
  assert.equal(await FirstBook.count({ reviews_count: { gt: 2 } }), 7)
  assert.match(await database.planOf(database.compiled.at(-1)), rowByRow)
})
