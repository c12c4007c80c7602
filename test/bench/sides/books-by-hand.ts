import formbody from '@fastify/formbody'
import { Eta } from 'eta'
import { sql } from 'kysely'
import { bookSchema, openBooks } from './books.js'
import * as templates from './books-templates.js'
import { html } from './data.js'

const eta = new Eta()
const [index, show, edit] = [templates.index, templates.show, templates.edit].map((text) => eta.compile(text))
const days = new Intl.DateTimeFormat('en', { dateStyle: 'medium', timeZone: 'UTC' })
const formats = { number: new Intl.NumberFormat('en').format, day: (day) => days.format(new Date(day)) }

/** The default pages and a save, in Fastify, Kysely and Eta, with the same queries. */
export default async function setUp(app) {
  const db = openBooks()
  const one = (table: string, id: number) =>
    db.selectFrom(table).selectAll().where('id', '=', id).executeTakeFirstOrThrow()
  const send = (reply, template, data) =>
    reply.type(html).send(eta.render(template, { ...formats, back: '', ...data }))
  await app.register(formbody)

  app.get('/books', async ({ query, url }, reply) => {
    const isSorted = query['q[s]'] === 'title asc'
    const rows = db.selectFrom('books').selectAll()
    const books = await (isSorted ? rows.orderBy(sql`title collate nocase`) : rows)
      .orderBy('id')
      .limit(100)
      .execute()
    const { total } = await db
      .selectFrom('books')
      .select(db.fn.countAll().as('total'))
      .executeTakeFirstOrThrow()
    const ids = [...new Set(books.map((book) => book.author_id))]
    const authors = await db.selectFrom('authors').selectAll().where('id', 'in', ids).execute()
    return send(reply, index, {
      back: isSorted ? `?_return=${encodeURIComponent(url)}` : '',
      books,
      total,
      authors: new Map(authors.map((author) => [author.id, author])),
    })
  })

  app.get('/books/:id', async ({ params }, reply) => {
    const book = await one('books', Number(params.id))
    return send(reply, show, { book, author: await one('authors', book.author_id) })
  })

  app.get('/books/:id/edit', async ({ params }, reply) => {
    const book = await one('books', Number(params.id))
    return send(reply, edit, {
      book,
      author: await one('authors', book.author_id),
      authors: await db.selectFrom('authors').selectAll().orderBy('id').execute(),
    })
  })

  app.post('/books/:id', async ({ params, body }, reply) => {
    const book = await one('books', Number(params.id))
    await one('authors', book.author_id)
    const { id } = book
    const values = bookSchema.parse({
      title: body['book[title]'],
      pages: Number(body['book[pages]']),
      published_on: body['book[published_on]'],
      author_id: Number(body['book[author_id]']),
    })
    await db.connection().execute(async (within) => {
      await sql`begin immediate`.execute(within)
      const current = await within
        .selectFrom('books')
        .selectAll()
        .where('id', '=', id)
        .executeTakeFirstOrThrow()
      if (current.pages === book.pages)
        await within
          .updateTable('books')
          .set({ pages: values.pages })
          .where('id', '=', id)
          .returningAll()
          .execute()
      await sql`commit`.execute(within)
    })
    return reply.header('set-cookie', 'flash=saved; Path=/; HttpOnly').redirect(`/books/${id}`, 303)
  })
}
