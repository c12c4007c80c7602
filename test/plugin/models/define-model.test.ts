import assert from 'node:assert/strict'
import { test } from 'node:test'
import type { Generated, Kysely } from 'kysely'
import { defineModel, type RecordOf } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import * as v from 'valibot'
import { z } from 'zod'
import { openSqlite } from '../../support/databases.js'

interface Tables {
  authors: { id: Generated<number>; name: string }
  books: { id: Generated<number>; title: string; live: number; author_id: number | null; created_at: string }
}

test('records are typed by the table, the schema and the associations', async (t) => {
  const database = openSqlite(t)
  await database.createTables({
    authors: 'name text',
    books: 'title text, live integer, author_id integer, created_at text',
  })
  const db: Kysely<Tables> = database.db
  const Author = defineModel('authors', {
    schema: v.object({ name: v.string() }),
    store: kyselyStore(db, 'authors'),
    hasMany: { books: { model: () => Book, order: 'title desc' } },
  })
  const Book = defineModel('books', {
    schema: z.object({ title: z.string(), live: z.boolean().default(true) }),
    store: kyselyStore(db, 'books'),
    belongsTo: { author: () => Author },
    displayName: ({ title }) => `“${title}”`,
  })
  const { id } = await Author.create({ name: 'Ann' })
  for (const title of ['A', 'B']) await Book.create({ title }, { set: { author_id: id } })
  const book: RecordOf<typeof Book> | undefined = await Book.find(1, { include: ['author.books'] })
  assert.ok(book)
  const typed: [boolean, string | undefined] = [book.live, book.author?.books[0]?.title]
  assert.deepEqual(typed, [true, 'B'])
  assert.ok(book.created_at.getTime() > 0)
  assert.equal(String(book), '“A”')
  // @ts-expect-error: no such column
  assert.equal(book.titel, undefined)
  // @ts-expect-error: no such column
  await assert.rejects(Book.all({ where: { titel: 'A' } }))
  // @ts-expect-error: no such field in the schema
  await assert.rejects(Book.create({ titel: 'A' }))
})

test('a mistake in a model is an error that says what to write', async (t) => {
  const { db, createTables } = openSqlite(t)
  await createTables({ books: 'title text' })
  await db.insertInto('books').values({ title: 'Emma' }).execute()
  const options = { schema: z.object({ title: z.string() }), store: kyselyStore(db, 'books') }
  const define = (more) => defineModel('books', { ...options, ...more })
  const invalid = (message) => ({ code: 'FST_MAGIC_INVALID_MODEL', message })
  const Other = define({})

  assert.throws(() => defineModel(options as never, options), invalid(/defineModel\('books'/))
  assert.throws(() => define({ serchable: [] }), invalid(/Did you mean "searchable"\?/))
  assert.throws(() => define({ schema: { title: 'string' } }), invalid(/Standard Schema/))
  assert.throws(() => define({ schema: z.string() }), invalid(/an object/))
  assert.throws(() => define({ store: db }), invalid(/kyselyStore\(db, 'books'\)/))
  assert.throws(() => define({ hasMany: { title: () => Other } }), invalid(/array of objects/))
  assert.throws(() => define({ belongsTo: { title: () => Other } }), invalid(/list "title_id"/))
  assert.throws(() => define({ belongsTo: { author: Other } }).build(), invalid(/\(\) => Author/))
  await assert.rejects(define({ searchable: ['titel'] }).search({}), invalid(/Did you mean "title"\?/))
  await assert.rejects(define({ beforeSave() {} }).create({ title: 'x' }), invalid(/must return/))
  await assert.rejects(
    define({ belongsTo: { author: () => Other } }).all({ include: ['author' as never] }),
    invalid(/"author_id"/),
  )
  await assert.rejects(Other.save({ id: 1 }, {}), /only its own records/)
})
