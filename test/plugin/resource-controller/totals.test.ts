import assert from 'node:assert/strict'
import { test } from 'node:test'
import { resourceController } from 'magic-resource'
import { databaseTest, openSqlite } from '../../support/databases.js'
import { text } from '../../support/html.js'
import { sales } from '../../support/sales.js'
import { allBut } from '../../support/shop.js'

const footer = async (app, url, headers = {}) =>
  text((await app.inject({ url, headers })).body, 'tfoot')?.replace('All pages', '')
const totals = { total: 'sum' }

databaseTest(
  'a total is that of all pages, and follows filters, tabs, rules and the trash',
  async (database, t) => {
    const { app } = await sales(database, t, {
      orders: { totals, perPage: 1, tabs: { drafts: { status: 'draft' }, all: {} } },
      authorize: allBut((cannot) => cannot('read', 'orders', { name: 'SECRET' })),
    })
    assert.equal(await footer(app, '/orders'), 'Sum €0.30')
    assert.equal(await footer(app, '/orders?tab=all&page=2'), 'Sum €1,250.80')
    assert.equal(await footer(app, '/orders?tab=all&q[total_gteq]=0.2'), 'Sum €1,250.70')
    assert.equal(await footer(app, '/orders?tab=trash'), 'Sum €7.00')
    assert.equal(await footer(app, '/orders?q[name_cont]=nothing'), undefined)
  },
)

test('each statistic is shown as its field is, in the language of the request', async (t) => {
  const { app } = await sales(openSqlite(t), t, {
    orders: { totals: { total: 'average', items: 'average', placed_at: 'maximum' } },
  })
  assert.match(
    await footer(app, '/orders', { 'accept-language': 'de' }),
    /Durchschnitt 2\.050,16\s€Durchschnitt 2,25Maximum 01\.04\.2025, 10:00 UTC$/,
  )
})

test('a hidden field has no total, and is not added up', async (t) => {
  const database = openSqlite(t)
  const { app } = await sales(database, t, { orders: { totals, fields: ['name', 'status'] } })
  assert.equal(await footer(app, '/orders'), undefined)
  assert.doesNotMatch(database.queries.join(), /sum\(/)
})

test('totals that cannot be right are an error', async (t) => {
  const afterLoad = ({ items }) => ({ items: items * 12 })
  const { app, Order } = await sales(openSqlite(t), t, {
    orders: { totals: { items: 'sum' } },
    model: { afterLoad },
  })
  assert.match((await app.inject('/orders')).body, /afterLoad changes/)
  assert.throws(() => resourceController(Order, { totals: () => {} }), /"totals" is a setting/)
  assert.throws(() => resourceController(Order, { totals: { total: 'median' } }), /must be 'sum'/)
})
