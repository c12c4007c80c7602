import { parse } from 'cookie'
import { Kysely, SqliteDialect } from 'kysely'
import Database from 'libsql'
import { z } from 'zod'
import { session } from '../load.js'

export const bookSchema = z.object({
  title: z.string().min(1),
  pages: z.int(),
  published_on: z.iso.date(),
  author_id: z.int(),
})

/** Two tenants with 20 authors and 300 books each, and a session for a user of the first, in memory. */
export function openBooks() {
  const database = new Database(':memory:')
  database.exec(`create table authors (id integer primary key, name text not null, tenant_id integer not null);
    create table books (id integer primary key, title text not null, pages integer not null, published_on date not null,
      author_id integer not null, tenant_id integer not null);
    create table sessions (token text primary key, tenant_id integer not null);
    with recursive n (i) as (select 1 union all select i + 1 from n where i < 600)
    insert into books select i, 'Book & title ' || i, 900 + i * 7, date('2020-01-01', '+' || (i * 9) || ' days'),
      i % 20 + 1 + (i > 300) * 20, 1 + (i > 300) from n;
    insert into authors select id, 'Author ' || id, 1 + (id > 20) from books where id <= 40;
    insert into sessions values ('${session}', 1);
    create index books_by_tenant on books (tenant_id);
    create index books_by_title on books (tenant_id, lower(title))`)
  // biome-ignore lint/suspicious/noExplicitAny: the tables are made above
  return new Kysely<any>({ dialect: new SqliteDialect({ database }) })
}

/** Sets `request.user` from the session's cookie, with one query. */
export function requireSignIn(app, db) {
  app.decorateRequest('user', null).addHook('onRequest', async (request, reply) => {
    const token = parse(request.headers.cookie ?? '').session ?? ''
    request.user = await db.selectFrom('sessions').selectAll().where('token', '=', token).executeTakeFirst()
    if (!request.user) return reply.code(401).send()
  })
}
