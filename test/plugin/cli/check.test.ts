import assert from 'node:assert/strict'
import { test } from 'node:test'
import { routesFile, scratchApp, tsconfig, viewFile } from '../../support/scratch-app.js'

/**
 * Runs `check`, and compares what it reports with the comments in the files. A line with `error: some words` or
 * `warning: some words` in a comment must get that finding, and no other line may get any.
 */
async function assertFindings(t, files: Record<string, string>) {
  const { status, stdout, stderr } = await scratchApp(t, { 'tsconfig.json': tsconfig, ...files }).cli('check')
  const expected = Object.entries(files).flatMap(([path, text]) =>
    text.split('\n').flatMap((line, index) => {
      const [, severity, words = ''] = /(?:\/\/|\/\*|#) (error|warning): (.*?)(?: \*\/.*)?$/.exec(line) ?? []
      return severity ? [{ head: `${path}:${index + 1}: ${severity}: `, words }] : []
    }),
  )
  const reported = stdout.split('\n').filter((line) => /^\S+:\d+: /.test(line))
  const fits = (line: string, { head, words }) => line.startsWith(head) && line.includes(words)
  assert.equal(stderr, '')
  assert.deepEqual(
    {
      surplus: reported.filter((line) => !expected.some((each) => fits(line, each))),
      missed: expected.filter((each) => !reported.some((line) => fits(line, each))),
    },
    { surplus: [], missed: [] },
  )
  assert.equal(status, expected.some(({ head }) => head.endsWith(' error: ')) ? 1 : 0)
}

const empty = viewFile('return null')

test('every kind of pattern that leads nowhere is reported with its file and line', (t) =>
  assertFindings(t, {
    'config/routes.ts': routesFile(`resources('books', { only: ['index', 'show', 'update'] })
      resources('users', { only: ['show'] })`),
    'config/locales/en.yml':
      'en:\n  books:\n    title: Größe 📚\n    total:\n      one: One\n      other: Many',
    'app/controllers/books/crud_controller.ts': `export default {
      update(request) {
        request.r.renderPage('shwo') // error: Did you mean "show"?
        request.r.renderPage('show', { layout: 'wide' }) // error: layout "wide"
        return request.r.redirectTo('indx') // error: Did you mean "index"?
      },
    }`,
    'server.ts': `app.magicResource.path('bokos') // error: Did you mean "books"?
      app.get('/', (request) => request.r('books').pathTo('books#index'))`,
    'app/views/users/show.tsx': empty,
    'app/views/books/show.tsx': empty,
    'app/views/users/_card.tsx': empty,
    'app/views/books/index.tsx':
      viewFile(`// Größe 📚 📚 📚 📚 📚 📚 📚 📚 📚 📚 📚 📚 📚 📚 📚 📚 📚 📚 📚 📚 📚 📚
      r.t('title'); r.t('total', { count: 2 }); r.path('book'); r.can('destroy')
      r.t('titel') // error: Did you mean "title"?
      r.t('total') // error: only plural forms
      r.t('books#title') // error: Write "books.title"
      r.pathTo('users#show') // error: its subject belongs to books
      r(resource.owner).pathTo('show') // error: must name its resource
      r('users').urlTo('books#show') // error: its subject belongs to users
      r.pathTo('::search#show') // error: No route leads to books::search#show
      r.can('pubilsh') // error: No route leads to books::crud#pubilsh
      r.contentFor('sidebar', 'x') // error: switched off
      r.pathTo(resource.isNew ? 'index' : 'edit') // error: books::crud#edit
      return <>
        <R.Render of={resource.owner} view="users/card" />
        <R.Render view="card" /> {/* error: no partial "card" for books::crud */}
        <R.RenderCollection view="show" /> {/* error: "show" is a page */}
        <R.T k="nothing" /> {/* error: no text "nothing" */}
        <R.LinkTo to="show" />
        <R.LinkToIf when to="edit" /> {/* error: books::crud#edit */}
        <R.LinkTo of={resource.owner} to="users#show" labelKey="title" /> {/* error: for users::crud */}
        <R.FormFor to="save">{(f) => <f.Submit labelKey="go" />}</R.FormFor> {/* error: no text "go" */}
        <R.FormFor of={resource.owner} to="users#save">{() => null}</R.FormFor> {/* error: users::crud#create */}
        <R.T of="bokos" k="bokos.button_show" /> {/* warning: Did you mean "books"? */}
      </>`),
  }))

test('a short pattern is resolved wherever its file is rendered', (t) =>
  assertFindings(t, {
    'config/routes.ts': routesFile(`resources('books', { only: ['index', 'edit'] })
      get('books/restore', { to: 'books#restore' })
      resources('books', { context: 'search', path: 'shelf', as: 'shelf', only: ['index'] })`),
    'config/locales/en.yml': 'en:\n  books:\n    crud:\n      tools: Tools\n  rooms:\n    size: Size',
    'app/views/books/index.tsx': viewFile(`return <R.RenderCollection view="row" />`),
    'app/views/books/_row.tsx': viewFile(`return <>
      <R.LinkTo to="edit" /> {/* error: books::search#edit */}
      {r.isContext('crud') && <R.Render view="tools" />}
      {r.can('destroy') && <R.LinkTo to="destroy" />}
      {r.can('restore') && <R.LinkTo to="restore" />}
      {resource.isOld && <R.LinkTo to="eidt" />} {/* error: Did you mean "edit"? */}
    </>`),
    'app/views/books/crud/restore.tsx': empty,
    'app/views/books/_tools.tsx': viewFile(`return <R.LinkTo to="edit" labelKey="tools" />`),
    'app/views/books/edit.tsx': `import { R } from 'magic-resource'
      import { Hint } from '../../components/hint.js'
      export default () => <R.FormFor to="index">{(f) =>
        <f.FieldsFor name="rooms">{() => <R.T k="size" />}</f.FieldsFor>}</R.FormFor>`,
    'app/components/hint.tsx': `import { useR } from 'magic-resource'
      export const Hint = () => useR().t('tools') +
        useR().t('size') // error: no text "size" for books::crud`,
  }))

test('handles and components are known under other names, and other things called r are left alone', (t) =>
  assertFindings(t, {
    'config/routes.ts': routesFile(`resources('books', { only: ['index'] })`),
    'config/magic-resource.ts': `export default { magic: 'full' }`,
    'app/views/books/index.tsx': `import * as magic from 'magic-resource'
      import { R as Magic } from 'magic-resource'
      const { LinkTo } = Magic
      const page = 'one' as const
      export default function Index({ r: handle, rows }) {
        const other = handle(rows[0])
        handle.pathTo(page) // error: books::crud#one
        other.pathTo('index')
        other.pathTo('books#two') // error: books::crud#two
        other.contentFor('sidebar', 'x')
        rows.map((r) => r.render('pdf'))
        for (const r of rows) r.t('x')
        // handle.pathTo('in a comment')
        return [
          "handle.pathTo('in a string')",
          <LinkTo to="three" />, // error: books::crud#three
          <magic.R.LinkTo to={\`four\`} />, // error: books::crud#four
        ]
      }`,
  }))

test('a text that one language lacks is an error', (t) =>
  assertFindings(t, {
    'config/routes.ts': routesFile(
      `resources('books', { only: ['index'] }, () => member(() => post('lend')))`,
    ),
    'app/controllers/books/crud_controller.ts': 'export default { lend() {} }',
    'config/locales/en.yml': `en:
  books:
    both: Both # warning: missing in de.
    english: English
    button_index: Books # warning: missing in de and de-CH
    label_title: Title # error: missing in de and de-CH`,
    'config/locales/de.yml': `de:
  resources:
    both: Beide
  books:
    german: Deutsch
    label_pages: Seiten
de-CH:
  books:
    both: Beidi`,
    'app/views/books/index.tsx': viewFile(`r.t('both')
      r.t('english') // error: Add de.books.english
      r.t('german') // error: missing in en
      return <R.LinkTo to="lend" /> // error: no text "button_lend"`),
  }))

test('hidden routes, and routes that would stop the boot, are errors', (t) =>
  assertFindings(t, {
    'config/routes.ts': routesFile(`resources('books', { only: ['show'] })
      get('books/best', { to: 'books#show' }) // error: GET /books/:id(.:format) (config/routes.ts:3) comes first
      get('about', { to: 'pages#about' }) // error: neither an action nor a page`),
    'app/controllers/books/crud_controller.ts': `export default { // error: Did you mean "show"?
      before: [{ only: ['shwo'], run() {} }], show() {} }`,
    'app/jobs/broken.ts': '\nconst = 1 // error: Unexpected token',
  }))

test('unused views and texts, and patterns that are not literals, are only warnings', (t) =>
  assertFindings(t, {
    'config/routes.ts': routesFile(`resources('books', { only: ['index', 'show'] })`),
    'config/navigation.ts': `export default [{ to: 'books#index', labelKey: 'shelf' }]`,
    'config/locales/en.yml': `en:
  books:
    shelf: Shelf
    state_lent: Lent
    classic: Classic
    label_title: Title
    flash_create: Added
    forgotten: Forgotten # warning: the text books.forgotten
    button_burn: Burn # warning: the text books.button_burn`,
    'app/controllers/books/crud_controller.ts': `export default { index() {}, show({ r }) {
      r.t(\`state_\${r.resource.state}\`) // warning: not a literal
      r.pathTo(r.resource.next) // warning: not a literal
      // magic-resource-ignore
      r.pathTo(r.resource.next)
    } }`,
    'app/views/books/show.ejs': `<%= r.t('classic') %>`,
    'app/views/books/_list_item.tsx': empty,
    'app/views/layouts/application.tsx': empty,
    'app/views/errors/404.tsx': empty,
    'app/views/books/_old.tsx': `// warning: the view books/_old\n${viewFile(`return r.render('older')`)}`,
    'app/views/books/_older.tsx': `// warning: the view books/_older\n${empty}`,
    'app/views/layouts/print.tsx': `// warning: the view layouts/print\n${empty}`,
  }))

test('types are stale once a route, a view or a text has changed, but not once they are reformatted', async (t) => {
  const app = scratchApp(t, { 'config/routes.ts': routesFile('') })
  assert.match((await app.cli('types')).stdout, /Wrote config\/patterns\.d\.ts/)
  const formatted = app
    .read('config/patterns.d.ts')
    .replaceAll("'", '"')
    .replace(/\n +\|/g, ' |')
    .replaceAll('\n', '\r\n')
  app.write({ 'config/patterns.d.ts': formatted })
  assert.equal((await app.cli('check')).status, 0)

  app.write({ 'config/locales/en.yml': 'en:\n  books:\n    label_title: Title' })
  const { status, stdout } = await app.cli('check')
  assert.equal(status, 1)
  assert.match(stdout, /^config\/patterns\.d\.ts:1: error: The types are stale/)
})

test('a menu entry needs a label, unless it stands for its resource', (t) =>
  assertFindings(t, {
    'config/routes.ts': routesFile(`resources('pages', { only: 'index' })
      get('about', { to: 'pages#about' }); get('help', { to: 'pages#help' })`),
    'app/views/pages/index.tsx': empty,
    'app/views/pages/about.tsx': empty,
    'app/views/pages/help.tsx': empty,
    'config/locales/en.yml': 'en:\n  pages:\n    menu_help: Help',
    'config/navigation.ts': `export default [
      'pages#index',
      'pages#help',
      'pages#about', // error: no text "button_about"
      { to: 'pages#about', label: 'About' },
    ]`,
  }))

test('check and the types catch a misspelt field', async (t) => {
  const app = scratchApp(t)
  await app.cli('install')
  await app.cli('generate', 'resource', 'authors', 'name')
  await app.cli('generate', 'resource', 'books', 'title', 'author:references')
  app.write({
    'config/locales/en/more.yml':
      'en: { books: { label_titel: Heading, label_author_name: By, label_title_cont: Find } }',
    'app/views/books/_view.tsx': `import { R, type ViewProps } from 'magic-resource'
import type { Book } from '../../models/book.js'
export default ({ resource }: ViewProps<Book>) => <>
  <R.FieldValue name="author.name" /><R.FieldValue of={resource} name="created_at" /><R.FieldValue of={resource} name="author.name" />
  <R.FieldValue name="author.nmae" />
  <R.FieldLabel of={resource} name="tilte" />
  <R.FieldValue of={resource} name="titl" />
</>`,
  })
  await app.cli('types')
  const { output } = await app.cli('check')
  assert.match(output, /_view.tsx:5: error: The model authors has no field "nmae". Did you mean "name"/)
  assert.deepEqual(output.match(/warning: .*/g), [
    'warning: The text books.label_titel labels nothing. The model books has no field "titel". Did you mean "title"?',
  ])
  assert.deepEqual(
    [...new Set((await app.tool('tsc', '--noEmit')).output.match(/^\S+\(\d+/gm))],
    ['app/views/books/_view.tsx(6', 'app/views/books/_view.tsx(7'],
  )
})

test('the partial of a slot is in use, unless its name is misspelt', (t) =>
  assertFindings(t, {
    'config/routes.ts': routesFile(`resources('books', { only: ['index'] })`),
    'app/controllers/books/crud_controller.ts': 'export default { index() {} }',
    'app/views/books/_index_top.tsx': empty,
    'app/views/layouts/_footer.tsx': empty,
    'app/views/books/_index_tpo.tsx': `// warning: No route or literal pattern\n${empty}`,
  }))
