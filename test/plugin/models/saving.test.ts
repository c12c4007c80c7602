import assert from 'node:assert/strict'
import { sql } from 'kysely'
import { defineModel } from 'magic-resource'
import { currentTransaction, kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { databaseTest } from '../../support/databases.js'
import { codes, library } from './library.js'

const rowOf = ({ db }, table) => db.selectFrom(table).selectAll().executeTakeFirstOrThrow()

databaseTest(
  'a save types what a form sent, and writes no field that the schema does not list',
  async (database) => {
    const { Book } = await library(database)
    const input = {
      title: 'Emma',
      pages: ' 1.200 ',
      published_on: '1815-12-23',
      id: '7',
      secret: 'x',
      lock_version: '5',
    }
    await Book.save(Book.build(), input, { locale: 'de' })
    const { created_at, updated_at, ...book } = { ...(await Book.find(1)) } as Record<string, unknown>
    const typed = { title: 'Emma', pages: 1200, available: true, published_on: '1815-12-23' }
    assert.deepEqual(book, { id: 1, ...typed, secret: null, author_id: null, lock_version: 0 })
    assert.ok(created_at instanceof Date)
    assert.deepEqual(updated_at, created_at)
  },
)

databaseTest(
  'an invalid save writes nothing, and gives a record that carries the errors',
  async (database) => {
    const { Book } = await library(database)
    const { record, errors } = await Book.save(Book.build(), { title: '', pages: '12abc' })
    assert.deepEqual(codes(errors), { title: ['required'], pages: ['not_a_number'] })
    assert.equal(Reflect.get(record, 'errors'), errors)
    assert.equal(await Book.count(), 0)
    await assert.rejects(Book.create({ title: '' }), {
      code: 'FST_MAGIC_RECORD_INVALID',
      message: /title must be filled in/,
    })
  },
)

databaseTest(
  'an update changes the fields that were sent, and clears those that were emptied',
  async (database) => {
    const { Book } = await library(database)
    const past = { created_at: new Date(0), updated_at: new Date(0) }
    const book = await Book.create(
      { title: 'Emma', pages: 9, available: false, published_on: '1815-12-23' },
      { set: past as never },
    )
    await Book.update(book, { pages: '' })
    const { updated_at, ...saved } = { ...(await Book.find(1, { include: ['chapters'] })) } as Record<
      string,
      unknown
    >
    assert.deepEqual({ ...saved, ...past }, { ...book, pages: null, lock_version: 1 })
    assert.deepEqual(saved.created_at, past.created_at)
    assert.ok(Number(updated_at) > 0)
  },
)

databaseTest('saving a record unchanged writes nothing', async (database) => {
  const { Book } = await library(database)
  const book = await Book.create({ title: 'Emma', chapters: [{ heading: 'One' }] })
  database.queries.length = 0
  await Book.update(book, { title: 'Emma', chapters: [{ id: '1', heading: 'One', words: '' }] })
  assert.deepEqual(
    database.queries.filter((query) => /^(update|insert|delete)/.test(query)),
    [],
  )
})

databaseTest('a stale edit is refused, and gives the record as it is now', async (database) => {
  const { Book } = await library(database)
  const old = await Book.create({ title: 'Emma' })
  const current = await Book.update(old, { pages: 9 })
  for (const [book, input] of [
    [current, { lock_version: '0' }],
    [current, { lock_version: '0', title: '' }],
    [current, { lock_version: ['1'] }],
    [old, {}],
  ] as const) {
    const { record, errors } = await Book.save(book, { title: 'Mine', ...input })
    assert.deepEqual(codes(errors), { '': ['stale'] })
    assert.deepEqual({ ...record }, { ...current })
  }
})

databaseTest('of ten edits of one version at once, one is saved', async (database) => {
  const { Book } = await library(database)
  const book = await Book.create({ title: 'Emma' })
  const edits = Array.from({ length: 10 }, (_, index) =>
    Book.save(book, { chapters: [{ heading: `${index}` }] }),
  )
  const saved = (await Promise.all(edits)).filter(({ errors }) => !errors)
  assert.equal(saved.length, 1)
  assert.equal((await Book.find(1, { include: ['chapters'] }))?.chapters.length, 1)
})

databaseTest('saving a record that was deleted meanwhile is a 404', async (database) => {
  const { Author } = await library(database)
  const author = await Author.create({ name: 'Ann' })
  await Author.destroy(author)
  await assert.rejects(Author.save(author, { name: 'Bea' }), { statusCode: 404 })
})

databaseTest('broken constraints become errors on their fields', async (database) => {
  const { Book } = await library(database)
  await Book.create({ title: 'Emma' })
  const refusal = async (input) => codes((await Book.save(Book.build(), { title: 'Dune', ...input })).errors)
  assert.deepEqual(await refusal({ title: 'Emma' }), { title: ['taken'] })
  assert.deepEqual(await refusal({ author_id: '99' }), { author_id: ['not_a_choice'] })
  assert.deepEqual(await refusal({ title: 'a\0b' }), { title: ['invalid'] })
  assert.deepEqual(Object.keys(await refusal({ author_id: '99999999999' })), ['author_id'])
  const { errors } = await Book.save(Book.build(), { title: 'Emma' }, { locale: 'de' })
  assert.deepEqual(errors, { title: [{ code: 'taken', message: 'ist bereits vergeben' }] })
})

databaseTest('constraints that the schema does not know of are errors too', async ({ db, createTables }) => {
  await createTables({
    teams: 'name text',
    users: `email text not null, age integer check (age >= 0), slug text unique,
      team_id integer references teams deferrable initially deferred`,
  })
  await sql`create unique index users_email on users (lower(email))`.execute(db)
  const User = defineModel('users', {
    schema: z.object({ email: z.string().optional(), age: z.int().optional(), team_id: z.int().optional() }),
    store: kyselyStore(db, 'users'),
    beforeSave: (values) => ({ ...values, slug: values.email?.split('@')[0] }),
  })
  await User.create({ email: 'ann@example.com' })
  const refusal = async (input) => codes((await User.save(User.build(), input)).errors)
  assert.deepEqual(await refusal({ email: 'Ann@example.com' }), { email: ['taken'] })
  assert.deepEqual(await refusal({ email: 'ann@example.org' }), { '': ['duplicate'] })
  assert.deepEqual(await refusal({}), { email: ['required'] })
  assert.match(String(Object.values(await refusal({ email: 'b', age: -1 }))), /^(invalid|refused)$/)
  assert.deepEqual(await refusal({ email: 'b', team_id: 9 }), { '': ['refused'] })
  assert.equal(await User.count(), 1)
})

databaseTest('a record that others refer to is not deleted', async (database) => {
  const { Book, Loan } = await library(database)
  const book = await Book.create({ title: 'Emma' })
  await Loan.create({ reader: 'Ann', book_id: book.id })
  await assert.rejects(Book.destroy(book), { code: 'FST_MAGIC_RECORD_IN_USE', statusCode: 409 })
  assert.equal(await Book.count(), 1)
})

databaseTest('values that the server sets win over the form', async (database) => {
  const { Author, Book, Note } = await library(database)
  const [ann, bea] = [await Author.create({ name: 'Ann' }), await Author.create({ name: 'Bea' })]
  const book = await Book.create({ title: 'Emma', author_id: bea.id }, { set: { author_id: ann.id } })
  assert.equal(book.author_id, ann.id)
  await assert.rejects(Note.create({ body: 'x' }), {
    code: 'FST_MAGIC_UNFILLED_COLUMN',
    message: /"chapter_id"/,
  })
})

databaseTest(
  'a password and an upload are required once, stored by beforeSave, and then left alone',
  async (database) => {
    await database.createTables({ users: 'name text, password_hash text not null, photo bytea' })
    const User = defineModel('users', {
      schema: z
        .object({
          name: z.string(),
          password: z.string().min(8),
          password_confirmation: z.string(),
          photo: z.file().mime('image/png'),
        })
        .refine((user) => user.password === user.password_confirmation, { path: ['password_confirmation'] }),
      store: kyselyStore(database.db, 'users'),
      beforeSave: async ({ password, password_confirmation: _, photo, ...values }) => ({
        ...values,
        password_hash: password && `hash of ${password}`,
        photo: await photo?.arrayBuffer(),
      }),
    })
    const blank = { name: 'Ann', password: '', password_confirmation: '', photo: '' }
    assert.deepEqual(Object.keys((await User.save(User.build(), blank)).errors ?? {}), ['password', 'photo'])

    const photo = new File([Uint8Array.of(0, 255)], 'me.png', { type: 'image/png' })
    const created = await User.create({
      ...blank,
      password: 'first one',
      password_confirmation: 'first one',
      photo,
    })
    const user = await User.update(created, { ...blank, name: 'Bea' })
    assert.deepEqual(
      { ...user },
      { id: 1, name: 'Bea', password_hash: 'hash of first one', photo: Buffer.of(0, 255) },
    )
    assert.equal(JSON.stringify(user), '{"id":1,"name":"Bea"}')

    assert.ok((await User.save(user, { password: 'second one' })).errors?.password_confirmation)
    await User.update(user, { password: 'second one', password_confirmation: 'second one' })
    assert.equal((await rowOf(database, 'users')).password_hash, 'hash of second one')
  },
)

databaseTest(
  'a field that cannot be stored is an error that points to beforeSave',
  async ({ db, createTables }) => {
    await createTables({ users: 'photo text' })
    const schema = z.object({ photo: z.file().optional(), terms: z.boolean().optional() })
    const User = defineModel('users', { schema, store: kyselyStore(db, 'users') })
    await assert.rejects(User.create({ photo: new File(['x'], 'x') }), { code: 'FST_MAGIC_UNSTORED_FILE' })
    await assert.rejects(User.create({ terms: true }), {
      code: 'FST_MAGIC_UNKNOWN_COLUMN',
      message: /beforeSave/,
    })
  },
)

databaseTest("a transaction holds several models' saves, and the app's own queries", async (database) => {
  const { Author, Book } = await library(database)
  const work = async () => {
    await Author.create({ name: 'Ann' })
    assert.ok((await Author.save(Author.build(), { name: 'Ann' })).errors)
    await currentTransaction(database.db).insertInto('books').values({ title: 'Emma' }).execute()
    await Book.create({ title: 'Emma' })
  }
  await assert.rejects(Book.transaction(work), /title is already taken/)
  assert.deepEqual([await Author.count(), await Book.count()], [0, 0])
})

databaseTest('an id that the schema lists is written once, when the record is created', async ({ db }) => {
  await sql`create table countries (id text primary key, name text)`.execute(db)
  const schema = z.object({ id: z.string().length(2), name: z.string() })
  const Country = defineModel('countries', { schema, store: kyselyStore(db, 'countries') })
  const country = await Country.create({ id: 'ch', name: 'Schweiz' })
  assert.deepEqual(
    { ...(await Country.update(country, { id: 'de', name: 'Suisse' })) },
    { id: 'ch', name: 'Suisse' },
  )
  assert.deepEqual(codes((await Country.save(Country.build(), { id: 'ch', name: '' })).errors), {
    id: ['taken'],
  })
})

async function posts({ db, createTables, kind }) {
  const json = kind === 'postgres' ? 'jsonb' : 'text'
  await createTables({ posts: `labels ${json}, due timestamp, meta ${json}, password_policy text` })
  const schema = z.object({
    labels: z.array(z.string()),
    due: z.date(),
    meta: z.object({ color: z.string(), size: z.string().optional() }),
    password_policy: z.enum(['lax', 'strict']),
  })
  const Post = defineModel('posts', { schema, store: kyselyStore(db, 'posts') })
  const values = {
    labels: ['a'],
    due: new Date('2025-03-09Z'),
    meta: { color: 'red', size: 'L' },
    password_policy: 'lax',
  }
  return { Post, post: await Post.create(values) }
}

databaseTest('a value that was changed in place is written', async (database) => {
  const { Post, post } = await posts(database)
  post.labels.push('b')
  post.due.setUTCDate(20)
  await Post.update(post, { labels: post.labels, due: post.due })
  const { labels, due } = await Post.find(1)
  assert.deepEqual([labels, due], [['a', 'b'], new Date('2025-03-20Z')])
})

databaseTest(
  'an object in a column keeps the keys that were not sent, and loses an emptied one',
  async (database) => {
    const { Post } = await posts(database)
    await database.db.updateTable('posts').set({ meta: '{"color":"red","size":"L","internal":1}' }).execute()
    const post = await Post.update(await Post.find(1), { meta: { color: 'blue' } })
    assert.deepEqual(post.meta, { color: 'blue', size: 'L', internal: 1 })
    assert.deepEqual((await Post.update(post, { meta: { size: '' } })).meta, { color: 'blue', internal: 1 })
  },
)

databaseTest('a choice is no password, whatever its name', async (database) => {
  const { post } = await posts(database)
  assert.equal(JSON.parse(JSON.stringify(post)).password_policy, 'lax')
})

databaseTest(
  "another model's record is not destroyed, and a condition is not taken for options",
  async (database) => {
    const { Author, Book } = await library(database)
    await Author.create({ name: 'Jane' })
    const refused = { code: 'FST_MAGIC_INVALID_QUERY' }
    await assert.rejects(Author.destroy(await Book.create({ title: 'Emma' })), refused)
    await assert.rejects(Author.all({ name: 'Mary' }), refused)
    await assert.rejects(Author.find(1, { name: 'Mary' }), refused)
    assert.equal(await Author.count(), 1)
  },
)
