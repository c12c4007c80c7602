import assert from 'node:assert/strict'
import { test } from 'node:test'
import { resourceController } from 'magic-resource'
import { form } from '../../support/app.js'
import { databaseTest, openSqlite } from '../../support/databases.js'
import { elements, text } from '../../support/html.js'
import { openForm } from '../../support/page-form.js'
import { allBut, pageAfter, shop } from '../../support/shop.js'

const softDelete = 'deleted_at'
const bothWays = ({ action }) => action('restore', 'purge')

function trashing(database, t, { customers = {}, orders = {}, ...options } = {}) {
  return shop(database, t, {
    models: { customers: { softDelete, ...customers }, orders: { softDelete, ...orders } },
    routes: { within: { customers: bothWays, orders: bothWays } },
    ...options,
  })
}

const ids = (records) => records.map(({ id }) => id)

databaseTest('a delete by any way sets the column, and runs no cascade', async (database, t) => {
  const kinds = []
  const { Order, send, insert, column } = await trashing(database, t, {
    orders: { afterWrite: ({ kind, changes }) => void kinds.push([kind, ...Object.keys(changes)].join()) },
  })
  await insert('lines', { order_id: 1 })
  assert.equal((await send('DELETE', '/orders/1')).statusCode, 204)
  await send('POST', '/orders/bulk', { do: 'destroy', ids: [2] })
  await Order.destroy(await Order.find(3))
  assert.deepEqual((await column('orders', softDelete)).map(Boolean), [true, true, true])
  assert.deepEqual([await column('lines'), kinds], [[1], Array(3).fill('update,deleted_at')])
})

databaseTest('trashed rows leave every read, unless a call asks for them', async (database, t) => {
  const { app, Customer, Order, Line, send, insert } = await trashing(database, t, {
    controllers: { customers: { columns: ['name', 'orders_count', 'orders'] } },
  })
  await insert('lines', { order_id: 1 }, { order_id: 2 })
  await send('DELETE', '/orders/1')
  assert.deepEqual(
    [ids(await Order.all()), await Order.count(), await Order.find(1), ids(await Line.all())],
    [[2, 3], 2, undefined, [2]],
  )
  assert.deepEqual(ids((await Customer.find(1, { include: ['orders'] })).orders), [2])
  assert.deepEqual(
    [ids(await Order.all({ trashed: 'only' })), await Order.count({}, { trashed: 'with' })],
    [[1], 3],
  )
  for (const url of [
    '/orders',
    '/orders.json',
    '/orders.csv',
    '/customers',
    '/customers/1',
    '/customers.csv',
  ])
    assert.doesNotMatch((await app.inject(url)).body, /First/, url)
  for (const [method, url] of [
    ['GET', '/orders/1'],
    ['PATCH', '/orders/1'],
    ['DELETE', '/orders/1'],
  ])
    assert.equal((await send(method, url, method === 'PATCH' ? { name: 'x' } : undefined)).statusCode, 404)
})

test('nested rows with pages of their own are hidden with their parent', async (t) => {
  const { send, insert } = await trashing(openSqlite(t), t, {
    routes: { more: ({ resources }) => resources('lines') },
    controllers: ({ Line }) => ({ 'lines::crud': resourceController(Line) }),
  })
  await insert('lines', { order_id: 1 }, { order_id: 2 })
  await send('DELETE', '/orders/1')
  assert.deepEqual(
    [ids((await send('GET', '/lines')).json()), (await send('GET', '/lines/1')).statusCode],
    [[2], 404],
  )
})

databaseTest('an old order shows its trashed customer, who is no choice for others', async (database, t) => {
  const { app, send, column } = await trashing(database, t)
  await send('DELETE', '/customers/1')
  for (const url of ['/orders', '/orders/1', '/orders/1/edit']) {
    const { body } = await app.inject(url)
    assert.match(text(body), /Ada \(in the trash\)/, url)
    assert.doesNotMatch(body, /href="\/customers\/1/, url)
  }
  assert.equal(
    (await (await openForm(app, '/orders/1/edit')).submit({ 'order[name]': 'Kept' })).statusCode,
    303,
  )
  assert.deepEqual(await column('orders', 'customer_id'), [1, 1, 2])
  assert.doesNotMatch((await app.inject('/orders/3/edit')).body, /Ada/)
  assert.equal((await send('PATCH', '/orders/3', { customer_id: 1 })).statusCode, 422)
})

databaseTest('the flash offers Undo, and the Trash tab both ways out', async (database, t) => {
  const { app, insert, column } = await trashing(database, t)
  await insert('lines', { order_id: 1 }, { order_id: 2 })
  const page = await pageAfter(app, await app.inject(form('/orders/1', { _method: 'delete' })))
  assert.match(text(page), /Order was moved to the trash\./)
  const undo = elements(page, 'a').find((link) => link.text === 'Undo').href
  assert.equal((await app.inject(undo)).statusCode, 200)
  assert.match(text(await pageAfter(app, await app.inject(form(undo)))), /Order was restored\./)

  await app.inject(form('/orders/2', { _method: 'delete' }))
  const { body } = await app.inject('/orders?tab=trash')
  assert.match(text(body), /All\s*2.*Trash\s*1.*Second/s)
  const links = elements(body, 'a').flatMap(({ href }) => /^\/orders\/\d[^?]*/.exec(href) ?? [])
  assert.deepEqual(links, ['/orders/2/restore', '/orders/2/purge'])
  assert.equal((await app.inject(form('/orders/2/purge'))).statusCode, 303)
  assert.deepEqual([await column('orders'), await column('lines')], [[1, 3], [1]])
})

test('only a trashed record is restored or purged, one or many', async (t) => {
  const { send, column } = await trashing(openSqlite(t), t)
  assert.deepEqual(
    [
      (await send('POST', '/orders/1/purge')).statusCode,
      (await send('POST', '/orders/1/restore')).statusCode,
    ],
    [404, 404],
  )
  await send('POST', '/orders/bulk', { do: 'destroy', ids: [1, 2] })
  assert.deepEqual(ids((await send('GET', '/orders?tab=trash')).json()), [1, 2])
  assert.equal((await send('POST', '/orders/bulk', { do: 'restore', ids: [1] })).json().count, 1)
  assert.equal((await send('POST', '/orders/bulk', { do: 'purge', all: true })).json().count, 1)
  assert.deepEqual(await column('orders'), [1, 3])
})

for (const [kind, authorize] of [
  ['CASL', (right) => allBut((cannot) => cannot(right, 'orders'))],
  ["an app's own ability", (right) => () => ({ can: (action) => action !== right })],
]) {
  test(`restoring needs the right to update, and purging the right to destroy, with ${kind}`, async (t) => {
    const statuses = []
    for (const right of ['update', 'destroy']) {
      const { Order, send } = await trashing(openSqlite(t), t, { authorize: authorize(right) })
      for (const order of await Order.all()) await Order.destroy(order)
      statuses.push(
        (await send('POST', '/orders/1/restore')).statusCode,
        (await send('POST', '/orders/2/purge')).statusCode,
      )
    }
    assert.deepEqual(statuses, [403, 204, 200, 403])
  })
}

test('the trash obeys the scope', async (t) => {
  const { app, Order, send } = await trashing(openSqlite(t), t, {
    controllers: { orders: { scope: () => ({ tenant_id: 1 }) } },
  })
  await Order.destroy(await Order.find(3))
  assert.doesNotMatch((await app.inject('/orders?tab=trash')).body, /SECRET/)
  assert.equal((await send('POST', '/orders/3/restore')).statusCode, 404)
})

test('without a way out there is no tab and no Undo', async (t) => {
  const { app } = await trashing(openSqlite(t), t, { routes: {} })
  assert.doesNotMatch(
    text(await pageAfter(app, await app.inject(form('/orders/1', { _method: 'delete' })))),
    /Undo|Trash/,
  )
})

databaseTest('a unique value that a trashed row holds says so', async (database, t) => {
  const { send } = await trashing(database, t)
  await send('DELETE', '/customers/1')
  assert.match((await send('POST', '/customers', { code: 'A' })).json().errors.code[0], /in the trash/)
  assert.doesNotMatch((await send('POST', '/customers', { code: 'B' })).json().errors.code[0], /trash/)
})
