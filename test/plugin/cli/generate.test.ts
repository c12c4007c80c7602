import assert from 'node:assert/strict'
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { addRoute } from '../../../plugin/cli/generators/add-route.js'
import { scratchApp } from '../../support/scratch-app.js'

async function installedApp(t) {
  const app = scratchApp(t)
  await app.cli('install')
  return app
}

test('generated resources and views compile, pass check, and pass their own tests', async (t) => {
  const app = await installedApp(t)
  const types = ['string', 'text', 'email', 'url', 'integer', 'float', 'boolean', 'date', 'datetime']
  const fields = types.flatMap((type) => [`a_${type}:${type}`, `b_${type}:${type}:optional`])
  await app.cli('types')
  await app.cli('generate', 'resource', 'BlogPost', 'order:string:unique', ...fields)
  await app.cli('generate', 'resource', 'blog_posts', '--context', 'review')
  await app.cli('generate', 'views', 'blog_posts', '--context', 'review')

  assert.match(
    app.read('config/routes.ts'),
    /resources\('blog_posts'\)\n {2}resources\('blog_posts', \{ context: 'review', path/,
  )
  assert.match(app.read('app/views/blog_posts/review/index.tsx'), /^import \{ R, .* \} from 'magic-resource'/)
  assert.equal((await app.tool('tsc', '--noEmit')).output, '')
  assert.match((await app.cli('check')).output, /^0 errors and 0 warnings/)
  const tests = ['crud', 'review'].map((context) => `test/blog_posts_${context}.test.ts`)
  const { output } = await app.tool('tsx', '--test', '--test-reporter=tap', ...tests)
  assert.match(output, /# pass 3\n# fail 0/)
  assert.equal(app.has('storage'), false)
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
})

test('generate views copies only what the routes need, and keeps a view that has been edited', async (t) => {
  const app = scratchApp(t, {
    'config/routes.ts': `import { defineRoutes } from 'magic-resource'
      export default defineRoutes(({ resources }) => resources('books', { only: ['show'] }))`,
    'app/views/books/_view.tsx': 'export default () => null',
  })
  await app.cli('generate', 'views', 'books')
  assert.deepEqual(readdirSync(join(app.root, 'app/views/books')), [
    '_page_header.tsx',
    '_view.tsx',
    'show.tsx',
  ])
  assert.equal(app.read('app/views/books/_view.tsx'), 'export default () => null')
  assert.match((await app.cli('generate', 'views', 'bokos')).stderr, /Did you mean "books"\?/)
})

test('the route is added to a routes file however that is written', () => {
  const cases = [
    ['() => {}', "({ resources }) => {\n  resources('books')\n}"],
    ["({ root }) => root('a#b')", "({ resources, root }) => {\n  root('a#b')\n  resources('books')\n}"],
    ["(map) => {\r\n\tmap.get('ü');\r\n}", "(map) => {\r\n\tmap.get('ü');\r\n\tmap.resources('books');\r\n}"],
    [
      'function ({ resources: all }) {\n  // }\n}',
      "function ({ resources: all }) {\n  // }\n  all('books')\n}",
    ],
  ]
  const file = (block) => `// 📚\nexport default defineRoutes(${block})\n`
  for (const [before, after] of cases)
    assert.equal(addRoute('routes.ts', file(before), "'books'"), file(after))
  assert.equal(addRoute('routes.ts', file('draw'), "'books'"), undefined)
})
