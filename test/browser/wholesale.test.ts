import assert from 'node:assert/strict'
import writeXlsx from 'write-excel-file/node'
import { browserTest } from '../support/browser.js'
import { followPage, tour } from '../support/tutorial.js'

browserTest("the wholesaler's back office of the manual does a day's work", async (page, t) => {
  const { origin, links, lines, page: tutorial } = await followPage(t, 'wholesale.md')
  assert.ok(lines < 200, `${lines} lines`)
  const { press, open, look } = tour(page)
  const main = () => page.locator('main').innerText()
  const json = async (path) => (await page.request.get(`${origin}${path}.json`)).json()
  const stock = async () => (await json('/products')).map((product) => product.stock)
  async function enter(link, email) {
    await page.goto(origin + link)
    await page.getByLabel('New password').fill('correct horse battery')
    await press('Save')
    await page.goto(`${origin}/session/new`)
    await page.getByLabel('Email').fill(email)
    await page.getByLabel('Password').fill('correct horse battery')
    await press('Sign in')
  }
  async function preview(name, buffer) {
    await page.goto(`${origin}/products`)
    await open('Import')
    await page
      .locator('input[type=file]')
      .setInputFiles({ name, mimeType: 'application/octet-stream', buffer })
    await press('Preview')
  }

  await enter(links[0], 'ada@example.com')
  const csv = /```csv\n(.*?)```/s.exec(tutorial)[1].replaceAll('\n', '\r\n')
  await preview('prices.csv', Buffer.from(csv, 'latin1'))
  await look('import')
  assert.deepEqual(await json('/products'), [])
  await press('Import')
  await preview(
    'prices.xlsx',
    await writeXlsx([
      ['sku', 'price'],
      ['007', 12.9],
    ]).toBuffer(),
  )
  await press('Import')
  assert.deepEqual(
    (await json('/products')).map(({ sku, name, price }) => [sku, name, Number(price)]),
    [
      ['007', 'Grüner Tee', 12.9],
      ['120', 'Espressomaschine', 1249],
    ],
  )
  await look('products')
  await open('Grüner Tee')
  assert.match(await main(), /Changed\s+Ada.*Price: €12\.50 → €12\.90/s)
  await press('Sign out')

  await enter(links[1], 'cy@example.com')
  for (const [name, street] of [
    ['Café Nord', 'Harbour 1'],
    ['Tea House', 'Market 2'],
  ]) {
    await page.goto(`${origin}/customers/new`)
    await page.getByLabel('Name').fill(name)
    await page.getByLabel('Email').fill('buyer@example.com')
    await page.getByRole('button', { name: /^Add/ }).click()
    await page.getByLabel('Street').fill(street)
    await page.getByLabel('City').fill('Kiel')
    await press('Create')
  }
  await page.goto(`${origin}/orders/new`)
  await page.getByLabel('Customer').selectOption('Tea House')
  await page.getByLabel('Address').selectOption('Market 2')
  assert.doesNotMatch(await page.getByLabel('Address').innerText(), /Harbour/)
  for (const [product, quantity] of [
    ['Grüner Tee', '3'],
    ['Espressomaschine', '4'],
  ]) {
    if (quantity === '4') await page.getByRole('button', { name: /^Add/ }).click()
    await page.getByLabel('Product').last().selectOption(product)
    await page.getByLabel('Quantity').last().fill(quantity)
  }
  await look('order-form')
  await press('Create')
  assert.match(await main(), /Total\s+€5,034\.70/)

  await open('Confirm')
  await press('Confirm')
  assert.match(await main(), /Only 3 of Espressomaschine are in stock/)
  assert.deepEqual(await stock(), [40, 3])
  await open('Edit')
  await page.getByLabel('Quantity').last().fill('1')
  await press('Save')
  const confirm = async () => (await page.request.post(`${origin}/orders/1/confirm.json`)).status()
  assert.deepEqual((await Promise.all([confirm(), confirm(), confirm()])).sort(), [200, 403, 403])
  assert.deepEqual(await stock(), [37, 2])
  assert.equal((await page.request.post(`${origin}/orders/1/cancel.json`)).status(), 403)
  assert.equal((await page.request.get(`${origin}/products/import`)).status(), 403)

  await page.goto(`${origin}/orders`)
  await look('orders')
  await open('Ship')
  await page.getByLabel('Tracking').fill('DHL 17')
  await look('ship')
  await press('Ship')
  assert.match(await main(), /Shipped.*€1,287\.70.*€1,287\.70/s)
  await page.goto(`${origin}/orders/1`)
  assert.match(await main(), /Status: Confirmed → Shipped.*Quantity: 4 → 1/s)
  assert.doesNotMatch(await main(), /Edit/)
  await look('order')

  await page.goto(`${origin}/customers/2`)
  page.once('dialog', (dialog) => dialog.accept())
  await press('Delete')
  await look('trashed')
  await open('Dashboard')
  assert.match(await main(), /Sales.*€1,287\.70.*Running low\s+1.*Tea House \(in the trash\)/s)
  await look('dashboard')
})
