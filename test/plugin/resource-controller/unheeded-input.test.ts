import assert from 'node:assert/strict'
import { test } from 'node:test'
import { form } from '../../support/app.js'
import { databaseTest, openSqlite, runSql } from '../../support/databases.js'
import { elements } from '../../support/html.js'
import { pageAfter, shop } from '../../support/shop.js'

const all = { do: 'destroy', all: true }

test('a bulk request that would take more rows than it names is refused, with the cause', async (t) => {
  const { app, send, column } = await shop(openSqlite(t), t)
  for (const [query, body, cause] of [
    ['q[statsu_eq]=draft', all, 'statsu_eq'],
    ['q[status]=draft', all, 'status'],
    ['q[status_eq]=', all, 'status_eq'],
    ['q[status_in][]=', all, 'status_in'],
    ['q[status_eq][x]=draft', all, 'status_eq'],
    ['q=draft', all, 'q'],
    ['status=draft', all, 'status'],
    ['status_eq=draft', all, 'status_eq'],
    ['filter[status]=draft', all, 'filter[status]'],
    ['tab=drafts', all, 'tab'],
    ['', { ...all, q: { status_eq: 'draft' } }, 'q'],
    ['', { ...all, where: { status: 'draft' } }, 'where'],
    ['', { ...all, ids: [1] }, 'ids'],
    ['q[statsu_eq]=draft', { do: 'destroy', ids: [1, 2] }, 'statsu_eq'],
  ]) {
    const answer = await send('POST', `/orders/bulk?${query}`, body)
    assert.equal(answer.statusCode, 400, query)
    assert.ok(answer.json().errors[''][0].endsWith(`: ${cause}`), answer.body)
  }
  const miscounted = await send('POST', '/orders/bulk', { ...all, count: 1 })
  assert.deepEqual(
    [miscounted.statusCode, miscounted.json()],
    [409, { errors: { count: ['does not match. Found: 3 entries'] } }],
  )
  const posted = await app.inject(
    form('/orders/bulk?q[statsu_eq]=draft', { do: 'destroy', all: '1', count: '3' }),
  )
  assert.match(await pageAfter(app, posted), /Nothing was changed.*statsu_eq/)
  assert.deepEqual(await column('orders'), [1, 2, 3])
  assert.deepEqual((await send('POST', '/orders/bulk?q[status_eq]=draft', { ...all, count: 2 })).json(), {
    count: 2,
    skipped: 0,
  })
})

test('an unknown filter is 400 in JSON and CSV, and a page says that it has ignored it', async (t) => {
  const { app } = await shop(openSqlite(t), t)
  const query = '?q[statsu_eq]=x&q[name_cont]=First&q[status_eq]='
  for (const format of ['json', 'csv']) {
    const answer = await app.inject(`/orders.${format}${query}`)
    assert.deepEqual(
      [answer.statusCode, answer.json()],
      [400, { errors: { statsu_eq: ['is not a filter of this list'] } }],
    )
  }
  const page = await app.inject(`/orders${query}`)
  assert.match(page.body, /no such filter: statsu_eq/)
  assert.ok(page.cookies.every(({ value }) => value === ''))
  const { href } = elements(page.body, 'a').find(({ text }) => text === 'Download CSV')
  assert.match((await app.inject(href)).body, /\r\n1,First,[^\n]*\n$/)
  const { action } = elements(page.body, 'form').find(({ id }) => id === 'mr-bulk')
  assert.match((await app.inject(form(action, { do: 'destroy', all: '1' }))).body, /Delete: 1 entry\?/)
})

test('a save of which no key can be written is 422', async (t) => {
  const { send, column } = await shop(openSqlite(t), t, {
    controllers: { products: { permit: ['name', 'price'] } },
  })
  for (const [method, url, body, key] of [
    ['PATCH', '/products/1', { prise: 9 }, 'prise'],
    ['PATCH', '/products/1', { product: { stock: 9 } }, 'stock'],
    ['PATCH', '/products/1', { id: 9 }, 'id'],
    ['POST', '/products', { nmae: 'Rye' }, 'nmae'],
  ]) {
    const answer = await send(method, url, body)
    assert.deepEqual([answer.statusCode, Object.keys(answer.json().errors)], [422, [key]])
  }
  assert.equal((await send('PATCH', '/products/1', { id: 1, price: 9, stock: 9 })).statusCode, 200)
  assert.deepEqual(await column('products', 'price'), [9])
})

test('without a route to destroy there is no bulk delete', async (t) => {
  const { app, send } = await shop(openSqlite(t), t, { routes: { orders: { except: ['destroy'] } } })
  assert.equal((await send('POST', '/orders/bulk', all)).statusCode, 400)
  assert.doesNotMatch((await app.inject('/orders')).body, /Delete/)
})

for (const hook of ['onRequest', 'preHandler']) {
  test(`a guard in ${hook} that refuses a DELETE refuses the bulk delete too`, async (t) => {
    const guard = async ({ method, params }, reply) =>
      method === 'DELETE' && params.id === '2' ? reply.code(403).send('Guarded') : undefined
    const { send, column } = await shop(openSqlite(t), t, {
      setUp: { before: (app) => app.addHook(hook, guard) },
    })
    assert.equal((await send('POST', '/orders/bulk', all)).body, 'Guarded')
    assert.equal((await send('POST', '/orders/bulk', { do: 'destroy', ids: [1] })).statusCode, 200)
    assert.deepEqual(await column('orders'), [2, 3])
  })
}

databaseTest(
  'a bulk action on too many rows is refused after reading only their keys',
  async (database, t) => {
    const { send } = await shop(database, t)
    await runSql(
      database.db,
      `with recursive n (i) as (select 1 union all select i + 1 from n where i < 10000)
      insert into products (name) select 'Long' from n`,
    )
    await send('GET', '/products')
    database.queries.length = 0
    assert.equal((await send('POST', '/products/bulk', all)).statusCode, 422)
    assert.equal(database.queries.length, 1)
    assert.doesNotMatch(database.queries[0], /"name"/)
  },
)
