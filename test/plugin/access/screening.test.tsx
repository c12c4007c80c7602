import assert from 'node:assert/strict'
import { test } from 'node:test'
import { defineController, R, resourceController } from 'magic-resource'
import { databaseTest, openSqlite, runSql } from '../../support/databases.js'
import { allBut, shop } from '../../support/shop.js'

const hidden = {
  'an ability': {
    authorize: allBut((cannot) => {
      cannot('manage', ['customers', 'orders'], { tenant_id: 2 })
      cannot('show', 'customers', ['credit'])
    }),
  },
  controllers: {
    overrides: {
      customers: { scope: () => ({ tenant_id: 1 }), fields: ['name', 'orders'] },
      orders: { scope: () => ({ tenant_id: 1 }) },
    },
  },
}

const Orders = ({ of }) => `${of.name}: ${of.orders.join()} (${of.orders_count})`
const views = {
  'customers/report/index': ({ resource, resources = [], customers = [] }) =>
    [resource ?? [], ...resources, ...customers].flat().map((each) => <Orders of={each} />),
}

/** Customer 1 has a hidden order beside two visible ones. `run` answers with a hand-written action. */
async function reporting(database, t, { overrides = {}, ...options }) {
  let action = (..._given) => {}
  const made = await shop(database, t, {
    ...options,
    views,
    routes: {
      more: ({ resources }) =>
        resources('customers', { context: 'report', path: 'report', as: 'report', only: 'index' }),
    },
    controllers: {
      ...overrides,
      'customers::report': defineController({ index: (...given) => action(...given) }),
    },
  })
  await runSql(database.db, 'update orders set customer_id = 1')
  const run = (given) => {
    action = given
    return made.app.inject('/report')
  }
  return { ...made, run }
}

for (const [name, options] of Object.entries(hidden)) {
  databaseTest(`a record hidden by ${name} is an error in a list or in JSON`, async (database, t) => {
    const { run, Customer } = await reporting(database, t, options)
    for (const action of [
      async ({ r }) => void Object.assign(r, { resources: await Customer.all() }),
      async ({ r }) => r.renderPage('index', { locals: { customers: await Customer.all() } }),
      async () => <R.Table of={await Customer.all()} />,
      () => Customer.all(),
      async (_, reply) => reply.send({ data: { best: await Customer.find(2) } }),
    ]) {
      const { statusCode, body } = await run(action)
      assert.match(`${statusCode} ${body}`, /^500 .*r\.visibleRows/, String(action))
    }
    const single = await run(async ({ r }) => void Object.assign(r, { resource: await Customer.find(2) }))
    assert.ok([403, 404].includes(single.statusCode))
  })

  databaseTest(`what include has loaded loses the rows hidden by ${name}`, async (database, t) => {
    const { run, Customer } = await reporting(database, t, options)
    const ada = await Customer.find(1, { include: ['orders', 'orders_count'] })
    for (const action of [
      ({ r }) => void Object.assign(r, { resources: [ada] }),
      ({ r }) => void Object.assign(r, { resource: ada }),
      ({ r }) => r.renderPage('index', { locals: { customers: new Set([ada]) } }),
      () => <Orders of={ada} />,
    ])
      assert.match((await run(action)).body, /Ada: First,Second \(2\)/, String(action))
    assert.equal(ada.orders.length, 3)
  })

  databaseTest(
    `a returned record lacks the fields hidden by ${name}, unless it is revealed`,
    async (database, t) => {
      const { run, Customer } = await reporting(database, t, options)
      class Answer {
        constructor(readonly customer) {}
      }
      assert.doesNotMatch((await run(async () => new Answer(await Customer.find(1)))).body, /credit/)
      const visible = await run(async ({ r }) => Customer.all({ where: await r.visibleRows(Customer) }))
      assert.deepEqual(
        visible.json().map(({ name, credit }) => [name, credit]),
        [['Ada', undefined]],
      )
      const revealed = await run(async ({ r }) => r.reveal(await Customer.all()))
      assert.deepEqual(
        revealed.json().map(({ credit }) => credit),
        [111, 222],
      )
    },
  )

  databaseTest(
    `a foreign key without a belongsTo cannot name a row hidden by ${name}`,
    async (database, t) => {
      const { send } = await reporting(database, t, options)
      const refer = async (referrer_code) => (await send('PATCH', '/orders/1', { referrer_code })).json()
      assert.deepEqual(await refer('B'), await refer('Nobody'))
      assert.deepEqual(await refer('B'), { errors: { referrer_code: ['is not one of the choices'] } })
      assert.equal((await refer('A')).referrer_code, 'A')
    },
  )
}

test('another context has the scope and the fields of the default one, unless it has its own', async (t) => {
  const contexts = { plain: {}, all: { scope: () => ({}) } }
  const { send } = await shop(openSqlite(t), t, {
    routes: {
      more({ resources }) {
        for (const context of Object.keys(contexts))
          resources('customers', { context, path: context, as: context })
      },
    },
    controllers: ({ Customer }) => ({
      ...hidden.controllers.overrides,
      'customers::plain': resourceController(Customer),
      'customers::all': resourceController(Customer, contexts.all),
    }),
  })
  assert.deepEqual((await send('GET', '/plain')).json(), [{ id: 1, name: 'Ada' }])
  assert.equal((await send('DELETE', '/plain/2')).statusCode, 404)
  assert.deepEqual((await send('GET', '/all/2')).json(), { id: 2, name: 'SECRET Bo' })
})
