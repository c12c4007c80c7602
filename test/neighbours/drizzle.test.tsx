import assert from 'node:assert/strict'
import { test } from 'node:test'
import { eq } from 'drizzle-orm'
import { integer, sqliteTable, text as textColumn } from 'drizzle-orm/sqlite-core'
import { drizzle } from 'drizzle-orm/sqlite-proxy'
import Sqlite from 'libsql'
import { defineController, defineRoutes, parseForm, R } from 'magic-resource'
import { z } from 'zod'
import { buildApp, form } from '../support/app.js'
import { elements, text } from '../support/html.js'

const books = sqliteTable('books', {
  id: integer().primaryKey(),
  title: textColumn().notNull(),
  inPrint: integer('in_print', { mode: 'boolean' }).notNull(),
})
const schema = z.object({ title: z.string().min(1), inPrint: z.boolean() })

function bookApp(t) {
  const sqlite = new Sqlite(':memory:')
  sqlite.exec('create table books (id integer primary key, title text not null, in_print integer not null)')
  const db = drizzle(async (sql, params, method) => {
    const statement = sqlite.prepare(sql)
    return { rows: method === 'run' ? [statement.run(params)] : statement.raw().all(params) }
  })

  async function save({ r }) {
    const { value, errors } = await parseForm(schema, r.input)
    if (errors) return r.renderPage('edit', { status: 422, locals: { errors } })
    const write = r.resource
      ? db.update(books).set(value).where(eq(books.id, r.resource.id))
      : db.insert(books).values(value)
    r.resource = (await write.returning())[0]
    return r.redirectTo('edit')
  }
  async function load({ r, params }) {
    r.resource = (
      await db
        .select()
        .from(books)
        .where(eq(books.id, Number(params.id)))
    )[0]
  }
  const controller = defineController({
    before: [{ except: ['index', 'create'], run: load }],
    async index({ r }) {
      r.resources = await db.select().from(books)
    },
    create: save,
    update: save,
    async destroy({ r }) {
      await db.delete(books).where(eq(books.id, Number(r.resource.id)))
      return r.redirectTo('index')
    },
  })
  return buildApp(t, {
    routes: defineRoutes(({ resources }) => resources('books', { except: ['new', 'show'] })),
    controllers: { 'books::crud': controller },
    views: {
      'books/index': () => <R.RenderCollection view="row" empty="No books" />,
      'books/_row': ({ resource }) => (
        <p>
          <R.LinkTo to="edit" label={resource.title} />
        </p>
      ),
      'books/edit': ({ errors }) => (
        <R.FormFor to="save" schema={schema} errors={errors}>
          {(f) => <f.Inputs />}
        </R.FormFor>
      ),
    },
  })
}

test("Drizzle's plain rows work with a hand-written controller", async (t) => {
  const app = await bookApp(t)
  const { location } = (await app.inject(form('/books', { 'book[title]': 'Emma', 'book[inPrint]': '1' })))
    .headers
  assert.equal(location, '/books/1/edit')
  const { body } = await app.inject(location)
  assert.equal(elements(body, 'form')[0].action, '/books/1')
  assert.equal(elements(body, 'input').find(({ type }) => type === 'checkbox').checked, '')

  const update = (title) =>
    app.inject(form('/books/1', { _method: 'patch', 'book[title]': title, 'book[inPrint]': '0' }))
  assert.equal((await update('')).statusCode, 422)
  assert.equal((await update('Persuasion')).statusCode, 303)
  assert.equal(text((await app.inject('/books')).body, 'main'), 'Persuasion')

  await app.inject(form('/books/1', { _method: 'delete' }))
  assert.equal(text((await app.inject('/books')).body, 'main'), 'No books')
  assert.equal((await app.inject(location)).statusCode, 404)
})
