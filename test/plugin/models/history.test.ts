import assert from 'node:assert/strict'
import { test } from 'node:test'
import { CamelCasePlugin } from 'kysely'
import { defineModel, defineRoutes, refuse, resourceController } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { up } from '../../../plugin/cli/templates/history/migration.js'
import { buildApp } from '../../support/app.js'
import { databaseTest, openSqlite } from '../../support/databases.js'
import { elements, text } from '../../support/html.js'
import { allBut, shop } from '../../support/shop.js'

const history = true

async function recording(database, t, { models = {}, ...options } = {}) {
  await up(database.db)
  return shop(database, t, {
    actor: (request) => request.headers['x-user'],
    ...options,
    models: { ...models, orders: { history, ...models.orders } },
  })
}

/** The entries of a page, without their times. */
async function timeline(app, url, headers = {}) {
  const { body, statusCode } = await app.inject({ url, headers })
  assert.equal(statusCode, 200, body)
  const list = /<ol class="mr-panel mr-history">.*<\/ol>/s.exec(body)?.[0] ?? ''
  return list
    .split('<li data-kind')
    .slice(1)
    .map((item) => text(`<p${item}`.replace(/ · <time.*?<\/time>/, '').replace(/<div/g, ' | <div')))
    .map((line) => line.replace(/\s+/g, ' ').trim())
}

const stored = ({ db }) => db.selectFrom('record_history').selectAll().orderBy('id').execute()

databaseTest('the page tells who changed what, with nested rows and links', async (database, t) => {
  const { app, send, Line } = await recording(database, t)
  const order = { name: 'New', customer_id: 1, tag_ids: [1], lines: [{ quantity: 1200, product_id: 1 }] }
  await send('POST', '/orders', order, { 'x-user': 'Ann' })
  await send('PATCH', '/orders/4', { name: '<b>', customer_id: 2, tag_ids: [2] }, { 'x-user': 'Bo' })
  await send('PATCH', '/orders/4', { name: '<b>' })
  await Line.update(await Line.find(1), { quantity: 2 })
  await Line.destroy(await Line.find(1))
  assert.deepEqual(await timeline(app, '/orders/4'), [
    'Removed Lines · #1 System | Quantity: 2 | Product: Tea',
    'Changed Lines · #1 System | Quantity: 1,200 → 2',
    'Added Tags Bo | Gift',
    'Removed Tags Bo | Rush',
    'Changed Bo | Name: New → <b> | Customer: Ada → SECRET Bo',
    'Added Lines · #1 Ann | Quantity: 1,200 | Product: Tea',
    'Added Tags Ann | Rush',
    'Created Ann | Name: New | Customer: Ada',
  ])
  assert.deepEqual(await timeline(app, '/orders/1'), [])
  assert.doesNotMatch((await app.inject('/customers/1')).body, /mr-history|History/)
})

databaseTest(
  'bulk actions, cascades and the trash are recorded, and a refusal is not',
  async (database, t) => {
    function afterWrite({ after }) {
      if (after?.name === 'No') throw refuse('No')
    }
    const { app, send, Order, Customer } = await recording(database, t, {
      models: { orders: { softDelete: 'deleted_at', afterWrite } },
    })
    assert.equal((await send('PATCH', '/orders/1', { name: 'No' })).statusCode, 422)
    await send('POST', '/orders/bulk', { do: 'destroy', ids: [1] }, { 'x-user': 'Ann' })
    await Order.restore(await Order.find(1, { trashed: 'only' }))
    assert.deepEqual(await timeline(app, '/orders/1'), ['Restored System', 'Moved to the trash Ann'])

    await Customer.destroy(await Customer.find(2))
    const last = (await stored(database)).at(-1)
    assert.deepEqual([last.resource, last.record, last.kind], ['orders', '3', 'destroy'])
    assert.deepEqual(JSON.parse(last.changes).name, ['SECRET third', null])
  },
)

databaseTest('a row that moves leaves one history and enters another', async (database, t) => {
  const { app, Line } = await recording(database, t)
  const line = await Line.create({ quantity: 5 }, { set: { order_id: 1 } })
  await Line.update(line, {}, { set: { order_id: 2 } })
  assert.match((await timeline(app, '/orders/1'))[0], /^Removed Lines .* Quantity: 5$/)
  assert.deepEqual(await timeline(app, '/orders/2'), ['Added Lines · #1 System | Quantity: 5'])
})

test('a record does not inherit the history of one that had its key', async (t) => {
  const database = openSqlite(t)
  const { app, send, insert } = await recording(database, t)
  await send('PATCH', '/orders/3', { name: 'SECRET', lines: [{ quantity: 1 }] })
  await send('DELETE', '/orders/3')
  await insert('orders', { name: 'By SQL' })
  assert.deepEqual(await timeline(app, '/orders/3'), [])
  await send('PATCH', '/orders/3', { name: 'SECRET again' })
  await database.db.deleteFrom('orders').where('id', '=', 3).execute()
  await send('POST', '/orders', { name: 'Fresh' })
  assert.deepEqual(await timeline(app, '/orders/3'), ['Created System | Name: Fresh'])
})

databaseTest('hidden fields, rows, links and actors stay hidden', async (database, t) => {
  const { app, send, Customer, Line } = await recording(database, t, {
    actor: () => Customer.find(2),
    controllers: {
      orders: {
        fields: (request) => [
          'name',
          'customer_id',
          'tag_ids',
          'lines',
          ...(request.headers['x-boss'] ? ['status'] : []),
        ],
      },
    },
    authorize: (request) =>
      allBut((cannot) => {
        if (request.headers['x-boss']) return
        cannot('manage', 'customers', { tenant_id: 2 })
        cannot('manage', 'tags', { name: 'Gift' })
        cannot('manage', 'lines', { quantity: 777 })
      })(request),
  })
  const boss = { 'x-boss': '1' }
  await send('PATCH', '/orders/1', { status: 'SECRET' }, boss)
  await send('PATCH', '/orders/1', { customer_id: 2, tag_ids: [1, 2], lines: [{ quantity: 777 }] }, boss)
  await send('PATCH', '/orders/1', { customer_id: 1 }, boss)
  await Line.destroy(await Line.find(1))
  assert.equal((await timeline(app, '/orders/1', boss)).length, 7)
  assert.match((await timeline(app, '/orders/1', boss)).at(-1), /SECRET Bo \| Status: draft → SECRET/)
  assert.deepEqual(await timeline(app, '/orders/1'), [
    'Changed Customer #2 | Customer: 2 → Ada',
    'Added Tags Customer #2 | Rush',
    'Changed Customer #2 | Customer: Ada → 2',
  ])
})

databaseTest('the timeline has pages', async (database, t) => {
  const { app, Order } = await recording(database, t)
  await Order.transaction(async () => {
    for (let count = 1; count <= 105; count++) await Order.update(await Order.find(1), { name: `v${count}` })
  })
  const links = async (url) =>
    elements((await app.inject(url)).body, 'a')
      .filter(({ href }) => href.endsWith('#history'))
      .map(({ href }) => href)
  assert.equal((await timeline(app, '/orders/1'))[0], 'Changed System | Name: v104 → v105')
  assert.deepEqual(await links('/orders/1'), ['/orders/1?history_page=2#history'])
  assert.equal((await timeline(app, '/orders/1?history_page=5')).length, 20)
  for (const page of [6, 99])
    assert.equal(
      (await timeline(app, `/orders/1?history_page=${page}`)).at(-1),
      'Changed System | Name: First → v1',
    )
  assert.deepEqual(await links('/orders/1?history_page=6'), ['/orders/1?history_page=5#history'])
})

databaseTest('values read as on the page, and no secret is stored', async (database, t) => {
  const { db, createTables } = database
  await createTables({
    accounts: 'title text, cents integer, due_at timestamptz, api_token text, scrambled text, settings json',
  })
  await up(db)
  const Account = defineModel('accounts', {
    schema: z.object({
      title: z.string(),
      euros: z.number(),
      dueAt: z.date(),
      apiToken: z.string(),
      password: z.string().optional(),
      settings: z.object({ colour: z.string(), secretKey: z.string() }),
    }),
    store: kyselyStore(db.withPlugin(new CamelCasePlugin({ maintainNestedObjectKeys: true })), 'accounts'),
    translated: ['title'],
    history,
    beforeSave: ({ euros, password, ...values }) => ({
      ...values,
      ...(euros && { cents: euros * 100 }),
      scrambled: password,
    }),
    afterLoad: ({ cents }) => ({ euros: cents / 100 }),
  })
  const app = await buildApp(t, {
    routes: defineRoutes(({ resources }) => resources('accounts')),
    models: [Account],
    controllers: { 'accounts::crud': resourceController(Account) },
    locales: { en: {}, de: {} },
    actor: () => ({ id: 7, name: 'Ann', password: 'SECRET' }),
  })
  const first = {
    title: 'Tea',
    euros: 1.5,
    dueAt: '2027-03-14T12:00:00Z',
    apiToken: 'SECRET',
    password: 'SECRET',
  }
  const send = (method, url, payload) =>
    app.inject({ method, url, payload, headers: { accept: 'application/json' } })
  assert.equal(
    (await send('POST', '/accounts', { ...first, settings: { colour: 'red', secretKey: 'SECRET' } }))
      .statusCode,
    201,
  )
  const edits = {
    euros: 2,
    dueAt: '2027-03-15T12:00:00Z',
    apiToken: 'SECRET 2',
    title_translations: { de: 'Tee' },
  }
  assert.equal((await send('PATCH', '/accounts/1', edits)).statusCode, 200)
  assert.doesNotMatch(JSON.stringify(await stored(database)), /SECRET/)
  assert.match(
    (await timeline(app, '/accounts/1'))[0],
    /^Changed Ann \| Title \(de\): – → Tee \| Euros: 1\.5 → 2 \| Due at: Mar 14, 2027.* → Mar 15, 2027.* \| Api token: not recorded$/,
  )
})

test('without its table, a write is undone with the step to take', async (t) => {
  const { Order, column } = await shop(openSqlite(t), t, { models: { orders: { history } } })
  await assert.rejects(Order.update(await Order.find(1), { name: 'Lost' }), /generate history/)
  assert.equal((await column('orders', 'name'))[0], 'First')
})
