import assert from 'node:assert/strict'
import { test } from 'node:test'
import { form } from '../../support/app.js'
import { databaseTest, openSqlite, runSql } from '../../support/databases.js'
import { elements } from '../../support/html.js'
import { openForm } from '../../support/page-form.js'
import { allBut, pageAfter, shop } from '../../support/shop.js'

/** The shop, in which no foreign key cascades. */
function restricting({ createTables, ...database }, rule = '') {
  const changed = (tables) =>
    Object.entries(tables).map(([name, columns]) => [name, columns.replaceAll('on delete cascade', rule)])
  return { ...database, createTables: (tables) => createTables(Object.fromEntries(changed(tables))) }
}

/** The text of a page's alert, and its links. */
function alertOf(body) {
  const [html] = /<p class="mr-flash mr-flash-alert".*?<\/p>/s.exec(body)
  return [
    elements(html, 'p')[0].text,
    ...elements(html, 'a').map(({ text, href }) => `${text} ${decodeURI(href)}`),
  ]
}

const remove = async (app, url) =>
  alertOf(await pageAfter(app, await app.inject(form(url, { _method: 'delete' }))))

databaseTest('links go with their record, where the foreign key would keep it too', async (database, t) => {
  const seen = []
  const { app, send, column } = await shop(restricting(database), t, {
    models: { taggings: { afterCommit: ({ kind }) => void seen.push(kind) } },
  })
  for (const id of [1, 2]) await send('PATCH', `/orders/${id}`, { tag_ids: [1, 2] })
  await send('PATCH', '/orders/2', { lines: [{ quantity: 1 }] })
  seen.length = 0
  assert.equal((await app.inject(form('/orders/1', { _method: 'delete' }))).headers.location, '/orders')
  assert.equal((await send('DELETE', '/orders/2')).statusCode, 409)
  assert.deepEqual(
    [await column('taggings', 'order_id'), await column('tags'), seen],
    [
      [2, 2],
      [1, 2],
      ['destroy', 'destroy'],
    ],
  )
})

test('rows in between that hold values of their own are no links', async (t) => {
  const made = await shop(openSqlite(t), t, {
    models: {
      products: {
        hasMany: { lines: () => made.Line, orders: { model: () => made.Order, through: 'lines' } },
      },
    },
  })
  await made.insert('lines', { order_id: 1, product_id: 1, quantity: 2 })
  assert.equal((await made.send('DELETE', '/products/1')).statusCode, 409)
})

databaseTest('a blocked delete names what is in the way, and links to it', async (database, t) => {
  const { app, send, insert } = await shop(restricting(database), t, {
    models: { orders: { searchable: ['customer_id'] } },
  })
  await insert('lines', { order_id: 2, product_id: 1 }, { order_id: 2, product_id: 1 })
  const message =
    'Customer cannot be deleted, because other records refer to it. Delete or change these first: 2 orders.'
  assert.deepEqual(await remove(app, '/customers/1'), [message, '2 orders /orders?q[customer_id_eq]=1'])
  assert.deepEqual((await send('DELETE', '/customers/1')).json(), { errors: { '': [message] } })
  assert.deepEqual((await remove(app, '/products/1')).slice(1), ['1 order /orders/2'])
})

test('records in the way that the user may not see are not counted', async (t) => {
  const { app } = await shop(restricting(openSqlite(t)), t, {
    authorize: allBut((cannot) => cannot('manage', 'orders', { status: 'draft' })),
  })
  assert.match((await remove(app, '/customers/1'))[0], /first: 1 order\.$/)
  assert.match((await remove(app, '/customers/2'))[0], /refer to it\.$/)
})

const ticks = (...ids) => [['do', 'destroy'], ...ids.map((id) => ['ids[]', `${id}`])]
const confirm = (app, { body }) =>
  app.inject(
    form(
      elements(body, 'form')[0].action,
      elements(body, 'input').map(({ name, value }) => [name, value]),
    ),
  )

for (const rule of ['', 'deferrable initially deferred']) {
  databaseTest(
    `a bulk delete names all the records in use, and keeps the ticks ${rule}`,
    async (database, t) => {
      const { app, insert, column } = await shop(restricting(database, rule), t)
      await insert('customers', { name: 'Cy' }, { name: 'Di' })
      const page = await pageAfter(
        app,
        await confirm(app, await app.inject(form('/customers/bulk', ticks(1, 2, 3)))),
      )
      assert.deepEqual(alertOf(page), [
        'Nothing was changed, because this is not possible for Ada (2 orders), SECRET Bo (1 order).',
        '2 orders /customers/1',
        '1 order /orders/3',
      ])
      const ticked = elements(page, 'input').filter((input) => 'checked' in input)
      assert.deepEqual(
        [ticked.map(({ value }) => value), await column('customers')],
        [
          ['1', '2', '3'],
          [1, 2, 3, 4],
        ],
      )
      assert.doesNotMatch(page, /_ticked/)
    },
  )
}

test('a bulk action asks again where one row has left the filter and another has entered', async (t) => {
  const database = openSqlite(t)
  const { app, column } = await shop(database, t)
  const asked = await app.inject(form('/orders/bulk?q[status_eq]=confirmed', { do: 'destroy', all: '1' }))
  await runSql(database.db, "update orders set status = case id when 1 then 'confirmed' else 'draft' end")
  const again = await confirm(app, asked)
  assert.deepEqual([again.statusCode, await column('orders')], [409, [1, 2, 3]])
  assert.match(again.body, /<li>First</)
  await confirm(app, again)
  assert.deepEqual(await column('orders'), [2, 3])
})

test("a new record leads back to the page of its parent's list that has it", async (t) => {
  const { app, insert } = await shop(openSqlite(t), t)
  await insert('orders', ...Array(28).fill({ name: 'Old', customer_id: 1 }))
  const add = elements((await app.inject('/customers/1')).body, 'a').find(({ text }) => text === 'New order')
  const { headers } = await (await openForm(app, add.href)).submit({ 'order[name]': 'The 31st' })
  assert.equal(headers.location, '/customers/1?orders_page=4')
  assert.match((await app.inject(headers.location)).body, /The 31st/)
})

test('a link in a flash cookie leads only to this site', async (t) => {
  const { app } = await shop(openSqlite(t), t)
  const flash = ['alert', 'a b c', ['a', '//other.example'], ['b', 'javascript:x'], ['c', '/orders']]
  const cookies = { magic_flash: Buffer.from(JSON.stringify([flash])).toString('base64url') }
  assert.deepEqual(alertOf((await app.inject({ url: '/orders', cookies })).body), ['a b c', 'c /orders'])
})
