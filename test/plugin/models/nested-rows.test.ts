import assert from 'node:assert/strict'
import { defineModel } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { databaseTest } from '../../support/databases.js'
import { codes, library } from './library.js'

async function twoBooks(database) {
  const models = await library(database)
  const emma = await models.Book.create({ title: 'Emma', chapters: [{ heading: 'One' }, { heading: 'Two' }] })
  const dune = await models.Book.create({
    title: 'Dune',
    chapters: [{ heading: 'Sand', notes: [{ body: 'Dry' }] }],
  })
  const chapters = async () =>
    (await models.Chapter.all()).map(({ book_id, heading }) => `${book_id} ${heading}`)
  return { ...models, emma, dune, chapters }
}

const untouched = ['1 One', '1 Two', '2 Sand']

databaseTest('one save adds, changes and removes rows, at any depth', async (database) => {
  const { Book, emma, chapters } = await twoBooks(database)
  const saved = await Book.update(emma, {
    chapters: [
      { heading: 'One', notes: [{ body: 'New' }] },
      { id: '1', _destroy: '1' },
      { id: '2', heading: 'Deux', notes: [{ body: 'Added' }] },
      { heading: '', _destroy: '1' },
    ],
  })
  assert.deepEqual(await chapters(), ['1 Deux', '2 Sand', '1 One'])
  assert.deepEqual(
    saved.chapters.map(({ notes }) => notes.map(({ body }) => body)),
    [['Added'], ['New']],
  )
})

databaseTest('rows that were not sent stay, and count towards the maximum', async (database) => {
  const { Book, emma, chapters } = await twoBooks(database)
  const book = await Book.update(emma, { title: 'Emma II', chapters: '' })
  const { errors } = await Book.save(book, { chapters: [{ heading: 'Three' }, { heading: 'Four' }] })
  assert.deepEqual(codes(errors), { chapters: ['too_many'] })
  assert.deepEqual(await chapters(), untouched)
})

databaseTest(
  'a row that the database refuses undoes the whole save, and gets the error',
  async (database) => {
    const { Book, emma, chapters } = await twoBooks(database)
    const rows = [{ _destroy: '1' }, { id: '1', _destroy: '1' }, { heading: 'Two' }]
    const { errors } = await Book.save(emma, { title: 'Changed', chapters: rows })
    assert.deepEqual(codes(errors), { 'chapters.2.heading': ['taken'] })
    assert.equal((await Book.find(emma.id))?.title, 'Emma')
    assert.deepEqual(await chapters(), untouched)

    await Book.save(Book.build(), { title: 'New', chapters: [{ heading: 'A' }, { heading: 'A' }] })
    assert.equal(await Book.count(), 2)
  },
)

databaseTest("another parent's row is never written or deleted", async (database) => {
  const { Book, Note, emma, chapters } = await twoBooks(database)
  const attempts = [
    [{ id: '3', heading: 'Stolen' }],
    [{ id: 3, _destroy: true }],
    [{ id: '1', notes: [{ id: '1', body: 'Stolen' }] }],
    [{ heading: 'New', notes: [{ id: '1', body: 'Stolen' }] }],
    [{ heading: 'New', notes: [{ id: '1', _destroy: '1' }] }],
  ]
  for (const book of [emma, Book.build({ title: 'New' })]) {
    for (const rows of attempts)
      assert.ok((await Book.save(book, { chapters: rows })).errors, JSON.stringify(rows))
  }
  assert.deepEqual(await chapters(), untouched)
  assert.deepEqual(
    (await Note.all()).map((note) => ({ ...note })),
    [{ id: 1, body: 'Dry', chapter_id: 3 }],
  )
})

databaseTest('a foreign key in a nested row cannot move it to another parent', async (database) => {
  const { Chapter, chapters } = await twoBooks(database)
  const Book = defineModel('books', {
    schema: z.object({ chapters: z.array(z.object({ heading: z.string(), book_id: z.int().optional() })) }),
    store: kyselyStore(database.db, 'books'),
    hasMany: { chapters: () => Chapter },
  })
  const [emma] = await Book.all()
  assert.ok(emma)
  await Book.update(emma, {
    chapters: [
      { id: 1, book_id: 2 },
      { heading: 'New', book_id: 2 },
    ],
  })
  assert.deepEqual(await chapters(), [...untouched, '1 New'])
})

databaseTest('an association that the schema does not list takes no rows', async (database) => {
  const { Book, Loan, Author, emma } = await twoBooks(database)
  await Book.save(emma, { loans: [{ reader: 'Eve' }], author: { name: 'Eve' } })
  assert.deepEqual([await Loan.count(), await Author.count()], [0, 0])
})

databaseTest('a removed row that others refer to is an error on its list', async (database) => {
  const { Book, Loan, emma } = await twoBooks(database)
  const Author = defineModel('authors', {
    schema: z.object({ name: z.string(), books: z.array(z.object({ title: z.string() })) }),
    store: kyselyStore(database.db, 'authors'),
    hasMany: { books: () => Book },
  })
  const { id } = await Author.create({ name: 'Ann' })
  await Book.update(emma, { author_id: id })
  await Loan.create({ reader: 'Bea', book_id: emma.id })
  const { errors } = await Author.save((await Author.find(id)) ?? {}, {
    books: [{ id: emma.id, _destroy: true }],
  })
  assert.deepEqual(codes(errors), { books: ['row_in_use'] })
})

databaseTest(
  'a nested belongs-to creates its record, then changes that one and no other',
  async (database) => {
    const { Author } = await library(database)
    const Book = defineModel('books', {
      schema: z.object({ title: z.string(), author: z.object({ name: z.string() }).optional() }),
      store: kyselyStore(database.db, 'books'),
      belongsTo: { author: () => Author },
    })
    const other = await Author.create({ name: 'Other' })
    const created = await Book.create({ title: 'Emma', author: { name: 'Ann' } })
    const book = await Book.update(await Book.update(created, { title: 'Dune' }), { author: { name: 'Bea' } })
    assert.equal(book.author?.name, 'Bea')
    for (const record of [book, Book.build({ title: 'New' })]) {
      const { errors } = await Book.save(record, { author: { id: other.id, name: 'Stolen' } })
      assert.deepEqual(codes(errors), { author: ['unknown_row'] })
    }
    assert.equal((await Book.update(book, { author: { id: book.author?.id, _destroy: '1' } })).author, null)
    assert.deepEqual(
      (await Author.all()).map(({ name }) => name),
      ['Other', 'Bea'],
    )
  },
)

databaseTest('a recursive schema saves a tree', async ({ db, createTables }) => {
  await createTables({ topics: 'name text, parent_id integer references topics' })
  const schema = z.object({
    name: z.string(),
    get children() {
      return z.array(schema)
    },
  })
  const Topic = defineModel('topics', {
    schema,
    store: kyselyStore(db, 'topics'),
    belongsTo: { parent: () => Topic },
    hasMany: { children: () => Topic },
  })
  const root = await Topic.create({ name: 'a', children: [{ name: 'b', children: [{ name: 'c' }] }] })
  const saved = await Topic.update(root, { children: [{ id: 2, children: [{ name: 'd' }] }] })
  assert.deepEqual(
    saved.children[0]?.children.map(({ name }) => name),
    ['c', 'd'],
  )
})
