import { Kysely, SqliteDialect } from 'kysely'
import Database from 'libsql'
import { z } from 'zod'

export const bookSchema = z.object({
  title: z.string().min(1),
  pages: z.int(),
  published_on: z.iso.date(),
  author_id: z.int(),
})

/** 100 books by 20 authors, in memory. */
export function openBooks() {
  const database = new Database(':memory:')
  database.exec(`create table authors (id integer primary key, name text not null);
    create table books (id integer primary key, title text not null, pages integer not null, published_on date not null, author_id integer not null);
    with recursive n (i) as (select 1 union all select i + 1 from n where i < 100)
    insert into books select i, 'Book & title ' || i, 900 + i * 7, date('2020-01-01', '+' || (i * 9) || ' days'), i % 20 + 1 from n;
    insert into authors select id, 'Author ' || id from books where id <= 20`)
  // biome-ignore lint/suspicious/noExplicitAny: the tables are made above
  return new Kysely<any>({ dialect: new SqliteDialect({ database }) })
}
