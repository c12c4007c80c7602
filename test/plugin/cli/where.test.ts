import assert from 'node:assert/strict'
import { test } from 'node:test'
import { routesFile, scratchApp, tsconfig, viewFile } from '../../support/scratch-app.js'

const files = {
  'tsconfig.json': tsconfig,
  'config/magic-resource.ts': 'export default { defaultViews: false }',
  'config/routes.ts': routesFile(`resources('users', { only: ['index', 'show', 'update'] })
    resources('users', { context: 'search', path: 'people', as: 'people', only: ['show'] })
    resources('books', { only: ['show'] })`),
  'config/navigation.ts': `export default [\n  'users#show',\n  'users#index',\n]`,
  'config/locales/en.yml': 'en:\n  users:\n    title: User\n    button_show: Open\n  books:\n    title: Book',
  'config/locales/de.yml': 'de:\n  users:\n    crud:\n      title: Person',
  'app/controllers/users/crud_controller.ts': `export default {
    before: [{ only: ['show'], run() {} }],
    show() {},
    update: ({ r }) => r.redirectTo('show'),
  }`,
  'app/views/users/index.tsx': viewFile(`r.pathTo('#show')
    r.pathTo('::search#show')
    r.path('user')
    r.pathTo(resource.next)
    return r.t('title')`),
  'app/views/users/show.tsx': viewFile(`r.pathTo('::crud#show')
    return <R.Render view="card" />`),
  'app/views/users/_card.tsx': viewFile(`return <R.FormFor to="save">{() => null}</R.FormFor>`),
  'app/views/books/show.tsx': viewFile(`r.pathTo('show'); r.t('title')
    r(resource.owner).t('users.title')
    r(resource.owner).render('users::search/card')
    return <R.LinkTo of={resource.owner} to="users#show" />`),
}

/** The locations that `where` prints, by section. */
async function where(t, pattern: string) {
  const { stdout, stderr } = await scratchApp(t, files).cli('where', pattern)
  assert.equal(stderr, '')
  const sections = stdout.split('\n\n').map((section) => section.trim().split('\n'))
  return Object.fromEntries(
    sections.map(([title, ...lines]) => [title, lines.map((line) => line.trim().split(' ')[0])]),
  )
}

test('where finds an action under every spelling, and no namesake of another resource or context', async (t) => {
  assert.deepEqual(await where(t, 'users::crud#show'), {
    'Defined at:': [
      'app/controllers/users/crud_controller.ts:3',
      'app/views/users/show.tsx:1',
      'config/locales/en.yml:4',
    ],
    'Routes:': ['config/routes.ts:3'],
    'Used at:': [
      'app/controllers/users/crud_controller.ts:2',
      'app/controllers/users/crud_controller.ts:4',
      'app/views/books/show.tsx:6',
      'app/views/users/index.tsx:3',
      'app/views/users/index.tsx:5',
      'app/views/users/show.tsx:3',
      'config/navigation.ts:2',
    ],
    'Not literals, and may lead there:': ['app/views/users/index.tsx:6'],
  })
})

test('a form that saves leads to update', async (t) => {
  assert.deepEqual((await where(t, 'users#update'))['Used at:'], ['app/views/users/_card.tsx:3'])
})

test('where finds a view from every context that shares it', async (t) => {
  assert.deepEqual(await where(t, 'users/card'), {
    'Defined at:': ['app/views/users/_card.tsx:1'],
    'Used at:': ['app/views/books/show.tsx:5', 'app/views/users/show.tsx:4'],
  })
})

test('where finds a text in every language', async (t) => {
  assert.deepEqual(await where(t, 'users.title'), {
    'Defined at:': ['config/locales/de.yml:4', 'config/locales/en.yml:3'],
    'Used at:': ['app/views/books/show.tsx:4', 'app/views/users/index.tsx:7'],
  })
})

test('where exits with 1 for something that does not exist', async (t) => {
  const { status, stderr } = await scratchApp(t, files).cli('where', 'users#shwo')
  assert.equal(status, 1)
  assert.match(stderr, /No route leads to users::crud#shwo.*Did you mean "show"\?/)
})

test('where and check know the partials that replace a field, and check reports one for no field', async (t) => {
  const app = scratchApp(t, {
    'tsconfig.json': tsconfig,
    'config/routes.ts': routesFile(`resources('books', { only: ['show'] })`),
    'app/models/book.ts': `import { defineModel } from 'magic-resource'
      import { z } from 'zod'
      export const Book = defineModel('books', { schema: z.object({ title: z.string() }), store: { select() {} } })`,
    'app/views/books/show.tsx': viewFile('return <R.FieldValue name="title" />'),
    'app/views/books/_value_title.tsx': viewFile('return null'),
    'app/views/books/_input_title.tsx': viewFile('return null'),
    'app/views/books/_input_titel.tsx': viewFile('return null'),
  })
  const found = await app.cli('where', 'books/value_title')
  assert.match(found.stdout, /replaces the field title.*Used at:\n {2}app\/views\/books\/show\.tsx/s)
  const warnings = (await app.cli('check')).stdout
    .split('\n')
    .filter((line) => line.includes('leads to the view'))
  assert.equal(warnings.length, 1)
  assert.match(warnings[0], /_input_titel\.tsx.*no field "titel".*Did you mean.*title/)
})
