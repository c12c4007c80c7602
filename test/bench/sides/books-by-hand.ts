import formbody from '@fastify/formbody'
import { Eta } from 'eta'
import { sql } from 'kysely'
import { bookSchema, openBooks, requireSignIn } from './books.js'
import * as templates from './books-templates.js'
import { html } from './data.js'

const eta = new Eta()
const [index, show, edit] = [templates.index, templates.show, templates.edit].map((text) => eta.compile(text))
const days = new Intl.DateTimeFormat('en', { dateStyle: 'medium', timeZone: 'UTC' })
const formats = { number: new Intl.NumberFormat('en').format, day: (day) => days.format(new Date(day)) }

/** The default pages and a save, in Fastify, Kysely and Eta, with the same queries. The rule is a `where`. */
export default async function setUp(app) {
  const db = openBooks()
  const own = (table: string, user) => db.selectFrom(table).where('tenant_id', '=', user.tenant_id)
  const one = (table: string, id: number, user) =>
    own(table, user).selectAll().where('id', '=', id).executeTakeFirstOrThrow()
  const send = (reply, template, data) =>
    reply.type(html).send(eta.render(template, { ...formats, back: '', ...data }))
  requireSignIn(app, db)
  await app.register(formbody)

  app.get('/books', async ({ query, url, user }, reply) => {
    const { 'q[s]': sort, 'q[title_cont]': title } = query
    const page = Number(query.page ?? 1)
    const found = title ? own('books', user).where('title', 'like', `%${title}%`) : own('books', user)
    const books = await (sort === 'title asc' ? found.orderBy(sql`lower(title)`) : found)
      .selectAll()
      .orderBy('id')
      .limit(100)
      .offset((page - 1) * 100)
      .execute()
    const { total } = await found.select(db.fn.countAll().as('total')).executeTakeFirstOrThrow()
    const ids = [...new Set(books.map((book) => book.author_id))]
    const authors = await own('authors', user).selectAll().where('id', 'in', ids).execute()
    return send(reply, index, {
      back: url === '/books' ? '' : `?_return=${encodeURIComponent(url)}`,
      sort,
      title,
      page,
      sorted: sort ? `&${new URLSearchParams({ 'q[s]': sort })}` : '',
      filtered: title ? `&${new URLSearchParams({ 'q[title_cont]': title })}` : '',
      books,
      total,
      authors: new Map(authors.map((author) => [author.id, author])),
    })
  })

  app.get('/books/:id', async ({ params, user }, reply) => {
    const book = await one('books', Number(params.id), user)
    return send(reply, show, { book, author: await one('authors', book.author_id, user) })
  })

  app.get('/books/:id/edit', async ({ params, user }, reply) => {
    const book = await one('books', Number(params.id), user)
    return send(reply, edit, {
      book,
      author: await one('authors', book.author_id, user),
      authors: await own('authors', user).selectAll().orderBy('id').execute(),
    })
  })

  app.post('/books/:id', async ({ params, body, user }, reply) => {
    const book = await one('books', Number(params.id), user)
    await one('authors', book.author_id, user)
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
