import assert from 'node:assert/strict'
import { test } from 'node:test'
import { CamelCasePlugin, QueryNode, sql } from 'kysely'
import { defineModel } from 'magic-resource'
import { joinTransactions, kyselyStore } from 'magic-resource/kysely'
import { storeContract } from 'magic-resource/testing'
import { z } from 'zod'
import { modelStore } from '../../../plugin/stores/model-store.js'
import { databaseTest, openSqlite } from '../../support/databases.js'

const undo = new Error('undo')
const schema = z.object({ title: z.string() })

/** A store of an app's, with none of the optional methods. */
function minimal(db, table) {
  const { columns, select, count, insert, update, delete: remove, transaction } = kyselyStore(db, table)
  return { columns, select, count, insert, update, delete: remove, transaction }
}

databaseTest('the default afterTransaction keeps the contract', async ({ db, createTables }) => {
  await createTables({ books: 'title text' })
  const books = modelStore(minimal(db, 'books'), new Map())
  await storeContract.find(({ name }) => name.startsWith('afterTransaction')).run({ books, authors: books })
})

test('afterCommit on a minimal store waits for the outermost transaction, of whichever store', async (t) => {
  const { db, createTables } = openSqlite(t, joinTransactions)
  await createTables({ books: 'title text', notes: 'title text' })
  const committed = []
  const afterCommit = async ({ after }) => void committed.push([after.title, await Book.count()])
  const Book = defineModel('books', { schema, store: minimal(db, 'books'), afterCommit })
  const Note = defineModel('notes', { schema, store: kyselyStore(db, 'notes') })
  const inOwn = (work) =>
    db.transaction().execute(() => Note.transaction(work).then(() => assert.equal(committed.length, 2)))
  for (const [index, transaction] of [Book.transaction, Note.transaction, inOwn].entries()) {
    await assert.rejects(
      transaction(() => Book.create({ title: 'undone' }).then(() => Promise.reject(undo))),
      undo,
    )
    await transaction(async () => {
      await Book.create({ title: `kept ${index}` })
      assert.equal(committed.length, index)
    })
  }
  assert.deepEqual(committed, [
    ['kept 0', 1],
    ['kept 1', 2],
    ['kept 2', 3],
  ])
})

databaseTest('no query goes round a store that spreads one of ours', async ({ db, createTables }) => {
  await createTables({
    authors: 'title text',
    books: 'title text, shown integer, author_id integer references authors on delete cascade',
  })
  const books = kyselyStore(db, 'books')
  const shown = { fields: ['shown'], predicate: 'true', value: true }
  const destroyed = []
  const Book = defineModel('books', {
    schema: schema.extend({ shown: z.boolean(), author_id: z.int() }),
    store: {
      ...books,
      select: (query) => books.select({ ...query, where: [...query.where, shown] }),
      count: (where) => books.count([...where, shown]),
    },
    afterWrite: ({ kind, before }) => void (kind === 'destroy' && destroyed.push(before.title)),
  })
  const Author = defineModel('authors', {
    schema,
    store: { ...kyselyStore(db, 'authors') },
    hasMany: { books: () => Book },
  })
  const ann = await Author.create({ title: 'Ann' })
  await Book.create({ title: 'Emma', shown: true, author_id: ann.id })
  await books.insert({ title: 'Hidden', shown: false, author_id: ann.id })

  assert.deepEqual(
    (await Book.all()).map(({ title, shown }) => [title, shown]),
    [['Emma', true]],
  )
  assert.equal(await Author.count({ 'books.title': 'Emma' }), 1)
  assert.equal(await Author.count({ 'books.title': 'Hidden' }), 0)

  // This model declares no association, so only the database's key leads to the books.
  const Plain = defineModel('people', { schema, store: { ...kyselyStore(db, 'authors') } })
  await Plain.destroy(await Plain.find(ann.id))
  assert.deepEqual(destroyed, ['Emma'])
})

test("a model can lock a row inside the app's own transaction", async (t) => {
  const { db, createTables } = openSqlite(t, joinTransactions)
  await createTables({ books: 'title text' })
  const Book = defineModel('books', { schema, store: kyselyStore(db, 'books') })
  const { id } = await Book.create({ title: 'Emma' })
  assert.equal((await db.transaction().execute(() => Book.find(id, { lock: true }))).title, 'Emma')
  await assert.rejects(Book.find(id, { lock: true }), /inside transaction/)
})

databaseTest('rows that a plugin hides are hidden from joins too', async (database) => {
  await database.createTables({ authors: 'title text', book_titles: 'title text, author_id integer' })
  const hiding = {
    transformQuery: ({ node }) =>
      node.kind === 'SelectQueryNode'
        ? QueryNode.cloneWithWhere(node, sql`title <> ${'Hidden'}`.toOperationNode())
        : node,
    transformResult: async ({ result }) => result,
  }
  const db = database.db.withPlugin(new CamelCasePlugin()).withPlugin(hiding)
  const Book = defineModel('books', {
    schema: schema.extend({ authorId: z.int() }),
    store: kyselyStore(db, 'bookTitles'),
  })
  const Author = defineModel('authors', {
    schema,
    store: kyselyStore(db, 'authors'),
    hasMany: { books: { model: () => Book, foreignKey: 'authorId' } },
  })
  for (const [title, books] of Object.entries({ Ann: ['Emma', 'Hidden', 'Hidden'], Bob: ['Dune', 'Kim'] })) {
    const { id } = await Author.create({ title })
    for (const title of books) await Book.create({ title, authorId: id })
  }
  assert.equal(await Author.count({ 'books.title': 'Emma' }), 1)
  assert.equal(await Author.count({ 'books.title': 'Hidden' }), 0)
  assert.deepEqual(
    (await Author.all({ where: { books_count: 1 } })).map(({ title }) => title),
    ['Ann'],
  )
  const books = modelStore(kyselyStore(db, 'bookTitles'), new Map())
  await books.columns()
  const join = { store: books, own: 'id', other: 'authorId', isToOne: false, where: [] }
  assert.deepEqual([...(await books.joiner.tally([join]))].sort(), [
    ['1', 1],
    ['2', 2],
  ])
})
