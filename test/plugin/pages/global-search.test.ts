import assert from 'node:assert/strict'
import { test } from 'node:test'
import { defineRoutes } from 'magic-resource'
import { testBrowser } from 'magic-resource/testing'
import { databaseTest } from '../../support/databases.js'
import { elements, text } from '../../support/html.js'
import { wholesaler } from './wholesaler/app.js'

/** The headings and links of a search's results. */
async function search(app, sought, { url = '/cities/1', ...options } = {} as object & { url?: string }) {
  const { body, statusCode } = await app.inject({ url, query: { _search: sought }, ...options })
  assert.equal(statusCode, 200, body)
  return elements(/<main.*<\/main>/s.exec(body)?.[0], '*').flatMap(({ tag, text, href }) =>
    tag === 'h2' ? text : tag === 'a' ? `${text} ${href}` : [],
  )
}

const products = ['Products 1', 'Mocha Nord /products/3']
const customers = ['Customers 2', 'Café Nord /customers/1', 'Salon du Nord /customers/2']
const only = { globalSearch: ['products', 'customers'] }

databaseTest('one box finds records of all resources, in the order of the menu', async (database, t) => {
  const app = await wholesaler(t, { database })
  assert.deepEqual((await search(app, 'nord')).slice(-5), [...products, ...customers])
  assert.deepEqual(await search(app, 'A-1'), ['Orders 1', 'A-1 /orders/1'])
  for (const sought of ['', ' ', '%', '<script>', 'x'.repeat(5000), 'zz\0zz'])
    assert.deepEqual(await search(app, sought), [])
})

test('the box asks the current page, and on an error page a list', async (t) => {
  const app = await wholesaler(t, { prefix: '/:tenant' })
  const action = async (url) =>
    elements((await app.inject({ url, headers: { accept: 'text/html' } })).body, 'form')[0].action
  assert.equal(await action('/acme/cities/1?page=2'), '/acme/cities/1')
  assert.equal(await action('/acme/cities/99'), '/acme')
  assert.deepEqual(await search(app, 'lyon', { url: '/acme/orders' }), ['Cities 1', 'Lyon /acme/cities/4'])
})

test('five records of each are shown, with a link to a tab that has them all', async (t) => {
  const app = await wholesaler(t, { steps: { products: { tabs: { coffee: { kind: 'coffee' }, all: {} } } } })
  for (let n = 0; n < 7; n++) await app.Product.create({ name: `Oolong ${n}`, kind: 'tea' })
  const found = await search(app, 'oolong')
  assert.deepEqual([found.length, found[0]], [7, 'Products 7'])
  const list = await app.inject(found[6].replace('and 2 more ', ''))
  assert.match(text(list.body, 'main'), /7 entries/)
})

test('scope, fields and the ability decide what is found', async (t) => {
  const scoped = await wholesaler(t, { ...only, steps: { customers: { scope: () => ({ country: 'fr' }) } } })
  assert.deepEqual(await search(scoped, 'nord'), [...products, 'Customers 1', 'Salon du Nord /customers/2'])
  assert.equal((await search(await wholesaler(t, only), 'mail@')).length, 2)
  const narrow = await wholesaler(t, {
    ...only,
    steps: { customers: { fields: ['name'] }, products: { fields: ['kind'] } },
  })
  assert.deepEqual([await search(narrow, 'mail@'), await search(narrow, 'mocha')], [[], []])
  const authorize = () => ({ can: (_action, subject) => subject !== 'customers' })
  assert.deepEqual(await search(await wholesaler(t, { ...only, authorize }), 'nord'), products)
})

const isBoss = (request) => request.headers.cookie === 'role=boss'
async function bossOnly(request, reply) {
  if (!isBoss(request)) return reply.redirect('/orders')
}
const routesWith = (options) =>
  defineRoutes(({ resources, resource }) => {
    for (const name of ['cities', 'products', 'orders']) resources(name)
    resources('customers', options)
    resource('session', { only: ['destroy'] })
  })

for (const [guard, options] of Object.entries({
  'a before hook': { steps: { customers: { before: [bossOnly] } } },
  'a route’s own hook': { routes: routesWith({ fastify: { onRequest: bossOnly } }) },
  'a constraint': { routes: routesWith({ constraints: isBoss }) },
  'a hook of the app': {
    setUp: {
      after: (app) =>
        app.addHook('preHandler', async (request, reply) =>
          request.url.startsWith('/customers') ? bossOnly(request, reply) : undefined,
        ),
    },
  },
})) {
  test(`${guard} that guards a list guards its search results`, async (t) => {
    const app = await wholesaler(t, { ...only, ...options })
    assert.deepEqual(await search(app, 'nord'), products)
    assert.deepEqual(await search(app, 'nord', { headers: { cookie: 'role=boss' } }), [
      ...products,
      ...customers,
    ])
  })
}

test('a list that fails is named, and the others are still searched', async (t) => {
  const app = await wholesaler(t, { ...only, steps: { products: { before: [() => assert.fail('down')] } } })
  const page = text((await app.inject('/cities?_search=nord')).body, 'main')
  assert.match(page, /Products: The search did not work.*Café Nord/)
})

test('without a menu or with globalSearch: false there is no box, and the params mean nothing', async (t) => {
  for (const options of [{ navigation: [] }, { globalSearch: false }]) {
    const { body } = await (await wholesaler(t, options)).inject('/cities?_search=nord&_hits=1')
    assert.deepEqual([text(body, 'h1'), elements(body, 'search')], ['Cities', []])
  }
  await assert.rejects(wholesaler(t, { globalSearch: ['oders'] }), /"orders"/)
})

test('the test browser sends the page’s own form, unless it is given a search', async (t) => {
  const edit = await testBrowser(await wholesaler(t)).open('/cities/1/edit')
  assert.equal((await edit.submit()).url, '/cities/1')
  assert.match((await edit.submit({ _search: 'lyon' })).text, /Results for “lyon”/)
})

test('on a page that is nested in one record, the search still looks through all', async (t) => {
  const draw = ({ resources }) =>
    resources('cities', { only: [] }, () => resources('customers', { only: ['index'] }))
  const app = await wholesaler(t, { ...only, draw })
  assert.deepEqual(await search(app, 'nord', { url: '/cities/1/customers' }), [...products, ...customers])
})
