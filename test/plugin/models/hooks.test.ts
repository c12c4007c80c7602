import assert from 'node:assert/strict'
import { randomUUID } from 'node:crypto'
import { test } from 'node:test'
import { refuse } from 'magic-resource'
import { joinTransactions } from 'magic-resource/kysely'
import { form } from '../../support/app.js'
import { databaseTest, needsPostgres, openPostgres, openSqlite, runSql } from '../../support/databases.js'
import { openForm } from '../../support/page-form.js'
import { allBut, pageAfter, shop } from '../../support/shop.js'

/** Options for models whose `afterWrite` notes each row as `update orders 1`. */
function watching(seen, ...names) {
  const hook =
    (name) =>
    ({ kind, before, after }) =>
      void seen.push(`${kind} ${name} ${(after ?? before).id}`)
  return Object.fromEntries(names.map((name) => [name, { afterWrite: hook(name) }]))
}

databaseTest('afterWrite gets the kind, both records, the changes and the actor', async (database, t) => {
  const events = []
  const { send, Product } = await shop(database, t, {
    actor: async ({ headers }) => headers['x-user'],
    models: { products: { afterWrite: (event) => void events.push(event) } },
  })
  await send('POST', '/products', { name: 'Rye', price: 5 }, { 'x-user': 'ada' })
  await send('PATCH', '/products/2', { name: 'Rye', price: 6 }, { 'x-user': 'bo' })
  await send('PATCH', '/products/2', { price: 6 })
  await Product.destroy(await Product.find(2))
  assert.deepEqual(
    events.map(({ kind, before, after, actor }) => [kind, before?.price, after?.price, actor]),
    [
      ['create', undefined, 5, 'ada'],
      ['update', 5, 6, 'bo'],
      ['destroy', 6, undefined, undefined],
    ],
  )
  assert.deepEqual(events[1].changes, { price: { before: 5, after: 6 } })
  assert.deepEqual(Object.keys(events[0].changes), ['id', 'name', 'price'])
})

databaseTest('before is the row as it is now, however old the record is', async (database, t) => {
  const changes = []
  const { Product, column } = await shop(database, t, {
    models: { products: { afterWrite: (event) => void changes.push(event.changes.price) } },
  })
  const old = await Product.find(1)
  await Product.update(old, { price: 4 })
  await Product.update(old, { price: 3 })
  assert.deepEqual(changes, [
    { before: 3, after: 4 },
    { before: 4, after: 3 },
  ])
  assert.deepEqual(await column('products', 'price'), [3])
})

databaseTest('nested rows, links, bulk deletes and cascades all run their hooks', async (database, t) => {
  const seen = []
  const { send } = await shop(database, t, {
    models: watching(seen, 'customers', 'orders', 'lines', 'taggings'),
  })
  const after = async (...request) => {
    assert.ok((await send(...request)).statusCode < 300)
    return seen.splice(0).sort()
  }
  assert.deepEqual(await after('PATCH', '/orders/1', { tag_ids: [1, 2], lines: [{}, {}] }), [
    'create lines 1',
    'create lines 2',
    'create taggings 1',
    'create taggings 2',
  ])
  const lines = [
    { id: 1, quantity: 2 },
    { id: 2, _destroy: true },
  ]
  assert.deepEqual(await after('PATCH', '/orders/1', { tag_ids: [2], lines }), [
    'destroy lines 2',
    'destroy taggings 1',
    'update lines 1',
  ])
  await after('PATCH', '/orders/3', { referrer_code: 'A' })
  assert.deepEqual(await after('PATCH', '/customers/1', { code: 'Z' }), [
    'update customers 1',
    'update orders 3',
  ])
  assert.deepEqual(await after('POST', '/customers/bulk', { do: 'destroy', ids: [1] }), [
    'destroy customers 1',
    'destroy lines 1',
    'destroy orders 1',
    'destroy orders 2',
    'destroy taggings 2',
    'update orders 3',
  ])
})

/** Each line takes its quantity from the stock, which may not go below zero. */
async function stocked(database, t, options = {}) {
  const made = await shop(database, t, {
    ...options,
    models: {
      products: {
        afterWrite({ after }) {
          if (after?.stock < 0) throw refuse('Not enough stock', 'stock')
        },
      },
      lines: {
        async afterWrite({ before, after }) {
          assert.ok(await made.Order.find((after ?? before).order_id), 'a row finds its parent')
          const product = await made.Product.find(1, { lock: true })
          const taken = (after?.quantity ?? 0) - (before?.quantity ?? 0)
          await made.Product.update(product, { stock: product.stock - taken })
        },
      },
    },
  })
  return made
}

databaseTest(
  'a refusal from any depth undoes the write, and reaches the form and JSON',
  async (database, t) => {
    const { app, send, column } = await stocked(database, t)
    const own = await send('PATCH', '/products/1', { stock: -1 })
    assert.deepEqual([own.statusCode, own.json()], [422, { errors: { stock: ['Not enough stock'] } }])
    const nested = await send('PATCH', '/orders/1', {
      name: 'Big',
      lines: [{ quantity: 4 }, { quantity: 7 }],
    })
    assert.deepEqual(
      [nested.statusCode, nested.json()],
      [422, { errors: { 'lines.1': ['Not enough stock'] } }],
    )
    const edit = await openForm(app, '/orders/1/edit')
    const page = await edit.submit({ 'order[name]': 'Typed', 'order[lines][0][quantity]': '11' })
    assert.equal(page.statusCode, 422)
    assert.match(page.body, /Not enough stock.*value="Typed"/s)
    assert.deepEqual(
      [await column('products', 'stock'), await column('lines'), (await column('orders', 'name'))[0]],
      [[10], [], 'First'],
    )
  },
)

databaseTest('the rows of a cascade give back what they took', async (database, t) => {
  const { send, column } = await stocked(database, t)
  await send('PATCH', '/orders/1', { lines: [{ quantity: 4 }, { quantity: 5 }] })
  assert.deepEqual(await column('products', 'stock'), [1])
  assert.equal((await send('DELETE', '/customers/1')).statusCode, 204)
  assert.deepEqual(await column('products', 'stock'), [10])
})

databaseTest('a refused delete or bulk action says why, and changes nothing', async (database, t) => {
  const afterWrite = ({ kind, before }) => {
    if (kind === 'destroy' && before.status === 'confirmed') throw refuse('It is confirmed')
  }
  const { app, send, column } = await shop(database, t, { models: { orders: { afterWrite } } })
  for (const url of ['/orders/2', '/customers/1']) {
    const answer = await send('DELETE', url)
    assert.deepEqual([answer.statusCode, answer.json()], [422, { errors: { '': ['It is confirmed'] } }])
  }
  const bulk = await send('POST', '/orders/bulk', { do: 'destroy', all: true })
  assert.match(`${bulk.statusCode} ${bulk.body}`, /^422 .*Second.*It is confirmed/)
  assert.match(
    await pageAfter(app, await app.inject(form('/orders/2', { _method: 'delete' }))),
    /It is confirmed/,
  )
  assert.deepEqual(await column('orders'), [1, 2, 3])
})

const no = () => {
  throw refuse('Not today', 'name')
}

for (const [name, controller, model] of [
  ['a before hook', { before: [{ only: ['update', 'bulk'], run: no }] }],
  ['assign', { assign: no }],
  ['afterSave', { afterSave: no }],
  ['an action', { update: no }],
  ['beforeSave', {}, { beforeSave: no }],
]) {
  test(`a refusal from ${name} gives a browser its form, and a script the errors`, async (t) => {
    const { app, send, column } = await shop(openSqlite(t), t, {
      controllers: { products: controller },
      models: { products: model },
    })
    const page = await (await openForm(app, '/products/1/edit')).submit({ 'product[name]': 'Typed' })
    assert.equal(page.statusCode, 422)
    assert.match(page.body, /Not today.*value="Typed"/s)
    const answer = await send('PATCH', '/products/1', { name: 'Sent' })
    assert.deepEqual([answer.statusCode, answer.json()], [422, { errors: { name: ['Not today'] } }])
    assert.deepEqual(await column('products', 'name'), ['Tea'])
  })
}

databaseTest(
  "an action's refusal undoes its transaction, and is shown on the record's page",
  async (database, t) => {
    const actors = []
    const { app, column } = await shop(database, t, {
      actor: () => 'ada',
      authorize: allBut((cannot) => cannot('update', 'products')),
      models: { products: { afterWrite: ({ actor }) => void actors.push(actor) } },
      routes: {
        more: ({ resources, post }) =>
          resources('orders', { only: [] }, () => post('confirm', { on: 'member' })),
      },
      controllers: ({ Product }) => ({
        orders: {
          confirm: () =>
            Product.transaction(async () => {
              await Product.update(await Product.find(1, { lock: true }), { stock: 0 })
              throw refuse('Not enough stock')
            }),
        },
      }),
    })
    const answer = await app.inject(form('/orders/1/confirm'))
    assert.equal(answer.headers.location, '/orders/1')
    assert.match(await pageAfter(app, answer), /Not enough stock/)
    assert.deepEqual([actors, await column('products', 'stock')], [['ada'], [10]])
  },
)

databaseTest(
  'afterCommit waits for the outermost transaction, and hears nothing that is undone',
  async (database, t) => {
    const seen = []
    const { Product } = await shop(database, t, {
      models: { products: { afterCommit: ({ after }) => void seen.push(after.name) } },
    })
    const undone = (name) =>
      Product.transaction(async () => {
        await Product.create({ name })
        throw new Error('Undo')
      }).catch(() => {})
    await undone('Outer')
    await Product.transaction(async () => {
      await Product.create({ name: 'Kept' })
      await undone('Inner')
      assert.deepEqual(seen, [])
    })
    assert.deepEqual(seen, ['Kept'])
  },
)

databaseTest(
  'a failure after the commit is logged, and the save is answered as done',
  async (database, t) => {
    const fail = () => Promise.reject(new Error('No mail'))
    const { app, send } = await shop(database, t, {
      models: { products: { afterCommit: fail } },
      controllers: { products: { afterCommit: fail } },
    })
    assert.equal((await send('PATCH', '/products/1', { price: 4 })).statusCode, 200)
    assert.equal((await send('DELETE', '/products/1')).statusCode, 204)
    assert.deepEqual(
      app.logs.map(({ err }) => err.message),
      Array(4).fill('No mail'),
    )
  },
)

databaseTest('the answer has what a hook or afterSave has written', async (database, t) => {
  const made = await shop(database, t, {
    models: {
      products: {
        afterWrite: ({ after, changes }) => changes.price && made.Product.update(after, { stock: 7 }),
      },
    },
    controllers: ({ Product }) => ({
      products: {
        afterSave: ({ r }) => Product.update(r.resource, { name: `${r.input.price}, ${r.resource.stock}` }),
      },
    }),
  })
  assert.deepEqual((await made.send('PATCH', '/products/1', { price: 4 })).json(), {
    id: 1,
    name: '4, 7',
    price: 4,
    stock: 7,
  })
})

test('each request has its own actor, on plain Fastify routes too', async (t) => {
  const seen = []
  const made = await shop(openSqlite(t), t, {
    actor: ({ headers }) => headers['x-user'],
    models: { products: { afterCommit: ({ after, actor }) => void seen.push(after.name === actor) } },
    setUp: { after: (app) => app.post('/plain', ({ body }) => made.Product.create(body)) },
  })
  const names = ['a', 'b', 'c', 'd']
  await Promise.all(
    names.map((name, n) => made.send('POST', n % 2 ? '/plain' : '/products', { name }, { 'x-user': name })),
  )
  assert.deepEqual(seen, [true, true, true, true])
})

test('hooks that never come to rest, and a lock outside a transaction, are errors', async (t) => {
  const { Product, column } = await shop(openSqlite(t), t, {
    models: { products: { afterWrite: ({ after }) => Product.update(after, { stock: after.stock + 1 }) } },
  })
  await assert.rejects(Product.update(await Product.find(1), { price: 4 }), {
    code: 'FST_MAGIC_ENDLESS_HOOKS',
  })
  assert.deepEqual(await column('products', 'stock'), [10])
  await assert.rejects(Product.find(1, { lock: true }), /inside transaction\(\)/)
})

databaseTest('a write that a trigger skips is a refusal that says so', async (database, t) => {
  const { app, send } = await shop(database, t)
  const events = ['insert', 'update', 'delete']
  await runSql(
    database.db,
    ...(database.kind === 'sqlite'
      ? events.map(
          (event) => `create trigger no_${event} before ${event} on products begin select raise(ignore); end`,
        )
      : [
          'create function skip() returns trigger language plpgsql as $$ begin return null; end $$',
          `create trigger skip before ${events.join(' or ')} on products for each row execute function skip()`,
        ]),
  )
  const answers = [
    await send('POST', '/products', { name: 'Rye' }),
    await send('PATCH', '/products/1', { name: 'Rye' }),
    await send('DELETE', '/products/1'),
    await send('POST', '/products/bulk', { do: 'destroy', ids: [1] }),
  ]
  assert.deepEqual(
    answers.map(({ statusCode }) => statusCode),
    [422, 422, 409, 409],
  )
  for (const { body } of answers) assert.match(body, /a trigger or a security policy/)
  assert.match(
    await pageAfter(app, await app.inject(form('/products/1', { _method: 'delete' }))),
    /a trigger or/,
  )
})

test('a write that row-level security skips is a refusal that says so', needsPostgres, async (t) => {
  const database = await openPostgres(t, joinTransactions)
  const { db } = database
  const { Product } = await shop(database, t)
  const role = `clerk_${randomUUID().slice(0, 8)}`
  // The role lasts only as long as this transaction.
  const undone = Product.transaction(async () => {
    await runSql(
      db,
      `create role ${role}`,
      `do $$ begin execute format('grant usage on schema %I to ${role}', current_schema); end $$`,
      `grant all on products to ${role}`,
      'alter table products enable row level security',
      'create policy reading on products for select using (true)',
      `set local role ${role}`,
    )
    const product = await Product.find(1)
    assert.equal((await Product.save(product, { name: 'Rye' })).errors[''][0].code, 'policy')
    await assert.rejects(Product.destroy(product), /a security policy/)
    throw new Error('Undone')
  })
  await assert.rejects(undone, /^Error: Undone$/)
})

test('a refusal that is written like a code is translated', async (t) => {
  const afterWrite = ({ after }) => {
    throw after ? refuse('sold_out', 'stock') : refuse('still_listed')
  }
  const products = { error_sold_out: 'is sold out', error_still_listed: 'It is still listed.' }
  const { app, send } = await shop(openSqlite(t), t, {
    models: { products: { afterWrite } },
    locales: { en: { products }, de: { products: { error_stock_sold_out: 'ist ausverkauft' } } },
  })
  const errorsIn = async (language, ...request) =>
    (await send(...request, { 'accept-language': language })).json().errors
  assert.deepEqual(await errorsIn('en', 'PATCH', '/products/1', { price: 9 }), { stock: ['is sold out'] })
  assert.deepEqual(await errorsIn('de', 'PATCH', '/products/1', { price: 9 }), { stock: ['ist ausverkauft'] })
  assert.deepEqual(await errorsIn('en', 'DELETE', '/products/1', undefined), { '': ['It is still listed.'] })
  const page = await app.inject(form('/products/1', { _method: 'patch', 'product[price]': '9' }))
  assert.match(page.body, /Stock is sold out/)
})
