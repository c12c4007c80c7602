import assert from 'node:assert/strict'
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { addRoute } from '../../../plugin/cli/code/edit-source.js'
import { existingDatabaseTest } from '../../support/existing-database.js'
import { scratchApp } from '../../support/scratch-app.js'

async function installedApp(t) {
  const app = scratchApp(t)
  await app.cli('install')
  return app
}

const bulk = "('bulk', { on: 'collection' })"

test('generated resources and views compile, pass check, and pass their own tests', async (t) => {
  const app = await installedApp(t)
  const types = [
    'string',
    'text',
    'email',
    'url',
    'integer',
    'float',
    'boolean',
    'date',
    'datetime',
    'decimal',
    'json',
    'enum:open,closed',
  ]
  const fields = types.flatMap((type, index) => [`a${index}:${type}`, `b${index}:${type}:optional`])
  await app.cli('types')
  await app.cli('generate', 'resource', 'BlogPost', 'order:string:unique', ...fields)
  await app.cli('generate', 'resource', 'blog_posts', '--context', 'review')
  await app.cli('generate', 'resource', 'notes', 'blog_post:references', 'parent:references:notes', 'text')
  await app.cli('generate', 'resource', 'links', 'from:references:notes', 'to:references:notes')
  await app.cli('generate', 'views', 'blog_posts', '--context', 'review')

  assert.match(
    app.read('config/routes.ts'),
    /resources\('blog_posts', .*'bulk'.*\n {2}resources\('blog_posts', \{ context: 'review', path/,
  )
  assert.match(
    app.read('app/views/blog_posts/review/index.tsx'),
    /^import \{ .*\bR, .* \} from 'magic-resource'/,
  )
  assert.equal((await app.tool('tsc', '--noEmit')).output, '')
  assert.match((await app.cli('check')).output, /^0 errors and 0 warnings/)
  const tests = ['blog_posts_crud', 'blog_posts_review', 'notes_crud', 'links_crud'].map(
    (name) => `test/${name}.test.ts`,
  )
  const { output } = await app.tool('tsx', '--test', '--test-reporter=tap', ...tests)
  assert.match(output, /# pass 7\n# fail 0/)
  assert.equal(app.has('storage'), false)
})

existingDatabaseTest(
  'a generated resource refers to new tables and to found ones, and keeps every digit',
  `create table "Port" ("Code" varchar(3) primary key, "Name" text); insert into "Port" values ('HAM', 'Hamburg')`,
  async (app) => {
    await app.generate()
    await app.cli('generate', 'resource', 'ships', 'name')
    const fields = [
      'ship:references',
      'origin:references:ports',
      'state:enum:open,closed',
      'fare:decimal',
      'extra:json',
    ]
    assert.match((await app.cli('generate', 'resource', 'voyages', ...fields)).output, /No test was written/)
    assert.match(app.read('app/models/ship.ts'), /hasMany: \{ voyages: \(\) => Voyage \},\n\}\)/)
    assert.match(
      app.read('app/models/port.ts'),
      /voyages: \{ model: \(\) => Voyage, foreignKey: 'origin_id' \}/,
    )
    await app.assertSound()

    const values = {
      ship_id: 1,
      origin_id: 'HAM',
      state: 'open',
      fare: '987654321987654.654321',
      extra: { a: [1] },
    }
    const [, created, , , page, dangling, inUse, sorted, found] = await app.visit(
      ['POST', '/ships.json', { name: 'Ada' }],
      ['POST', '/voyages.json', values],
      ['POST', '/voyages.json', { ...values, fare: '99.5' }],
      ['POST', '/voyages.json', { ...values, fare: '100.25' }],
      '/voyages/1',
      ['POST', '/voyages.json', { ...values, ship_id: 2 }],
      ['DELETE', '/ships/1.json'],
      '/voyages.json?q[s]=fare',
      '/voyages.json?q[fare_lt]=100',
    )
    assert.deepEqual(created.json, { id: 1, ...values })
    assert.match(page.body, /<a href="\/ships\/1">Ada<\/a>.*<a href="\/ports\/HAM">Hamburg<\/a>/)
    assert.deepEqual([Object.keys(dangling.json.errors), inUse.status], [['ship_id'], 409])
    assert.deepEqual(
      [sorted, found].map(({ json }) => json.map(({ id }) => id)),
      [[2, 3, 1], [2]],
    )
  },
)

test('an app with a database set-up of its own, and neither app.ts nor a menu, gets resources whose tests spare its file', async (t) => {
  const app = scratchApp(t, {
    'server.ts': `import Fastify from 'fastify'\nFastify().listen()`,
    'db/database.ts': `import { Kysely, SqliteDialect } from 'kysely'
      import Database from 'libsql'
      export interface Tables {}
      const database = async () => new Database(process.env.NODE_TEST_CONTEXT ? ':memory:' : 'app.sqlite')
      export const db = new Kysely<Tables>({ dialect: new SqliteDialect({ database }) })`,
  })
  await app.cli('install')
  await app.cli('generate', 'resource', 'users', 'email:email')
  await app.cli(
    'generate',
    'resource',
    'books',
    'user:references',
    'last_editor:references:users',
    'price:decimal',
  )
  assert.match(
    app.read('app/models/user.ts'),
    /^ {2}hasMany: \{\n {4}books: .*,\n {4}books_by_last_editor: .*,\n {2}\},$/m,
  )
  const { output } = await app.tool('tsx', '--test', '--test-reporter=tap', 'test/books_crud.test.ts')
  assert.match(output, /# pass 2\n# fail 0/)
  assert.deepEqual(['app.sqlite', 'config/navigation.ts'].filter(app.has), [])
})

test('a field that cannot be generated is an error that says what to write', async (t) => {
  const app = await installedApp(t)
  const cases = [
    [['author:references'], /refers to authors, which has no model\. Generate that first/],
    [['author:references', 'author_id:integer'], /author_id is named twice/],
    [['state:enum'], /state:enum:open,closed/],
    [['state:enum:a,a'], /each of its values once/],
  ] as const
  for (const [fields, message] of cases) {
    const { status, stderr } = await app.cli('generate', 'resource', 'books', ...fields)
    assert.equal(status, 2)
    assert.match(stderr, message)
  }
  assert.equal(app.has('app/models'), false)
})

test("no test is written that could reach the database of the project's own set-up", async (t) => {
  const app = scratchApp(t, { 'db/database.ts': 'export const db = connect(process.env.DATABASE_URL)' })
  await app.cli('install')
  assert.match((await app.cli('generate', 'resource', 'books', 'title')).stdout, /No test was written/)
  assert.equal(app.has('test/books_crud.test.ts'), false)
})

test('a resource that exists is replaced only with --force, and keeps its one route and migration', async (t) => {
  const app = await installedApp(t)
  await app.cli('generate', 'resource', 'books', 'title')
  const routes = app.read('config/routes.ts')

  const refused = await app.cli('generate', 'resource', 'books', 'isbn', '--context', 'search')
  assert.equal(refused.status, 1)
  assert.match(refused.stderr, /Nothing was written.*app\/models\/book\.ts.*--force/)
  assert.equal(app.has('app/controllers/books/search_controller.ts'), false)

  assert.match(
    (await app.cli('generate', 'resource', 'books', 'isbn', '--force')).stdout,
    /keeps its old columns/,
  )
  assert.match(app.read('app/models/book.ts'), /isbn/)
  assert.equal(app.read('config/routes.ts'), routes)
  assert.equal(readdirSync(join(app.root, 'db/migrations')).length, 1)

  app.write({
    'db/migrations/99990101000000_add_note.ts': `export const up = (db) => db.schema.alterTable('books').addColumn('note', 'text').execute()`,
  })
  const again = await app.cli('generate', 'resource', 'books', 'isbn', 'note:text:optional', '--force')
  assert.match(again.stdout, /Kept db\/migrations\/\d+_create_books\.ts, because later migrations/)
  const { status, output } = await app.tool('tsx', '--test', 'test/books_crud.test.ts')
  assert.equal(status, 0, output)
})

test('generate views copies only what the routes need, and keeps a view that has been edited', async (t) => {
  const app = scratchApp(t, {
    'config/routes.ts': `import { defineRoutes } from 'magic-resource'
      export default defineRoutes(({ resources }) => resources('books', { only: ['show'] }))`,
    'app/views/books/_view.tsx': 'export default () => null',
  })
  await app.cli('generate', 'views', 'books')
  assert.deepEqual(readdirSync(join(app.root, 'app/views/books')), [
    '_history.tsx',
    '_page_header.tsx',
    '_related.tsx',
    '_view.tsx',
    'show.tsx',
  ])
  assert.equal(app.read('app/views/books/_view.tsx'), 'export default () => null')
  assert.match((await app.cli('generate', 'views', 'bokos')).stderr, /Did you mean "books"\?/)
})

test('the route is added to a routes file however that is written', () => {
  const cases = [
    ['() => {}', `({ resources, post }) => {\n  resources('books', () => post${bulk})\n}`],
    [
      "({ root }) => root('a#b')",
      `({ resources, post, root }) => {\n  root('a#b')\n  resources('books', () => post${bulk})\n}`,
    ],
    [
      "(map) => {\r\n\tmap.get('ü');\r\n}",
      `(map) => {\r\n\tmap.get('ü');\r\n\tmap.resources('books', () => map.post${bulk});\r\n}`,
    ],
    [
      'function ({ resources: all }) {\n  // }\n}',
      `function ({ post, resources: all }) {\n  // }\n  all('books', () => post${bulk})\n}`,
    ],
  ]
  const file = (block) => `// 📚\nexport default defineRoutes(${block})\n`
  for (const [before, after] of cases)
    assert.equal(addRoute('routes.ts', file(before), `'books', () => post${bulk}`), file(after))
  assert.equal(addRoute('routes.ts', file('draw'), "'books'"), undefined)
})

test('--force keeps a controller that has been edited, and install --force a config file with authorize', async (t) => {
  const app = await installedApp(t)
  await app.cli('generate', 'resource', 'books', 'title')
  const [controller, config] = ['app/controllers/books/crud_controller.ts', 'config/magic-resource.ts']
  const edited = {
    [controller]: app.read(controller).replace('csv: true', 'scope: () => ({ id: 1 })'),
    [config]: app.read(config).replace('// authorize', 'authorize'),
  }
  app.write(edited)
  const { output } = await app.cli('generate', 'resource', 'books', 'isbn', '--force')
  assert.match(output, /Kept app\/controllers\/books\/crud_controller.ts, which has been edited/)
  assert.match(app.read('app/models/book.ts'), /isbn/)
  assert.match(
    (await app.cli('install', '--force')).output,
    /keep +config\/magic-resource.ts, which sets authorize/,
  )
  assert.deepEqual([controller, config].map(app.read), Object.values(edited))
})

existingDatabaseTest(
  "a query on the generated db inside afterSave is part of the save's transaction",
  'create table notes (id $key, text text); create table counts (id $key, notes integer)',
  async (app) => {
    await app.generate()
    app.write({
      'app/controllers/notes/crud_controller.ts': `import { resourceController } from 'magic-resource'
        import { db } from '../../../db/database.js'
        import { Note } from '../../models/note.js'
        export default resourceController(Note, {
          bulkActions: ['destroy'],
          async afterSave({ r }) {
            const notes = await db.selectFrom('notes').selectAll().execute()
            await db.insertInto('counts').values({ notes: notes.length }).execute()
            if (r.resource.text === 'bad') throw new Error('Undo it')
          },
        })`,
    })
    const [good, bad, counts] = await app.visit(
      ['POST', '/notes.json', { text: 'good' }],
      ['POST', '/notes.json', { text: 'bad' }],
      '/counts.json',
    )
    assert.deepEqual([good.status, bad.status, counts.json], [201, 500, [{ id: 1, notes: 1 }]])
  },
)
