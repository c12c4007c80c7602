import assert from 'node:assert/strict'
import { wholesaler } from '../plugin/pages/wholesaler/app.js'
import { listen } from '../support/app.js'
import { browserTest } from '../support/browser.js'
import { assertSound, consoleErrors } from '../support/look.js'

const phone = { viewport: { width: 320, height: 700 } }

browserTest('text stays readable with a bright, a middling and a dark brand colour', async (page, t) => {
  for (const color of ['#ff0', '#e8590c', '#001a33']) {
    await page.goto(`${await listen(await wholesaler(t, { brand: { name: 'Northwind', color } }))}/orders`)
    for (const colorScheme of ['light', 'dark']) {
      await page.emulateMedia({ colorScheme })
      await assertSound(page, `${color} in ${colorScheme}`)
    }
  }
})

browserTest(
  'on a phone without JavaScript, a menu of fifty entries opens at the current group',
  async (page, t) => {
    const navigation = Array.from({ length: 50 }, (_, n) => ({
      to: { 12: 'orders#index', 49: 'cities#index' }[n] ?? 'products#index',
      label: `Entry ${n}`,
      group: `Group ${Math.floor(n / 10)}`,
    }))
    await page.goto(`${await listen(await wholesaler(t, { navigation }))}/orders`)
    const entries = page.getByRole('navigation').getByRole('link')
    assert.equal(await entries.count(), 0)
    await page.getByRole('button', { name: 'Menu' }).click()
    assert.deepEqual([await entries.count(), await entries.first().textContent()], [10, 'Entry 10'])
    await page.getByText('Group 4').click()
    await page.getByText('Entry 49').click()
    await page.getByRole('heading', { name: 'Cities' }).waitFor()
  },
  { ...phone, javaScriptEnabled: false },
)

browserTest('an order’s lines are a table whose columns line up, and cards on a phone', async (page, t) => {
  const errors = consoleErrors(page)
  const app = await wholesaler(t)
  await page.goto(`${await listen(app)}/orders/1/edit`)
  await page.getByRole('button', { name: 'Add' }).click()
  await page.getByRole('button', { name: 'Remove' }).first().click()
  const boxes = async (label) =>
    Promise.all((await page.getByLabel(label).all()).map((each) => each.boundingBox()))
  const [[saved, added], [kind]] = [await boxes('Gift'), await boxes('Kind')]
  assert.equal(saved.x, added.x)
  assert.ok(Math.abs(saved.y - kind.y) < 15 && added.y - saved.y < 50)
  assert.ok((await page.locator('label', { hasText: 'Kind' }).first().boundingBox()).width > 1)
  await assertSound(page, 'the table')

  await page.setViewportSize(phone.viewport)
  assert.ok((await page.locator('label', { hasText: 'Kind' }).last().boundingBox()).width > 1)
  await assertSound(page, 'the cards')
  await page.getByLabel('Kind').last().selectOption('Tea')
  await page.getByLabel('Product').last().selectOption('Sencha')
  await page.getByLabel('Quantity').last().fill('7')
  await page.getByRole('button', { name: 'Save' }).click()
  await page.getByText('Order was saved.').waitFor()
  const { lines } = await app.Order.find(1, { include: ['lines'] })
  assert.deepEqual(
    lines.map(({ quantity }) => quantity),
    [4, 7],
  )
  assert.deepEqual(errors, [])
})
