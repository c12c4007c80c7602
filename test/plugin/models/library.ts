import { defineModel } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import type { TestDatabase } from '../../support/databases.js'

/** Authors have books, whose form nests chapters, whose form nests notes. Loans only point at books. */
export async function library({ db, createTables }: TestDatabase) {
  await createTables({
    authors: 'name text not null unique',
    books: `title text not null unique, pages integer, available boolean, published_on date, secret text,
      author_id integer references authors, lock_version integer not null default 0,
      created_at timestamp, updated_at timestamp`,
    chapters: `heading text not null, words integer, book_id integer not null references books on delete cascade,
      unique (book_id, heading)`,
    notes: 'body text not null, chapter_id integer not null references chapters on delete cascade',
    loans: 'reader text not null, book_id integer not null references books',
  })
  const note = z.object({ body: z.string().min(1) })
  const chapter = z.object({
    heading: z.string().min(1),
    words: z.int().optional(),
    notes: z.array(note),
  })

  const Author = defineModel('authors', {
    schema: z.object({ name: z.string().min(1) }),
    store: kyselyStore(db, 'authors'),
    hasMany: { books: () => Book },
  })
  const Book = defineModel('books', {
    schema: z.object({
      title: z.string().min(1),
      pages: z.int().min(1).optional(),
      available: z.boolean().default(true),
      published_on: z.iso.date().optional(),
      author_id: z.int().optional(),
      chapters: z.array(chapter).max(3),
    }),
    store: kyselyStore(db, 'books'),
    searchable: ['title', 'pages', 'available', 'created_at'],
    belongsTo: { author: () => Author },
    hasMany: { chapters: () => Chapter, loans: () => Loan },
  })
  const Chapter = defineModel('chapters', {
    schema: chapter.extend({ book_id: z.int() }),
    store: kyselyStore(db, 'chapters'),
    belongsTo: { book: () => Book },
    hasMany: { notes: () => Note },
  })
  const Note = defineModel('notes', {
    schema: note,
    store: kyselyStore(db, 'notes'),
    belongsTo: { chapter: () => Chapter },
  })
  const Loan = defineModel('loans', {
    schema: z.object({ reader: z.string().min(1), book_id: z.int() }),
    store: kyselyStore(db, 'loans'),
    belongsTo: { book: () => Book },
  })
  return { Author, Book, Chapter, Note, Loan }
}

/** Errors as `{ title: ['taken'] }`. */
export function codes(errors) {
  const entries = Object.entries<{ code: string }[]>(errors ?? {})
  return Object.fromEntries(entries.map(([path, list]) => [path, list.map(({ code }) => code)]))
}
