import assert from 'node:assert/strict'
import { test } from 'node:test'
import { routesFile, scratchApp, tsconfig, viewFile } from '../../support/scratch-app.js'

const files = {
  'tsconfig.json': tsconfig,
  'config/routes.ts': routesFile(`resources('books', { only: ['index', 'create', 'show'] })
    get('old', { to: redirect('/books') })`),
  // The timer stands for a connection pool, which must not keep the command from ending.
  'app/controllers/books/crud_controller.ts': 'setInterval(() => {}, 1000)\nexport default { create() {} }',
  'app/views/books/index.tsx': viewFile('return <h1 />'),
  'app/views/books/crud/show.tsx': viewFile('return <h1 />'),
}

test('routes lists name, verb, path, pattern and the file that serves each', async (t) => {
  const { status, stdout } = await scratchApp(t, files).cli('routes')
  assert.equal(status, 0)
  assert.equal(
    stdout,
    `Name   Verb  Path                  Pattern             File
books  GET   /books(.:format)      books::crud#index   app/views/books/index.tsx
       POST  /books(.:format)      books::crud#create  app/controllers/books/crud_controller.ts
book   GET   /books/:id(.:format)  books::crud#show    app/views/books/crud/show.tsx
old    GET   /old(.:format)        (redirect)          config/routes.ts
`,
  )
})

test('--grep narrows the list and --json prints it as data, also for an app in CommonJS', async (t) => {
  const { stdout } = await scratchApp(t, { ...files, 'package.json': '{}' }).cli(
    'routes',
    '--grep',
    'post',
    '--json',
  )
  assert.deepEqual(JSON.parse(stdout), [
    {
      name: null,
      methods: ['POST'],
      path: '/books(.:format)',
      pattern: 'books::crud#create',
      file: 'app/controllers/books/crud_controller.ts',
      declaredAt: 'config/routes.ts:3',
    },
  ])
})
