import assert from 'node:assert/strict'
import { test } from 'node:test'
import { setTimeout } from 'node:timers/promises'
import { sql } from 'kysely'
import { needsPostgres, openPostgres, runSql } from '../../support/databases.js'
import { allBut, shop } from '../../support/shop.js'

/**
 * Runs statements in a transaction on a connection of its own, starts the requests, and commits once each of them is
 * waiting for a lock. It gives their answers.
 */
async function racing({ db }, statements: string[], ...requests) {
  const other = await db.startTransaction().execute()
  await runSql(other, ...statements)
  const [{ pid }] = (await sql`select pg_backend_pid() as pid`.execute(other)).rows
  const answers = Promise.all(requests.map((request) => request()))
  const waiting = sql`with recursive blocked (pid) as (
      select ${pid}::int union
      select waiter.pid from pg_stat_activity waiter join blocked on blocked.pid = any(pg_blocking_pids(waiter.pid))
    ) select pid from blocked`
  let isOver = false
  answers.finally(() => (isOver = true))
  while (!isOver && (await waiting.execute(db)).rows.length <= requests.length) await setTimeout(10)
  const hasWaited = !isOver
  await other.commit().execute()
  assert.ok(hasWaited, 'the requests wait for the lock')
  return answers
}

function raceTest(name, options, run) {
  test(name, needsPostgres, async (t) => {
    const database = await openPostgres(t)
    await run(await shop(database, t, options), (...race) => racing(database, ...race))
  })
}

const onlyDrafts = {
  authorize: allBut((cannot) => cannot(['update', 'destroy'], 'orders', { status: 'confirmed' })),
}
const confirmFirst = "update orders set status = 'confirmed' where id = 1"

raceTest(
  'an order that is confirmed meanwhile is neither deleted nor changed',
  onlyDrafts,
  async ({ send, column }, race) => {
    const answers = await race(
      [confirmFirst],
      () => send('DELETE', '/orders/1'),
      () => send('PATCH', '/orders/1', { status: 'draft' }),
      () => send('PATCH', '/orders/1', { lines: [{ quantity: 1 }] }),
    )
    assert.deepEqual(
      answers.map(({ statusCode }) => statusCode),
      [403, 403, 403],
    )
    assert.deepEqual(
      [await column('orders', 'status'), await column('lines')],
      [['confirmed', 'confirmed', 'draft'], []],
    )
  },
)

for (const [what, statement] of [
  ['changed', "update orders set status = 'confirmed' where id = 3"],
  ['added', "insert into orders (status, customer_id) values ('confirmed', 2)"],
]) {
  raceTest(
    `a cascade takes no forbidden row that is ${what} meanwhile`,
    onlyDrafts,
    async ({ send, column }, race) => {
      const [answer] = await race([statement], () => send('DELETE', '/customers/2'))
      assert.deepEqual([answer.statusCode, await column('customers')], [403, [1, 2]])
    },
  )
}

const tenantOne = { controllers: { orders: { scope: () => ({ tenant_id: 1 }) } } }

raceTest(
  'a record that moves to another tenant meanwhile is not found',
  tenantOne,
  async ({ send }, race) => {
    const answers = await race(
      ['update orders set tenant_id = 2 where id = 1'],
      () => send('PATCH', '/orders/1', { name: 'Mine' }),
      () => send('DELETE', '/orders/1'),
    )
    assert.deepEqual(
      answers.map(({ statusCode }) => statusCode),
      [404, 404],
    )
  },
)

for (const [what, statement, left] of [
  ['leaves the filter', "update orders set name = 'Kept' where id = 1", [1, 3]],
  ['moves to another tenant', 'update orders set tenant_id = 2 where id = 1', [1, 3]],
  ['is deleted', 'delete from orders where id = 1', [3]],
]) {
  raceTest(
    `a bulk delete skips and counts a row that ${what} meanwhile`,
    tenantOne,
    async ({ send, column }, race) => {
      const request = () => send('POST', '/orders/bulk?q[name_cont]=s', { do: 'destroy', all: true })
      const [answer] = await race([statement], request)
      assert.deepEqual([answer.json(), await column('orders')], [{ count: 1, skipped: 1 }, left])
    },
  )
}

const renaming = {
  controllers: ({ Order }) => ({
    orders: { bulkActions: [{ mark: (_, order) => Order.update(order, { name: `${order.name}!` }) }] },
  }),
}

raceTest(
  'two bulk actions in opposite orders both work, on fresh records',
  renaming,
  async ({ send, column }, race) => {
    const mark = (direction) => () =>
      send('POST', `/orders/bulk?q[s]=name ${direction}`, { do: 'mark', all: true })
    const answers = await race(['select from orders for update'], mark('asc'), mark('desc'))
    assert.deepEqual(
      answers.map((answer) => answer.json()),
      Array(2).fill({ count: 3, skipped: 0 }),
    )
    assert.deepEqual(await column('orders', 'name'), ['First!!', 'Second!!', 'SECRET third!!'])
  },
)

raceTest('two submits of one many-to-many form make one link', {}, async ({ send, column }, race) => {
  const submit = () => send('PATCH', '/orders/1', { tag_ids: [2] })
  await race(['select from orders for no key update'], submit, submit)
  assert.deepEqual(await column('taggings', 'tag_id'), [2])
})

raceTest(
  'a locked record stays as it was read until its transaction ends',
  {},
  async ({ Product, column }, race) => {
    const take = () =>
      Product.transaction(async () => {
        const product = await Product.find(1, { lock: true })
        await Product.update(product, { stock: product.stock - 1 })
      })
    await race(['update products set stock = 5'], take, take, take)
    assert.deepEqual(await column('products', 'stock'), [2])
  },
)

const nameWhileDraft = {
  authorize: allBut((cannot) => cannot('update', 'orders', ['name'], { status: 'confirmed' })),
}

raceTest(
  'a field that is closed meanwhile is not written',
  nameWhileDraft,
  async ({ send, column }, race) => {
    const [answer] = await race([confirmFirst], () => send('PATCH', '/orders/1', { name: 'Late' }))
    assert.deepEqual([answer.statusCode, (await column('orders', 'name'))[0]], [403, 'First'])
  },
)
