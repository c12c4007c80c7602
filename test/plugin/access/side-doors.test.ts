import assert from 'node:assert/strict'
import { test } from 'node:test'
import { defineModel, refuse, resourceController } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { databaseTest, needsPostgres, openPostgres, openSqlite, runSql } from '../../support/databases.js'
import { text } from '../../support/html.js'
import { openForm } from '../../support/page-form.js'
import { allBut, rules, shop } from '../../support/shop.js'

// Ways to a row that do not lead through its own route.

function withColumns({ createTables, ...database }, change) {
  const changed = (tables) => Object.entries(tables).map(([name, columns]) => [name, change(columns, name)])
  return { ...database, createTables: (tables) => createTables(Object.fromEntries(changed(tables))) }
}

for (const [kind, options] of Object.entries({
  'a scope': { controllers: { orders: { scope: () => ({ tenant_id: 1 }) } } },
  'a cannot': { authorize: allBut((cannot) => cannot('manage', 'orders', { tenant_id: 2 })) },
})) {
  databaseTest(
    `nested rows follow a parent that ${kind} hides, from another side too`,
    async (database, t) => {
      const cascading = withColumns(database, (columns) =>
        columns.replace('references products', '$& on delete cascade'),
      )
      const made = await shop(cascading, t, {
        models: { products: { hasMany: { lines: () => made.Line }, searchable: ['lines.quantity'] } },
        ...options,
        controllers: { ...options.controllers, products: { columns: ['name', 'lines_count'] } },
      })
      const { app, send, insert, column } = made
      await insert(
        'lines',
        { order_id: 1, product_id: 1, quantity: 1 },
        { order_id: 3, product_id: 1, quantity: 77 },
      )
      assert.match((await app.inject('/products.csv')).body, /Tea,3,10,1\b/)
      assert.deepEqual((await send('GET', '/products?q[lines_quantity_eq]=77')).json(), [])
      assert.deepEqual(
        [(await send('DELETE', '/products/1')).statusCode, await column('lines')],
        [403, [1, 2]],
      )
    },
  )
}

test('a cannot holds for nested rows without a controller', async (t) => {
  const { send, insert, column } = await shop(openSqlite(t), t, {
    authorize: rules((can, cannot) => {
      can('manage', ['orders', 'products', 'customers'])
      cannot(['show', 'update'], 'lines', ['quantity'])
      cannot('destroy', 'lines')
    }),
  })
  await insert('lines', { order_id: 1, quantity: 77 })
  const saved = await send('PATCH', '/orders/1', { lines: [{ id: 1, quantity: 0, product_id: 1 }] })
  assert.deepEqual(saved.json().lines, [{ id: 1, product_id: 1 }])
  assert.equal((await send('PATCH', '/orders/1', { lines: [{ id: 1, _destroy: true }] })).statusCode, 403)
  assert.deepEqual(await column('lines', 'quantity'), [77])
})

for (const bulkActions of [[{ ship() {} }], () => [{ ship() {} }]]) {
  test(`a cannot may name a bulk action from ${typeof bulkActions === 'function' ? 'a step' : 'a list'}`, async (t) => {
    const { send } = await shop(openSqlite(t), t, {
      authorize: allBut((cannot) => cannot('ship', 'orders', { status: 'confirmed' })),
      controllers: { orders: { bulkActions } },
    })
    assert.deepEqual((await send('POST', '/orders/bulk', { do: 'ship', ids: [1, 2] })).json(), {
      count: 1,
      skipped: 1,
    })
  })
}

for (const [rule, word] of [
  [['credti'], 'credti'],
  [{ tenant: 1 }, 'tenant'],
]) {
  test(`a cannot with the misspelt "${word}" is an error`, async (t) => {
    const { app, send, column } = await shop(openSqlite(t), t, {
      authorize: allBut((cannot) => cannot(['show', 'destroy'], 'customers', rule)),
    })
    assert.deepEqual(
      [(await send('DELETE', '/customers/1')).statusCode, await column('customers')],
      [500, [1, 2]],
    )
    assert.match(
      JSON.stringify(app.logs),
      new RegExp(`FST_MAGIC_MISNAMED_RULE.*${word}|${word}.*FST_MAGIC_MISNAMED_RULE`),
    )
  })
}

test('a bulk request for all rows takes no query that it does not know', async (t) => {
  const { send, column } = await shop(openSqlite(t), t)
  for (const query of ['statsu_eq=closed', 'search=zzz', 'ids=1', 'q.status_eq=zzz', 'q[_status_eq]=x'])
    assert.equal(
      (await send('POST', `/orders/bulk?${query}`, { do: 'destroy', all: true })).statusCode,
      400,
      query,
    )
  assert.deepEqual(await column('orders'), [1, 2, 3])
})

test("a bulk action leaves out what the controller's find does not give", async (t) => {
  const { send, column } = await shop(openSqlite(t), t, {
    controllers: ({ Order }) => ({
      orders: { find: (request) => Order.findBy({ id: request.params.id, status: 'draft' }) },
    }),
  })
  assert.deepEqual((await send('POST', '/orders/bulk', { do: 'destroy', ids: [1, 2] })).json(), {
    count: 1,
    skipped: 1,
  })
  assert.deepEqual(await column('orders'), [2, 3])
})

const keepsOrders = { authorize: allBut((cannot) => cannot(['destroy', 'update'], 'orders')) }

test('a cascade asks the rules of every model on a table', async (t) => {
  const database = openSqlite(t)
  defineModel('sales', { schema: z.object({}), store: kyselyStore(database.db, 'orders') })
  const made = await shop(database, t, { ...keepsOrders, models: { customers: { hasMany: {} } } })
  assert.equal((await made.send('DELETE', '/customers/1')).statusCode, 403)
})

databaseTest('rows that a trigger deletes before their parent obey their rules', async (database, t) => {
  const plain = withColumns(database, (columns, name) =>
    name === 'orders' ? columns.replace(' on delete cascade', '') : columns,
  )
  const { send, column } = await shop(plain, t, keepsOrders)
  const remove = 'delete from orders where customer_id = old.id;'
  await runSql(
    database.db,
    ...(database.kind !== 'sqlite'
      ? [
          `create function clear() returns trigger language plpgsql as $$ begin ${remove} return old; end $$`,
          'create trigger clear before delete on customers for each row execute function clear()',
        ]
      : [`create trigger clear before delete on customers begin ${remove} end`]),
  )
  assert.deepEqual(
    [(await send('DELETE', '/customers/1')).statusCode, await column('orders')],
    [403, [1, 2, 3]],
  )
})

databaseTest('a changed key is followed through several tables', async (database) => {
  const { db } = database
  await runSql(
    db,
    'create table lands (code text primary key)',
    'create table towns (code text primary key references lands on update cascade)',
    'create table streets (id integer primary key, town text references towns on update cascade)',
    "insert into lands values ('a')",
    "insert into towns values ('a')",
    "insert into streets values (1, 'a')",
  )
  const seen = []
  const Land = defineModel('lands', {
    schema: z.object({}),
    store: kyselyStore(db, 'lands'),
    primaryKey: 'code',
  })
  defineModel('streets', {
    schema: z.object({}),
    store: kyselyStore(db, 'streets'),
    afterWrite: ({ changes }) => void seen.push(changes),
  })
  await Land.update(await Land.find('a'), {}, { set: { code: 'b' } })
  assert.deepEqual(seen, [{ town: { before: 'a', after: 'b' } }])
})

test('a misspelt field in a nested row is refused', async (t) => {
  const { send, insert } = await shop(openSqlite(t), t)
  await insert('lines', { order_id: 1, quantity: 1 })
  const { errors } = (await send('PATCH', '/orders/1', { lines: [{ id: 1, quantty: 5 }] })).json()
  assert.deepEqual(Object.keys(errors), ['lines.0.quantty'])
  assert.equal((await send('PATCH', '/orders/1', { lines: [{ id: 1 }] })).statusCode, 200)
})

test("a hook's invalid save comes back as the form, with the reason", async (t) => {
  const made = await shop(openSqlite(t), t, {
    models: {
      orders: {
        afterWrite: async () =>
          void (await made.Product.update(await made.Product.find(1), { stock: 'none' })),
      },
    },
  })
  const { statusCode, body } = await (await openForm(made.app, '/orders/1/edit')).submit({
    'order[name]': 'Typed',
  })
  assert.deepEqual([statusCode, /value="Typed"/.test(body)], [422, true])
  assert.match(text(body), /Products: stock/)
})

test("a row's events keep their order where its parent's hook writes it", async (t) => {
  const seen = []
  const made = await shop(openSqlite(t), t, {
    models: {
      orders: {
        async afterWrite({ kind, after }) {
          seen.push(`order ${kind}`)
          for (const line of await made.Line.all({ where: { order_id: after.id } }))
            await made.Line.update(line, { quantity: 5 })
        },
      },
      lines: { afterWrite: ({ kind, after }) => void seen.push(`line ${kind} ${after.quantity}`) },
    },
  })
  await made.send('PATCH', '/orders/1', { name: 'New', lines: [{ quantity: 1 }] })
  assert.deepEqual(seen, ['order update', 'line create 1', 'line update 5'])
})

test('a delete tells of the record as it was before the hooks of its rows ran', async (t) => {
  const made = await shop(openSqlite(t), t, {
    models: {
      orders: {
        afterWrite({ kind, before }) {
          if (kind === 'destroy' && before.status !== 'empty') throw refuse('It has lines.')
        },
      },
      lines: {
        afterWrite: async ({ before }) =>
          void (await made.Order.update(await made.Order.find(before.order_id), { status: 'empty' })),
      },
    },
  })
  await made.insert('lines', { order_id: 1 })
  assert.equal((await made.send('DELETE', '/orders/1')).statusCode, 422)
})

const withLinePages = {
  routes: { more: ({ resources }) => resources('lines') },
  controllers: ({ Line }) => ({ 'lines::crud': resourceController(Line) }),
}

test(
  "a nested row's own request waits for its parent's lock, and is then asked about",
  needsPostgres,
  async (t) => {
    const { Order, send, insert, column } = await shop(await openPostgres(t), t, {
      ...withLinePages,
      authorize: allBut((cannot) => cannot('update', 'lines', { 'order.status': 'confirmed' })),
    })
    await insert('lines', { order_id: 1, quantity: 2 })
    const locked = { resolve() {} }
    const isLocked = new Promise((resolve) => Object.assign(locked, { resolve }))
    const answer = isLocked.then(() => send('PATCH', '/lines/1', { quantity: 9 }))
    await Order.transaction(async () => {
      await Order.update(await Order.find(1, { lock: true }), { status: 'confirmed' })
      locked.resolve()
      await Promise.race([answer, new Promise((resolve) => setTimeout(resolve, 300))])
    })
    assert.deepEqual([(await answer).statusCode, await column('lines', 'quantity')], [403, [2]])
  },
)

test(
  'a hook that locks the parent does not deadlock with the form of that parent',
  needsPostgres,
  async (t) => {
    const made = await shop(await openPostgres(t), t, {
      ...withLinePages,
      models: {
        lines: {
          afterWrite: async ({ after }) => void (await made.Order.find(after.order_id, { lock: true })),
        },
      },
    })
    await made.insert('lines', { order_id: 1, quantity: 0 })
    const requests = [1, 2, 3, 4].flatMap((quantity) => [
      made.send('PATCH', '/lines/1', { quantity }),
      made.send('PATCH', '/orders/1', { lines: [{ id: 1, quantity: quantity + 10 }] }),
    ])
    assert.deepEqual(
      (await Promise.all(requests)).filter(({ statusCode }) => statusCode >= 500),
      [],
    )
  },
)
