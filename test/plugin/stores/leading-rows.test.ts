import assert from 'node:assert/strict'
import { defineModel } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { databaseTest, runSql } from '../../support/databases.js'

/** 12,000 books. Some have no author, one that is gone, or one without a name, and names differ in case alone. */
async function library({ db, createTables }, key: string[]) {
  await createTables({ authors: 'name text', reviews: 'book_code integer, stars integer' })
  await runSql(
    db,
    `create table books (shelf integer, code integer, pages integer, author_id integer, primary key (${key}))`,
    `with recursive n (i) as (select 1 union all select i + 1 from n where i < 12000)
      insert into books select i % 7, i, i % 11, nullif(i % 401, 0) from n`,
    `insert into authors select code, case when code % 50 = 0 then null when code % 2 = 0 then 'a' || code % 30 else 'A' || code % 31 end
      from books where code < 399`,
    'insert into reviews select code, code % 90, code % 13 from books where code <= 300',
    'create index reviews_book on reviews (book_code)',
  )
  const Author = defineModel('authors', {
    schema: z.object({ name: z.string() }),
    store: kyselyStore(db, 'authors'),
  })
  const Review = defineModel('reviews', {
    schema: z.object({ stars: z.int() }),
    store: kyselyStore(db, 'reviews'),
  })
  return defineModel('books', {
    schema: z.object({ pages: z.int() }),
    store: kyselyStore(db, 'books'),
    primaryKey: key,
    searchable: ['pages', 'author.name', 'reviews.stars'],
    belongsTo: { author: () => Author },
    hasMany: { reviews: { model: () => Review, foreignKey: 'book_code', references: 'code' } },
  })
}

for (const key of [['code'], ['shelf', 'code']]) {
  databaseTest(
    `each page of a long list that is sorted through an association is right (key ${key})`,
    async (database) => {
      const Book = await library(database, key)
      const codes = (records) => records.map(({ code }) => code)
      for (const [order, where, pages] of [
        [['author.name asc'], {}, [1, 2, 60, 117, 118, 120, 121]],
        [['author.name desc', 'pages asc'], {}, [1, 117, 118]],
        [['author.name asc'], { pages: { gt: 0 } }, [1, 106, 107, 110]],
        [['reviews.stars desc'], {}, [1, 2]],
      ] as [string[], object, number[]][]) {
        const all = codes(await Book.all({ where, order }))
        const s = order.map((each) => each.replace('.', '_'))
        for (const page of pages) {
          const { records } = await Book.search({ q: { s }, page: `${page}` }, { where, perPage: 100 })
          assert.deepEqual(codes(records), all.slice((page - 1) * 100, page * 100), `${order}, page ${page}`)
        }
      }

      database.queries.length = 0
      await Book.search({ q: { s: 'author_name asc' } })
      assert.equal(database.queries.length, 2)
      assert.match(database.queries[1], /is distinct from null/)
    },
  )
}

databaseTest(
  'the pages hold each row once where a column has its own collation, or values that are partly null',
  async ({ db, kind, createTables }) => {
    await createTables({ books: 'shelf_id text' })
    const [column, ...setUp] =
      kind === 'sqlite'
        ? [
            'id',
            'create table shelves (id text collate nocase primary key)',
            "insert into shelves values ('a'), ('B')",
          ]
        : [
            'place',
            'create type place as (room integer, bay integer)',
            'create table shelves (id text primary key, place place)',
            "insert into shelves values ('a', row(2, 2)), ('B', row(1, null))",
          ]
    await runSql(
      db,
      ...setUp,
      `with recursive n (i) as (select 1 union all select i + 1 from n where i < 10200)
        insert into books select i, case when i <= 5100 then 'B' else 'a' end from n`,
    )
    const Shelf = defineModel('shelves', { schema: z.object({}), store: kyselyStore(db, 'shelves') })
    const Book = defineModel('books', {
      schema: z.object({}),
      store: kyselyStore(db, 'books'),
      searchable: [`shelf.${column}`],
      belongsTo: { shelf: () => Shelf },
    })
    for (const page of [1, 51, 52, 102]) {
      const { records } = await Book.search({ q: { s: `shelf_${column} asc` }, page }, { perPage: 100 })
      assert.deepEqual([records[0].id, records[99].id], [page * 100 - 99, page * 100])
    }
  },
)
