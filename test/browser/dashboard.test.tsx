import assert from 'node:assert/strict'
import helmet from '@fastify/helmet'
import { R } from 'magic-resource'
import { listen } from '../support/app.js'
import { browserTest } from '../support/browser.js'
import { openSqlite } from '../support/databases.js'
import { assertSound, consoleErrors } from '../support/look.js'
import { sales } from '../support/sales.js'

const home = () => (
  <>
    <h1>Sales</h1>
    <div class="mr-dashboard">
      <R.Stat of="orders" sum="total" />
      <R.Chart of="orders" sum="total" by={{ month: 'placed_at' }} type="line" />
      <R.Chart of="orders" by="customer" />
    </div>
  </>
)

browserTest(
  'a dashboard is sound in light and dark, and a point leads to its rows by keyboard',
  async (page, t) => {
    const setUp = { before: (app) => app.register(helmet), after: (app) => app.get('/favicon.ico', () => '') }
    const { app } = await sales(openSqlite(t), t, { home, orders: { totals: { total: 'sum' } }, setUp })
    const errors = consoleErrors(page)
    await page.goto(await listen(app))
    await assertSound(page, 'light')
    await page.emulateMedia({ colorScheme: 'dark' })
    await page.setViewportSize({ width: 390, height: 800 })
    await assertSound(page, 'dark, on a phone')

    const march = page.getByRole('link', { name: 'March 2025: €1,200.70' })
    assert.equal(await page.getByText('March 2025: €1,200.70').isVisible(), false)
    await march.focus()
    assert.equal(await page.getByText('March 2025: €1,200.70').isVisible(), true)
    await page.keyboard.press('Enter')
    assert.match(await page.locator('tfoot').innerText(), /€1,200\.70/)
    await assertSound(page, 'the list')
    assert.deepEqual(errors, [])
  },
)
