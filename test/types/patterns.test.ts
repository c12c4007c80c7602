import assert from 'node:assert/strict'
import { test } from 'node:test'
import { routesFile, scratchApp, tsconfig, viewFile } from '../support/scratch-app.js'

/** A line that ends in `// always` never compiles. One that ends in `// typed` compiles only without the types. */
const files = {
  'tsconfig.json': tsconfig,
  'config/routes.ts': routesFile(`resources('books', () => member(() => post('lend')))
    resources('books', { context: 'search', path: 'shelf', as: 'shelf', only: ['index'] })
    resources('users', { only: ['show'] })`),
  'config/locales/en.yml': `en:
  resources: { site: Library }
  books:
    title: Books
    "it's": Quoted
    total: { one: One, other: Many }
    search: { hits: Hits }
  users: { greeting: Hello }`,
  'app/models/book.ts': `export class Book { id = 1; title = '' }`,
  'app/views/users/show.tsx': viewFile('return null'),
  'app/views/users/_card.tsx': viewFile(
    'return null',
    '_: ViewProps<object, { size: number; wide?: boolean }>',
  ),
  'app/views/books/_row.tsx': viewFile('return null', '_: ViewProps<object, { index: number }>'),
  'app/views/books/search/_row.tsx': viewFile('return null', '_: { query: string }'),
  'app/views/books/_tree.tsx': viewFile(
    `return r.render('books/tree', { depth: 1 })`,
    '{ r }: ViewProps<object, { depth: number }>',
  ),
  'app/views/books/_fields.tsx': viewFile('return null', `_: { f: import('magic-resource').FormBuilder }`),

  'app/controllers/books/crud_controller.ts': `import { defineController } from 'magic-resource'
    import { Book } from '../../models/book.js'
    const plainHook = (request: import('fastify').FastifyRequest) => request.r.resource
    const sharedHook = (request: import('magic-resource').ControllerRequest) => request.params.id
    export default defineController<Book>({
      before: [plainHook, { only: ['show'], run: sharedHook }],
      show({ r }) {
        r.resource = new Book()
        r.resource.title.trim()
        r.resources = [r.resource, new Book()]
        r.resource.titel // always
        r.resource = { id: 'one' } // always
        r.renderPage('edit'); r.renderPage('books::search/index'); r('users').renderPage('users/show')
        r.renderPage('eidt') // typed
        r.renderPage('books/row') // typed
        r.redirectTo('indx') // typed
        this.magicResource.path('lend_book')
        this.magicResource.path('lend_books') // typed
      },
    })`,

  'app/views/books/show.tsx': `import { R, type Menu, useR, type ViewProps } from 'magic-resource'
    import type { Book } from '../../models/book.js'
    export const menu: Menu = ['books#index', { to: 'users#show', labelKey: 'greeting' }]
    export const wrong: Menu = ['books#indx'] // typed
    export default function Show({ r, resource, resources }: ViewProps<Book>) {
      resource.title.trim(); resources[0].title.trim(); r.resource.title.trim()
      resource.titel // always
      useR<Book>().resource.titel // always
      r.redirectTo('index') // always
      r.renderPage('index') // always
      r.input // always
      r.resource = resource // always

      r.pathTo('lend'); r.pathTo('#lend'); r.pathTo('books#lend'); r.pathTo('::search#index'); r.urlTo('books::crud#lend')
      r.pathTo('lned') // typed
      r.pathTo('bokos#show') // typed
      r.pathTo('books::serach#index') // typed
      r.pathTo('books::search#lend') // typed
      r.pathTo('users#index') // typed
      r.pathTo('books/show') // typed
      r.can('lned') // typed
      r.path('edit_book')
      r.path('edit_bok') // typed

      r.t('title'); r.t("it's"); r.t('total', { count: 1 }); r.t('::search.hits'); r.t('books.site'); r.t('users.button_edit')
      r.t('titel') // typed
      r.t('users.title') // typed
      r.t('books::crud.hits') // typed

      r.render('card'); r.render('list_item', { any: 1 }); r.render('users/card', { size: 1 })
      r.renderCollection('books::crud/row'); r.render('books::search/row', { query: '' })
      r.render('crad') // typed
      r.render('show') // typed
      r.render('users::crud/card') // typed
      r.render('users/card', { size: 'big' }) // typed
      r.render('books::search/row', { index: 1 }) // typed
      return [
        <R.Render of={resource} view="users::crud/card" size={1} wide />,
        <R.Render view="row" anything="goes" />,
        <R.Render view="books/row" query="either context" />,
        <R.RenderCollection view="books::crud/row" empty="None" />,
        <R.Render view="users/crad" />, // typed
        <R.Render view="users::crud/card" />, // typed
        <R.Render view="users/card" size="big" />, // typed
        <R.Render view="users/card" size={1} wied />, // typed
        <R.RenderCollection view="rwo" />, // typed
        <R.RenderCollectionBuild view="rwo" />, // typed
        <R.T k="titel" />, // typed
        <R.LinkTo to="lend" labelKey="title" confirmKey="confirm_destroy" />,
        <R.LinkTo to="lned" />, // typed
        <R.LinkTo to="lend" labelKey="titel" />, // typed
        <R.FormFor to="books#save">{(f) => [r.render('books/fields', f), <R.Render view="books/fields" f={f} />]}</R.FormFor>,
        <R.FormFor to="svae">{() => null}</R.FormFor>, // typed
        <R.FormFor to="bokos#save">{() => null}</R.FormFor>, // typed
      ]
    }`,
}

function linesMarked(mark: RegExp) {
  return Object.entries(files).flatMap(([path, text]) =>
    text.split('\n').flatMap((line, index) => (mark.test(line) ? `${path}:${index + 1}` : [])),
  )
}

async function assertErrorsAt(app, lines: string[]) {
  const { stdout } = await app.tool('tsc', '--noEmit', '--pretty', 'false')
  const found = [...stdout.matchAll(/^(\S+)\((\d+),\d+\): error/gm)].map(
    ([, path, line]) => `${path}:${line}`,
  )
  const surplus = found.filter((line) => !lines.includes(line))
  const missed = lines.filter((line) => !found.includes(line))
  assert.deepEqual({ surplus, missed }, { surplus: [], missed: [] })
}

test('without the generated types, patterns are plain strings, and records and handles are typed', async (t) => {
  await assertErrorsAt(scratchApp(t, files), linesMarked(/\/\/ always$/))
})

test('with them, each kind of misspelling fails to compile, and every right spelling compiles', async (t) => {
  const app = scratchApp(t, files)
  assert.equal((await app.cli('types')).status, 0)
  await assertErrorsAt(app, linesMarked(/\/\/ (?:always|typed)$/))
})
