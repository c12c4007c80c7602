import assert from 'node:assert/strict'
import { test } from 'node:test'
import fastifyView from '@fastify/view'
import ejs from 'ejs'
import { Eta } from 'eta'
import handlebars from 'handlebars'
import { R } from 'magic-resource'
import { agency, User } from '../../support/agency.js'
import { folderWith } from '../../support/files.js'

const views = {
  'users/_card': ({ resource }) => <R.LinkTo to="edit">{resource.name}</R.LinkTo>,
  'users/edit': ({ resource }) => <p>{resource.name}</p>,
}

function assign({ r }) {
  r.resource = new User({ id: 1, name: '<Ann' })
}

handlebars.registerHelper('render', (r, pattern) => String(r.render(pattern)))

const engines = {
  eta: {
    engine: () => ({ eta: new Eta() }),
    page: "<%= it.resource.name %> <%~ it.r.render('card') %>",
    layout: '[<%~ it.body %>]',
  },
  ejs: {
    engine: () => ({ ejs }),
    page: "<%= resource.name %> <%- r.render('card') %>",
    layout: '[<%- body %>]',
  },
  hbs: {
    engine: () => ({ handlebars }),
    page: "{{resource.name}} {{{render r 'card'}}}",
    layout: '[{{{body}}}]',
  },
}

for (const [extension, { engine, page, layout }] of Object.entries(engines)) {
  const files = {
    [`app/views/users/show.${extension}`]: page,
    [`app/views/layouts/application.${extension}`]: layout,
  }
  const setups = {
    'the templates option': () => [{ templates: { engine: engine() } }, {}],
    "the app's @fastify/view, registered before": () => [
      {},
      { before: (app) => app.register(fastifyView, { engine: engine() }) },
    ],
    "the app's @fastify/view, registered after": () => [
      {},
      { after: (app) => app.register(fastifyView, { engine: engine() }) },
    ],
  }
  for (const [through, setup] of Object.entries(setups)) {
    test(`.${extension} pages embed JSX, and JSX pages sit in such a layout, through ${through}`, async (t) => {
      const [options, hooks] = setup()
      const { html } = await agency(t, { root: folderWith(t, files), views, ...options }, hooks)
      assert.equal(await html('/users/1', assign), '[&lt;Ann <a href="/users/1/edit">&lt;Ann</a>]')
      assert.equal(await html('/users/1/edit', assign), '[<p>&lt;Ann</p>]')
    })
  }
}

test('a classic page sits in a JSX layout, and gets resources and locals', async (t) => {
  const root = folderWith(t, { 'app/views/resources/index.eta': '<%= it.resources.length %> <%= it.note %>' })
  const layout = { 'layouts/application': ({ children }) => <main>{children}</main> }
  const { html } = await agency(t, { root, views: layout, templates: { engine: { eta: new Eta() } } })
  const page = await html('/users', ({ r }) =>
    Object.assign(r, { resources: [{}] }).renderPage('index', { locals: { note: 'user' } }),
  )
  assert.equal(page, '<main>1 user</main>')
})

test('a template without an engine says which option to set', async (t) => {
  const { html } = await agency(t, { root: folderWith(t, { 'app/views/users/index.eta': 'x' }) })
  await assert.rejects(
    html('/users', () => {}),
    { code: 'FST_MAGIC_NO_TEMPLATE_ENGINE' },
  )
})

const bodies = { eta: '<%~ it.body %>', ejs: '<%- body %>', hbs: '{{{body}}}' }

for (const [extension, { engine }] of Object.entries(engines)) {
  const document = (name) => `<html><title>${name}</title>${bodies[extension]}</html>`
  const layout = `global.${extension}`
  const files = {
    [`app/views/${layout}`]: document('global'),
    [`app/views/users/show.${extension}`]: 'page',
    [`app/views/users/new.${extension}`]: '<html>whole</html>',
  }
  const setups = {
    'the templates option': () => [{ templates: { engine: engine(), layout } }, {}],
    "the app's @fastify/view": (root) => [
      {},
      { before: (app) => app.register(fastifyView, { engine: engine(), root: `${root}/app/views`, layout }) },
    ],
  }
  for (const [through, setup] of Object.entries(setups)) {
    async function pages(t, more) {
      const root = folderWith(t, { ...files, ...more })
      const [options, hooks] = setup(root)
      const { html } = await agency(t, { root, views, ...options }, hooks)
      return async (url, action = assign) => (await html(url, action)).replace('<!DOCTYPE html>', '')
    }

    test(`a global .${extension} layout in ${through} gives way to a layout among the views`, async (t) => {
      const page = await pages(t, { [`app/views/layouts/application.${extension}`]: document('own') })
      assert.equal(await page('/users/1'), '<html><title>own</title>page</html>')
      assert.equal(await page('/users/1/edit'), '<html><title>own</title><p>&lt;Ann</p></html>')
    })

    test(`a global .${extension} layout in ${through} serves classic pages that have no other`, async (t) => {
      const page = await pages(t, {})
      assert.equal(await page('/users/1'), '<html><title>global</title>page</html>')
      assert.equal(await page('/users/new'), '<html>whole</html>')
      assert.equal(await page('/users/1', ({ r }) => r.renderPage('show', { layout: false })), 'page')
    })
  }
}
