import assert from 'node:assert/strict'
import { test } from 'node:test'
import swagger from '@fastify/swagger'
import { defineModel, defineRoutes, resourceController } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { buildApp, form } from '../../support/app.js'
import { databaseTest, openSqlite } from '../../support/databases.js'
import { elements } from '../../support/html.js'
import { json } from '../resource-controller/library-app.js'

const euros = z.string().meta({ format: 'decimal', currency: 'EUR' })

async function shop(
  t,
  { database = openSqlite(t), orders = {}, lines = {}, computed = {}, count = 2, setup = undefined } = {},
) {
  await database.createTables({ orders: 'code text, note text', lines: 'order_id integer, cents integer' })
  const Order = defineModel('orders', {
    schema: z.object({ code: z.string(), lines: z.array(z.object({ cents: z.int() })).default([]) }),
    store: kyselyStore(database.db, 'orders'),
    hasMany: { lines: () => Line },
    computed: {
      shout: (order) => `=${order.code.toUpperCase()}<`,
      total: {
        schema: euros,
        value: (order) => (order.lines.reduce((sum, line) => sum + line.cents, 0) / 100).toFixed(2),
      },
      ...computed,
    },
  })
  const Line = defineModel('lines', {
    schema: z.object({ order_id: z.int().optional(), cents: z.int() }),
    store: kyselyStore(database.db, 'lines'),
    belongsTo: { order: () => Order },
    computed: { order_code: (line) => line.order?.code },
  })
  for (let n = 1; n <= count; n++)
    await Order.create({ code: `a${n}`, lines: [{ cents: 10 }, { cents: 120_020 }] })
  const app = await buildApp(
    t,
    {
      routes: defineRoutes(({ resources }) => {
        resources('orders')
        resources('lines')
      }),
      models: [Order, Line],
      controllers: {
        'orders::crud': resourceController(Order, { csv: true, ...orders }),
        'lines::crud': resourceController(Line, { csv: true, ...lines }),
      },
    },
    setup,
  )
  return { app, Order, get: async (url) => (await app.inject(url)).body }
}

databaseTest(
  'pages, JSON and exports show computed fields, in the way of their schema',
  async (database, t) => {
    const { get } = await shop(t, { database, lines: { columns: ['cents', 'order.total'] } })
    assert.match(
      await get('/orders'),
      /"Shout">=A1&lt;<\/td><td data-label="Total" class="mr-number">€1,200\.30</,
    )
    const details = elements(await get('/orders/1'), 'dd').map(({ text }) => text)
    assert.deepEqual(details.slice(-2), ['=A1<', '€1,200.30'])
    assert.match(await get('/lines'), />€1,200\.30</)
    const order = JSON.parse(await get('/orders/1.json'))
    assert.deepEqual([order.shout, order.total, order.lines[0].order_code], ['=A1<', '1200.30', 'a1'])
    assert.equal(JSON.parse(await get('/lines.json'))[3].order_code, 'a2')
    assert.match(await get('/orders.csv'), /,Shout,Total\r\n.*,'=A1<,1200\.30\r/)
  },
)

test('the associations that they read take the same queries for any number of records', async (t) => {
  async function queriesFor(count) {
    const database = openSqlite(t)
    const { get } = await shop(t, { database, count })
    const numbers: number[] = []
    for (const url of ['/orders', '/orders.json', '/orders.csv', '/lines', '/lines.json', '/lines.csv']) {
      database.queries.length = 0
      assert.match(await get(url), new RegExp(`a${count}`))
      numbers.push(database.queries.length)
    }
    return numbers
  }
  assert.deepEqual(await queriesFor(12), await queriesFor(2))
})

test('fields hides one everywhere, and it reads only the rows that the user may see', async (t) => {
  const { get } = await shop(t, {
    orders: { fields: ['code', 'total'], columns: ['code', 'shout', 'total'] },
    lines: { scope: () => ({ cents: 10 }), columns: ['cents', 'order.shout', 'order.total'] },
  })
  for (const url of [
    '/orders',
    '/orders/1',
    '/orders.json',
    '/orders/1.json',
    '/orders.csv',
    '/lines',
    '/lines.csv',
  ]) {
    const body = await get(url)
    assert.doesNotMatch(body, /A1|[Ss]hout/, url)
    assert.match(body, /0\.10/, url)
  }
})

test('a computed field has no control, and no input writes it', async (t) => {
  const { app, get, Order } = await shop(t)
  assert.doesNotMatch(await get('/orders/1/edit'), /total|shout/i)
  await app.inject(form('/orders/1', { _method: 'patch', 'order[code]': 'b', 'order[total]': '1' }))
  const answer = await app.inject(
    json('PATCH', '/orders/1', { ...JSON.parse(await get('/orders/1.json')), code: 'c' }),
  )
  assert.deepEqual([answer.statusCode, answer.json().shout], [200, '=C<'])
  const order = await Order.find(1)
  assert.throws(() => Object.assign(order, { shout: 'x' }), TypeError)
  assert.deepEqual(Object.keys(order), ['id', 'code', 'note'])
})

test('outside a view one needs its associations loaded, and JSON otherwise leaves it out', async (t) => {
  const { Order } = await shop(t)
  const order = await Order.find(1)
  assert.throws(() => order.total, { code: 'FST_MAGIC_ASSOCIATION_NOT_LOADED' })
  assert.deepEqual(order.toJSON(), { id: 1, code: 'a1', shout: '=A1<' })
  assert.equal((await Order.find(1, { include: ['lines'] })).total, '1200.30')
})

test('one that gives a record shows only its open fields, and does not lead round in a circle', async (t) => {
  const computed = { itself: (order) => order, first: (order) => order.lines[0] }
  const { get } = await shop(t, { computed, lines: { fields: ['order_id'] } })
  const { itself, first } = JSON.parse(await get('/orders/1.json'))
  assert.deepEqual([itself.code, itself.itself, first], ['a1', undefined, { id: 1, order_id: 1 }])
})

test('OpenAPI lists them as read-only in answers, and not in requests', async (t) => {
  const before = async (app) => void (await app.register(swagger, { openapi: { openapi: '3.1.0' } }))
  const { app } = await shop(t, { setup: { before }, orders: { fields: ['code', 'total'] } })
  const { requestBody, responses } = app.swagger().paths['/orders'].post
  const { properties } = responses[201].content['application/json'].schema
  assert.deepEqual([properties.total, properties.shout], [{ type: 'string', readOnly: true }, undefined])
  assert.doesNotMatch(JSON.stringify(requestBody), /total/)
})

test('a name that is taken, a malformed field and an async one are errors', async (t) => {
  const faults = [
    [{ code: () => 1 }, /"code" needs a name of its own/],
    [{ lines_count: () => 1 }, /"lines_count" needs a name of its own/],
    [{ note: () => 1 }, /"note" has the name of a column/],
    [{ sum: { value: () => 1 } }, /must be a function of the record, or \{ schema, value \}/],
  ]
  for (const [computed, message] of faults) await assert.rejects(shop(t, { computed }), { message })
  const { Order } = await shop(t, { computed: { late: async () => 1 } })
  await assert.rejects(async () => (await Order.find(1)).late, /cannot be async/)
})
