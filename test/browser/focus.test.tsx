import assert from 'node:assert/strict'
import { R } from 'magic-resource'
import { z } from 'zod'
import { agency } from '../support/agency.js'
import { listen } from '../support/app.js'
import { browserTest } from '../support/browser.js'
import { openSqlite } from '../support/databases.js'
import { shop } from '../support/shop.js'

const withoutScript = { javaScriptEnabled: false }

browserTest(
  "the keyboard starts at the first field of an action's form, and at the errors once it is rejected",
  async (page, t) => {
    const ship = { schema: z.object({ tracking: z.string().startsWith('T') }), run() {} }
    const { app } = await shop(openSqlite(t), t, {
      routes: { within: { orders: ({ action }) => action('ship') } },
      controllers: () => ({ orders: { actions: { ship }, bulkActions: ['ship'] } }),
    })
    const origin = await listen(app)
    async function reject() {
      await page.locator('[name="order[tracking]"]:focus').waitFor()
      await page.keyboard.type('x')
      await page.keyboard.press('Enter')
      await page.locator('.mr-errors:focus').waitFor()
      await page.keyboard.press('Tab')
      await page.keyboard.press('Enter')
      await page.locator('[name="order[tracking]"]:focus').waitFor()
    }

    await page.goto(`${origin}/orders/1/ship`)
    await reject()

    await page.goto(`${origin}/orders`)
    await page.locator('tbody .mr-tick input').first().check()
    await page.getByRole('button', { name: 'Ship' }).click()
    await reject()

    for (const path of ['/orders', '/orders/1', '/orders/1/edit', '/orders/new'])
      assert.doesNotMatch((await app.inject(path)).body, /autofocus/, path)
  },
  withoutScript,
)

browserTest(
  'a form without a summary starts at its first invalid control, unless the view has chosen one',
  async (page, t) => {
    const { html } = await agency(t)
    const user = { name: '<input aria-invalid="true" autofocus>', city: '', street: 'a disabled b', zip: '' }
    const errors = { city: ['is odd'], street: ['is odd'], zip: ['is odd'] }
    async function focusing(chosen) {
      const body = await html('/users/new', () => (
        <R.FormFor of={user} to="users#create" errors={errors}>
          {(f) => [
            <f.Input name="name" />,
            <f.Input name="city" disabled />,
            <f.Input name="street" />,
            <f.Input name="zip" autofocus={chosen} />,
          ]}
        </R.FormFor>
      ))
      await page.setContent(body)
      return page.locator('[autofocus]').getAttribute('name')
    }
    assert.equal(await focusing(false), 'user[street]')
    assert.equal(await focusing(true), 'user[zip]')
  },
  withoutScript,
)
