import { defineModel, defineRoutes, resourceController } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { buildApp } from '../../support/app.js'

/** Models with every kind of association. `wrap` stands between each and its store. */
export async function shelf({ db, createTables }, wrap = (store) => store) {
  await createTables({
    countries: 'name text not null',
    authors: 'name text not null, country_id integer',
    portraits: 'url text not null, author_id integer',
    books: 'title text not null, author_id integer',
    comments: 'body text not null, book_id integer',
    tags: 'name text not null',
    taggings: 'book_id integer not null, tag_id integer not null',
  })
  const model = (name, fields, options = {}) =>
    defineModel(name, { schema: z.object(fields), store: wrap(kyselyStore(db, name)), ...options })
  const name = z.string().min(1)
  const id = z.int().nullish()
  const Country = model('countries', { name })
  const Author = model(
    'authors',
    { name, country_id: id, portrait: z.object({ url: name }).nullish() },
    {
      belongsTo: { country: () => Country },
      hasMany: { books: () => Book },
      hasOne: { portrait: () => Portrait },
    },
  )
  const Portrait = model('portraits', { url: name })
  const Book = model(
    'books',
    { title: name, author_id: id, tag_ids: z.array(z.int()).default([]) },
    {
      searchable: ['title', 'author_id', 'author.name', 'tags.name', 'comments_count'],
      belongsTo: { author: () => Author },
      hasMany: {
        comments: () => Comment,
        taggings: () => Tagging,
        tags: { model: () => Tag, through: 'taggings' },
      },
    },
  )
  const Comment = model('comments', { body: name, book_id: id }, { belongsTo: { book: () => Book } })
  const Tag = model('tags', { name })
  const Tagging = model('taggings', {}, { belongsTo: { book: () => Book, tag: () => Tag } })
  return { Country, Author, Portrait, Book, Comment, Tag, Tagging }
}

export function insertRows(db, table, count, row) {
  return db
    .insertInto(table)
    .values(Array.from({ length: count }, (_, index) => row(index + 1)))
    .execute()
}

/** Book n has author n, of country n, with tag n and comment n. */
export async function fillShelf(db, count) {
  await insertRows(db, 'countries', count, (n) => ({ name: `Country ${n}` }))
  await insertRows(db, 'authors', count, (n) => ({ name: `Author ${n}`, country_id: n }))
  await insertRows(db, 'books', count, (n) => ({ title: `Book ${n}`, author_id: n }))
  await insertRows(db, 'comments', count, (n) => ({ body: `Comment ${n}`, book_id: n }))
  await insertRows(db, 'tags', count, (n) => ({ name: `Tag ${n}` }))
  await insertRows(db, 'taggings', count, (n) => ({ book_id: n, tag_id: n }))
}

/** Books and comments behind resource controllers. */
export function shelfApp(t, models, { controllers = {}, ...options } = {}, setUp = undefined) {
  return buildApp(
    t,
    {
      routes: defineRoutes(({ resources }) => {
        resources('books')
        resources('comments')
      }),
      models: Object.values(models),
      controllers: {
        'books::crud': resourceController(models.Book),
        'comments::crud': resourceController(models.Comment),
        ...controllers,
      },
      ...options,
    },
    setUp,
  )
}
