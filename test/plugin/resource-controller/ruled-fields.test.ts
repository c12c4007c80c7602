import assert from 'node:assert/strict'
import { test } from 'node:test'
import { testBrowser } from 'magic-resource/testing'
import { openSqlite } from '../../support/databases.js'
import { allBut, shop } from '../../support/shop.js'

async function editOrder(t, ...customers: number[]) {
  const authorize = allBut((cannot, can) => {
    cannot('manage', 'orders')
    for (const customer_id of customers) can('manage', 'orders', { customer_id })
  })
  const { app } = await shop(openSqlite(t), t, { authorize })
  return { app, page: await testBrowser(app).open('/orders/1/edit') }
}

test('the edit form leaves out a field for which the rules allow one value, and a save keeps that', async (t) => {
  const { app, page } = await editOrder(t, 1)
  assert.doesNotMatch(page.html, /name="order\[customer_id\]"/)
  await page.submit({ name: 'Renamed' })
  const { name, customer_id } = (await app.inject('/orders/1.json')).json()
  assert.deepEqual([name, customer_id], ['Renamed', 1])
})

test('the edit form offers a field for which the rules allow several values', async (t) => {
  assert.match((await editOrder(t, 1, 2)).page.html, /name="order\[customer_id\]"/)
})
