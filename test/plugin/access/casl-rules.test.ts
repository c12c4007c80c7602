import assert from 'node:assert/strict'
import { test } from 'node:test'
import { openSqlite } from '../../support/databases.js'
import { allBut, rules, shop } from '../../support/shop.js'

const shopWith = (t, authorize, options = {}) => shop(openSqlite(t), t, { authorize, ...options })

for (const [name, authorize] of Object.entries({
  'a cannot': allBut((cannot) => cannot('show', 'customers', ['credit'])),
  'a cannot with conditions': allBut((cannot) => cannot('read', 'customers', ['cred*'], { tenant_id: 2 })),
  'a can': rules((can) => can('manage', 'customers', ['name', 'code'])),
  'a can that lists it for some records only': rules((can) => {
    can('manage', 'customers', ['name', 'code'])
    can('manage', 'customers', { tenant_id: 1 })
  }),
})) {
  test(`${name} hides a field from every answer, and from filters`, async (t) => {
    const { app, send, column } = await shopWith(t, authorize)
    for (const url of [
      '/customers',
      '/customers.json',
      '/customers.csv',
      '/customers/2',
      '/customers/2/edit',
    ]) {
      const { body } = await app.inject(url)
      assert.ok(body.includes('SECRET Bo') && !body.includes('222'), url)
    }
    assert.equal((await send('GET', '/customers?q[credit_gt]=200')).statusCode, 400)
    await send('PATCH', '/customers/2', { name: 'Bo', credit: 1 })
    assert.deepEqual(await column('customers', 'credit'), [111, 222])
  })
}

test('a field is hidden under each of its names', async (t) => {
  for (const field of ['customer_id', 'customer', 'customer.name']) {
    const { app } = await shopWith(
      t,
      allBut((cannot) => cannot('show', 'orders', [field])),
    )
    for (const url of ['/orders', '/orders/1', '/orders/1.json'])
      assert.doesNotMatch((await app.inject(url)).body, /Ada|customer_id/, `${field} ${url}`)
  }
})

test('the fields of an update rule act as permit, record by record', async (t) => {
  const { app, send, column } = await shopWith(
    t,
    rules((can) => {
      can(['index', 'show', 'edit'], 'customers')
      can('update', 'customers', ['name'])
      can('update', 'customers', { tenant_id: 1 })
    }),
  )
  for (const id of [1, 2]) await send('PATCH', `/customers/${id}`, { name: 'New', credit: 0 })
  assert.deepEqual(
    [await column('customers', 'name'), await column('customers', 'credit')],
    [
      ['New', 'New'],
      [0, 222],
    ],
  )
  assert.doesNotMatch((await app.inject('/customers/2/edit')).body, /customer\[credit\]/)
  assert.match((await app.inject('/customers/1/edit')).body, /customer\[credit\]/)
})

test("a cannot under CASL's own words, or under that of a form, forbids the action", async (t) => {
  for (const [word, ...request] of [
    ['delete', 'DELETE', '/products/1'],
    ['read', 'GET', '/products'],
    ['read', 'GET', '/products/1'],
    ['edit', 'PATCH', '/products/1', { name: 'New' }],
    ['new', 'POST', '/products', { name: 'New' }],
  ]) {
    const { send } = await shopWith(
      t,
      allBut((cannot) => cannot(word, 'products')),
    )
    assert.equal((await send(...request)).statusCode, 403, word)
  }
})

test('read means an action of that name, where there is one', async (t) => {
  const { send } = await shopWith(
    t,
    allBut((cannot) => cannot('read', 'products')),
    {
      routes: {
        more: ({ resources, post }) =>
          resources('products', { only: [] }, () => post('read', { on: 'member' })),
      },
      controllers: { products: { read: () => 'Read' } },
    },
  )
  assert.deepEqual(
    [(await send('GET', '/products/1')).statusCode, (await send('POST', '/products/1/read')).statusCode],
    [200, 403],
  )
})

test('a cannot under a wrong name is an error that names the right one', async (t) => {
  for (const [action, subject, advice] of [
    ['destroy', 'Product', /Write 'products'/],
    ['destroy', 'prodcuts', /Did you mean "products"/],
    ['destroy', 'products::curd', /Did you mean "crud"/],
    ['remove', 'products', /Write 'destroy'/],
    ['destory', 'all', /Did you mean "destroy"/],
  ]) {
    const { send, column } = await shopWith(
      t,
      allBut((cannot) => cannot(action, subject)),
    )
    assert.match((await send('DELETE', '/products/1')).json().message, advice)
    assert.deepEqual(await column('products'), [1])
  }
  const { send } = await shopWith(
    t,
    allBut((cannot) => cannot('print', ['Newsletter', 'products'])),
  )
  assert.equal((await send('GET', '/products')).statusCode, 200)
})
