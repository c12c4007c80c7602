import assert from 'node:assert/strict'
import { test } from 'node:test'
import { resourceController } from 'magic-resource'
import { form } from '../../support/app.js'
import { openSqlite } from '../../support/databases.js'
import { allBut, rules, shop } from '../../support/shop.js'

/** Beside the back office, a hand-written list of orders in the context `portal`, with a form for their lines. */
function portal(t, authorize) {
  return shop(openSqlite(t), t, {
    authorize,
    routes: {
      more: ({ resources }) =>
        resources(
          'orders',
          { context: 'portal', path: 'portal', as: 'portal', only: ['index', 'show'] },
          () => resources('lines', { context: 'portal', only: ['new', 'create'] }),
        ),
    },
    controllers: ({ Order, Line }) => ({
      'orders::portal': {
        async index({ r }) {
          r.resources = await Order.all({ where: await r.visibleRows(Order) })
        },
        async show({ r, params }) {
          r.resource = await Order.find(params.id)
        },
      },
      'lines::portal': resourceController(Line, { permit: ['quantity'] }),
    }),
    views: {
      'orders/portal/index': ({ resources }) => (
        <p>{resources.map((order) => `${order.name} for ${order.customer?.name};`)}</p>
      ),
    },
  })
}

const listed = async (app) => /<p>(.*?)<\/p>/.exec((await app.inject('/portal')).body)?.[1]

test('rules for one context open its hand-written pages and their associations, and nothing else', async (t) => {
  const { app } = await portal(
    t,
    rules((can) => {
      can(['index', 'show'], 'orders::portal', { status: 'confirmed' })
      can('show', 'customers::portal', ['name'])
      can(['new', 'create'], 'lines::portal')
    }),
  )
  assert.equal(await listed(app), 'Second for Ada;')
  assert.equal((await app.inject('/portal/1/lines/new')).statusCode, 404)
  assert.doesNotMatch((await app.inject('/portal/2/lines/new')).body, /href="\/orders/)
  const saved = await app.inject(form('/portal/2/lines', { 'line[quantity]': '1' }))
  assert.equal(saved.headers.location, '/portal/2')
  for (const url of ['/orders', '/orders.csv', '/orders/2', '/customers/1.json'])
    assert.equal((await app.inject(url)).statusCode, 403, url)
})

test('a cannot for one context hides rows from its hand-written list alone', async (t) => {
  const { app } = await portal(
    t,
    allBut((cannot) => {
      cannot('read', 'orders::portal', { tenant_id: 2 })
      cannot('read', 'customers::portal')
    }),
  )
  assert.equal(await listed(app), 'First for undefined;Second for undefined;')
  assert.match((await app.inject('/orders')).body, /SECRET third/)
})

test('an ability without CASL is asked in the context of a hand-written list', async (t) => {
  const { app } = await portal(t, () => ({
    can: () => true,
    where: (_action, resource, context) => (resource === 'orders' && context === 'portal' ? { id: 1 } : {}),
  }))
  assert.equal(await listed(app), 'First for Ada;')
})

test('an association without a rule for the context follows the rules of its own controller', async (t) => {
  const { app } = await portal(
    t,
    rules((can) => {
      can('index', 'orders::portal')
      can('show', 'customers::crud', { tenant_id: 1 })
    }),
  )
  assert.equal(await listed(app), 'First for Ada;Second for Ada;SECRET third for undefined;')
})

test('the form of a new record leads back to its list, although the empty record fits no rule', async (t) => {
  const authorize = rules((can) => can('manage', 'orders', { 'customer.tenant_id': 1 }))
  const { app } = await shop(openSqlite(t), t, { authorize })
  assert.match((await app.inject('/orders/new')).body, /href="\/orders">Cancel/)
})
