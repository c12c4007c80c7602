import assert from 'node:assert/strict'
import { test } from 'node:test'
import swagger from '@fastify/swagger'
import { refuse } from 'magic-resource'
import { z } from 'zod'
import { form } from '../../support/app.js'
import { databaseTest, openSqlite } from '../../support/databases.js'
import { elements, text } from '../../support/html.js'
import { openForm, pageForm } from '../../support/page-form.js'
import { allBut, pageAfter, rules, shop } from '../../support/shop.js'

/** A shop whose orders can be shipped with a tracking number, which takes one from the stock, and cancelled. */
function shipping(database, t, { orders = {}, ...options } = {}) {
  return shop(database, t, {
    authorize: allBut((cannot) => cannot('ship', 'orders', { status: { $ne: 'draft' } })),
    routes: {
      within: {
        orders: ({ action }) => {
          action('ship', 'cancel')
          action('recount', { on: 'collection' })
        },
      },
    },
    controllers: ({ Order, Product }) => ({
      orders: {
        actions: {
          ship: {
            schema: z.object({ tracking: z.string().min(3) }),
            async run(_request, order, { tracking }) {
              const tea = await Product.find(1, { lock: true })
              await Product.update(tea, { stock: tea.stock - 1 })
              await Order.update(order, { status: `shipped ${tracking}` })
              if (tracking === 'lost') throw refuse('The carrier does not know it.', 'tracking')
            },
          },
          cancel: { run: (_request, order) => Order.update(order, { status: 'cancelled' }) },
          recount: { run: async () => ({ orders: await Order.count() }) },
        },
        bulkActions: ['ship', 'destroy'],
        ...orders,
      },
    }),
    ...options,
  })
}

const actionLinks = (html) =>
  elements(html, 'a').flatMap(({ href, text }) =>
    /ship|cancel|recount/.test(href) ? `${text} ${href.split('?')[0]}` : [],
  )

test('an action has a button where it is allowed', async (t) => {
  const { app } = await shipping(openSqlite(t), t)
  assert.deepEqual(actionLinks((await app.inject('/orders/1')).body), [
    'Ship /orders/1/ship',
    'Cancel /orders/1/cancel',
  ])
  assert.deepEqual(actionLinks((await app.inject('/orders/2')).body), ['Cancel /orders/2/cancel'])
  const links = actionLinks((await app.inject('/orders')).body)
  assert.deepEqual(
    links.filter((link) => !link.startsWith('Cancel')),
    ['Recount /orders/recount', 'Ship /orders/1/ship', 'Ship /orders/3/ship'],
  )
})

databaseTest('its form shows errors, runs it, and leads back to the list', async (database, t) => {
  const { app, column } = await shipping(database, t)
  const page = await openForm(app, `/orders/1/ship?_return=${encodeURIComponent('/orders?page=1')}`)
  const invalid = await page.submit({ 'order[tracking]': 'x' })
  assert.deepEqual([invalid.statusCode, pageForm(app, invalid.body).values['order[tracking]']], [422, 'x'])
  const refused = await page.submit({ 'order[tracking]': 'lost' })
  assert.match(text(refused.body), /The carrier does not know it\./)
  assert.deepEqual(
    [refused.statusCode, await column('products', 'stock'), (await column('orders', 'status'))[0]],
    [422, [10], 'draft'],
  )
  const done = await page.submit({ 'order[tracking]': 'DHL1' })
  assert.equal(done.headers.location, '/orders?page=1')
  assert.match(text(await pageAfter(app, done)), /Ship: done for First\./)
  assert.deepEqual(
    [await column('products', 'stock'), (await column('orders', 'status'))[0]],
    [[9], 'shipped DHL1'],
  )
})

test('a GET only asks', async (t) => {
  const { app, send, column } = await shipping(openSqlite(t), t)
  const { body } = await app.inject('/orders/1/cancel')
  assert.equal(elements(body, 'form')[0].method, 'post')
  assert.match(text(body), /Cancel: First.*Are you sure\?/s)
  const asJson = await send('GET', '/orders/1/cancel')
  assert.deepEqual(
    [asJson.statusCode, asJson.headers.allow, (await column('orders', 'status'))[0]],
    [405, 'POST', 'draft'],
  )
  assert.equal((await app.inject(form('/orders/1/cancel'))).headers.location, '/orders/1')
  assert.equal((await column('orders', 'status'))[0], 'cancelled')
})

test('JSON gets the record, the errors, or what an action on the collection gives', async (t) => {
  const { send } = await shipping(openSqlite(t), t)
  const invalid = await send('POST', '/orders/1/ship', {})
  assert.deepEqual([invalid.statusCode, Object.keys(invalid.json().errors)], [422, ['tracking']])
  assert.equal((await send('POST', '/orders/1/ship', { tracking: 'DHL1' })).json().status, 'shipped DHL1')
  assert.equal((await send('POST', '/orders/1/ship', { tracking: 'DHL2' })).statusCode, 403)
  assert.equal((await send('POST', '/orders/9/ship', { tracking: 'DHL2' })).statusCode, 404)
  assert.deepEqual((await send('POST', '/orders/recount')).json(), { orders: 3 })
})

databaseTest('of three simultaneous requests, one wins', async (database, t) => {
  const { send, column } = await shipping(database, t)
  const answers = await Promise.all(
    ['AAA', 'BBB', 'CCC'].map((tracking) => send('POST', '/orders/1/ship', { tracking })),
  )
  assert.deepEqual(
    [answers.map(({ statusCode }) => statusCode).sort(), await column('products', 'stock')],
    [[200, 403, 403], [9]],
  )
})

test('manage opens an action only with update, and its own name anywhere', async (t) => {
  const { send } = await shipping(openSqlite(t), t, {
    authorize: rules((can, cannot) => {
      can('manage', 'all')
      cannot('update', 'orders', { status: 'confirmed' })
      can('ship', 'orders')
    }),
  })
  const statuses = [
    await send('POST', '/orders/2/cancel'),
    await send('POST', '/orders/1/cancel'),
    await send('POST', '/orders/2/ship', { tracking: 'DHL1' }),
  ]
  assert.deepEqual(
    statuses.map(({ statusCode }) => statusCode),
    [403, 200, 200],
  )
})

test('an input that names a record takes only visible ones', async (t) => {
  const { app, send } = await shop(openSqlite(t), t, {
    routes: { within: { orders: ({ action }) => action('move') } },
    controllers: ({ Order }) => ({
      customers: { scope: () => ({ tenant_id: 1 }) },
      orders: {
        actions: {
          move: {
            schema: z.object({ customer_id: z.int() }),
            run: (_request, order, input) => Order.update(order, input),
          },
        },
      },
    }),
  })
  assert.deepEqual(
    elements((await app.inject('/orders/1/move')).body, 'option')
      .map((each) => each.text)
      .filter(Boolean),
    ['Ada'],
  )
  assert.deepEqual(Object.keys((await send('POST', '/orders/1/move', { customer_id: 2 })).json().errors), [
    'customer_id',
  ])
  assert.equal((await send('POST', '/orders/3/move', { customer_id: 1 })).json().customer_id, 1)
})

databaseTest('as a bulk action it asks for its input once', async (database, t) => {
  const { app, column } = await shipping(database, t)
  const asked = await app.inject(
    form('/orders/bulk', [
      ['do', 'ship'],
      ['ids[]', '1'],
      ['ids[]', '2'],
      ['ids[]', '3'],
    ]),
  )
  const page = pageForm(app, asked.body)
  assert.equal((await page.submit({ 'order[tracking]': 'x' })).statusCode, 422)
  assert.match(
    text((await page.submit({ 'order[tracking]': 'lost' })).body),
    /Nothing was changed.*The carrier does not know it/s,
  )
  assert.equal((await page.submit({ 'order[tracking]': 'DHL1' })).statusCode, 303)
  assert.deepEqual(
    [await column('orders', 'status'), await column('products', 'stock')],
    [['shipped DHL1', 'confirmed', 'shipped DHL1'], [8]],
  )
})

test('in JSON the input of a bulk action stands beside do and ids', async (t) => {
  const { send } = await shipping(openSqlite(t), t)
  assert.equal((await send('POST', '/orders/bulk', { do: 'ship', ids: [1] })).statusCode, 422)
  assert.equal(
    (await send('POST', '/orders/bulk', { do: 'ship', all: true, tracking: 'DHL1', name: 'First' }))
      .statusCode,
    400,
  )
  assert.deepEqual(
    (await send('POST', '/orders/bulk', { do: 'ship', ids: [1, 2], tracking: 'DHL1' })).json(),
    { count: 1, skipped: 1 },
  )
})

test('OpenAPI describes an action and its input', async (t) => {
  const { app } = await shipping(openSqlite(t), t, {
    setUp: { before: (fastify) => fastify.register(swagger, { openapi: {} }) },
  })
  const path = app.swagger().paths['/orders/{id}/ship']
  assert.deepEqual([Object.keys(path), path.post.operationId], [['post'], 'shipOrder'])
  assert.deepEqual(path.post.requestBody.content['application/json'].schema.required, ['tracking'])
})

for (const [fault, orders, message] of [
  ['a function named actions', { actions: () => 'mine' }, /actions/],
  ['a route without its action', { actions: {}, bulkActions: ['destroy'] }, /ship/],
  ['a bulk action that is none', { bulkActions: ['shp'] }, /"shp".*Did you mean "ship"/],
  ['an action twice', { ship: () => 'mine' }, /"ship" in its actions has the name of another action/],
]) {
  test(`${fault} stops the boot`, (t) => assert.rejects(shipping(openSqlite(t), t, { orders }), message))
}
