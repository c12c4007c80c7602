import { AbilityBuilder, createMongoAbility } from '@casl/ability'
import magicResource, { caslAbility, defineModel, defineRoutes, R, resourceController } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { bookSchema, openBooks, requireSignIn } from './books.js'

const Row = ({ resource }) => (
  <li>
    {resource.author.name}: {resource.author.books_count}
  </li>
)

function authorize({ user }) {
  const { can, build } = new AbilityBuilder(createMongoAbility)
  can('manage', ['books', 'authors'], { tenant_id: user.tenant_id })
  return caslAbility(build())
}

/** The default views. With `learnt` or `include`, an index of the app's own that reads associations. */
export default function setUp(app, loading) {
  const db = openBooks()
  requireSignIn(app, db)
  const Author = defineModel('authors', {
    schema: z.object({ name: z.string().min(1) }),
    store: kyselyStore(db, 'authors'),
    hasMany: { books: () => Book },
  })
  const Book = defineModel('books', {
    schema: bookSchema,
    store: kyselyStore(db, 'books'),
    searchable: ['title', 'pages'],
    belongsTo: { author: () => Author },
  })
  const include = loading === 'include' ? ['author.books_count'] : undefined
  return app.register(magicResource, {
    root: import.meta.dirname,
    routes: defineRoutes(({ resources }) => {
      resources('books')
      resources('authors')
    }),
    models: [Author, Book],
    authorize,
    controllers: {
      'authors::crud': resourceController(Author),
      'books::crud': resourceController(Book, { perPage: 100, include }),
    },
    views: loading
      ? {
          'books/index': () => (
            <ul>
              <R.RenderCollection view="row" />
            </ul>
          ),
          'books/_row': Row,
        }
      : {},
  })
}
