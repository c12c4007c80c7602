import assert from 'node:assert/strict'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setImmediate } from 'node:timers/promises'
import { Kysely, PostgresDialect, type RawBuilder, SqliteDialect, sql } from 'kysely'
import Database from 'libsql'
import { defineModel } from 'magic-resource'
import { createIndexes, kyselyStore } from 'magic-resource/kysely'
import pg from 'pg'
import { z } from 'zod'
import { postgresUrl, runSql } from '../support/databases.js'
import { median } from './compare.js'

const [from, to] = ['2021-03-01T00:00:00.000Z', '2021-03-02T00:00:00.000Z']

const microseconds = (moment: string) => BigInt(Date.parse(moment)) * 1000n

type Search = [q: object, order: string, where?: RawBuilder<unknown>, joined?: string]

/** Each search, with the `order by` and the `where` that a person would write for it. What a user types is a parameter. */
async function searchesOn(db, isPostgres: boolean): Promise<Record<string, Search>> {
  const range = { sold_at_gteq: from, sold_at_lt: to }
  const plainRange = sql`where sold_at >= ${from} and sold_at < ${to}`
  const ranges: Record<string, Search> = isPostgres
    ? { 'filtered by a range of moments': [range, 'id', plainRange] }
    : {
        'filtered by a range of moments': [
          range,
          'id',
          sql`where ${await indexedMoment(db)} between ${microseconds(from)} and ${microseconds(to) - 1n}`,
        ],
        'filtered by that range, by hand on an index of their text': [range, 'id', plainRange],
      }
  return {
    'sorted by a text': [{ s: 'title asc' }, 'lower(title), id'],
    'sorted by a nullable number, descending': [{ s: 'pages desc' }, 'pages desc nulls last, id desc'],
    'sorted by a moment': [{ s: 'sold_at desc' }, 'sold_at desc, id desc'],
    'sorted by an association': [
      { s: 'author_name asc' },
      'lower(authors.name), books.id',
      undefined,
      'join authors on authors.id = author_id',
    ],
    'sorted by a count, descending': [
      { s: 'reviews_count desc' },
      'reviews desc, id desc',
      undefined,
      `join (select book_id, count(*) as reviews from reviews group by book_id order by reviews desc, book_id desc limit 25)
        as most on book_id = id`,
    ],
    'filtered by eq': [{ pages_eq: '500' }, 'id', sql`where pages = ${500}`],
    ...ranges,
    'filtered by an association': [
      { author_name_eq: 'Author 77' },
      'id',
      sql`where author_id in (select id from authors where name = ${'Author 77'})`,
    ],
    'filtered by a range of counts': [
      { reviews_count_gteq: '8' },
      'id',
      sql`where id in (select book_id from reviews group by book_id having count(*) >= ${8})`,
    ],
  }
}

/** The expression that `createIndexes` has indexed on SQLite, which a query must repeat. */
async function indexedMoment(db) {
  const { rows } = await sql<{
    sql: string
  }>`select sql from sqlite_master where name = 'books_sold_at_sort'`.execute(db)
  return sql.raw(/\(case.*end\)/.exec(rows[0].sql)?.[0] as string)
}

/** A million books by a thousand authors, sold over three years, and a million reviews. */
async function fill(db, isPostgres: boolean) {
  const key = isPostgres ? 'serial primary key' : 'integer primary key'
  const seconds = '(i * 7919 % 1000003 * 94)'
  const moment = isPostgres
    ? `timestamptz '2020-01-01Z' + ${seconds} * interval '1 second'`
    : `strftime('%Y-%m-%dT%H:%M:%fZ', '2020-01-01', ${seconds} || ' seconds')`
  await runSql(
    db,
    `create table authors (id ${key}, name text not null)`,
    `create table books (id ${key}, title text not null, pages integer, sold_at ${isPostgres ? 'timestamptz' : 'datetime'} not null, author_id integer not null)`,
    `with recursive n (i) as (select cast(1 as bigint) union all select i + 1 from n where i < 1000000)
      insert into books select i, 'Title ' || (i * 104729 % 1000003), nullif(i % 1009, 0), ${moment}, i % 1000 + 1 from n`,
    "insert into authors select id, 'Author ' || id from books where id <= 1000",
    `create table reviews (id ${key}, book_id integer not null)`,
    'insert into reviews select id, cast(id as bigint) * id % 1000003 * (id % 7 + 1) % 1000000 + 1 from books',
  )
  await createIndexes(db, 'authors', { name: 'string' })
  await createIndexes(db, 'books', { title: 'string', pages: 'integer', sold_at: 'datetime' })
  await runSql(
    db,
    'create index books_author on books (author_id)',
    'create index reviews_book on reviews (book_id)',
  )
  // Written by hand, a query can count on the one form that these moments have.
  if (!isPostgres) await runSql(db, 'create index books_sold_at_text on books (sold_at)')
  await runSql(db, isPostgres ? 'vacuum analyze authors, books, reviews' : 'analyze')
}

async function milliseconds(work: () => Promise<unknown>) {
  const start = performance.now()
  await work()
  return performance.now() - start
}

async function compare(db, name: string) {
  await fill(db, name === 'PostgreSQL')
  const Author = defineModel('authors', {
    schema: z.object({ name: z.string() }),
    store: kyselyStore(db, 'authors'),
  })
  const Review = defineModel('reviews', { schema: z.object({}), store: kyselyStore(db, 'reviews') })
  const Book = defineModel('books', {
    schema: z.object({ title: z.string(), pages: z.int().nullable(), sold_at: z.date(), author_id: z.int() }),
    store: kyselyStore(db, 'books'),
    searchable: ['title', 'pages', 'sold_at', 'author.name', 'reviews_count'],
    belongsTo: { author: () => Author },
    hasMany: { reviews: () => Review },
  })
  for (const [label, [q, order, where = sql``, joined = '']] of Object.entries(
    await searchesOn(db, name === 'PostgreSQL'),
  )) {
    const rows = sql.raw(joined ? `books.* from books ${joined}` : '* from books')
    const ours = () => Book.search({ q }, { perPage: 25 })
    async function byHand() {
      const counted = await sql`select count(*) as total from books ${where}`.execute(db)
      const page = await sql`select ${rows} ${where} order by ${sql.raw(order)} limit 25`.execute(db)
      for (const row of page.rows) row.sold_at = new Date(row.sold_at)
      return { total: Number(counted.rows[0].total), records: page.rows }
    }
    const outcome = ({ total, records }) => [total, records.map((record) => ({ ...record }))]
    assert.deepEqual(outcome(await ours()), outcome(await byHand()))
    async function round() {
      const times = [await milliseconds(ours), await milliseconds(byHand)]
      // As between a server's requests. libsql frees its statements only then.
      await setImmediate()
      return times
    }
    // As in the other benchmarks: what runs once for a request is compiled only after thousands of them.
    for (let turn = 0, end = performance.now() + 8000; turn < 10_000 && performance.now() < end; turn++)
      await round()
    const rounds: number[][] = []
    for (const end = performance.now() + 4000; performance.now() < end || rounds.length < 11; )
      rounds.push(await round())
    const [own, theirs] = [0, 1].map((side) => median(rounds.map((round) => round[side])).toFixed(2))
    const ratio = median(rounds.map(([own, theirs]) => theirs / own)).toFixed(2)
    console.log(`  ${name}, ${label}: ${own} against ${theirs} ms, ${ratio}×`)
  }
  await db.destroy()
}

/** The first page of a list and its total, against SQL by hand. PostgreSQL needs `TEST_DATABASE_URL`. */
export async function benchMillion() {
  const folder = mkdtempSync(join(tmpdir(), 'magic-resource-'))
  const cleanUps = [() => rmSync(folder, { recursive: true })]
  try {
    const database = new Database(join(folder, 'books.sqlite'))
    await compare(new Kysely({ dialect: new SqliteDialect({ database }) }), 'SQLite')
    if (!process.env.TEST_DATABASE_URL) return
    const pool = new pg.Pool({
      connectionString: await postgresUrl({ after: (cleanUp) => cleanUps.push(cleanUp) }),
    })
    await compare(new Kysely({ dialect: new PostgresDialect({ pool }) }), 'PostgreSQL')
  } finally {
    for (const cleanUp of cleanUps) await cleanUp()
  }
}
