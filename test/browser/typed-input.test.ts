import assert from 'node:assert/strict'
import { defineRoutes } from 'magic-resource'
import { z } from 'zod'
import { listen } from '../support/app.js'
import { browserTest } from '../support/browser.js'
import { openSqlite } from '../support/databases.js'
import { thingsApp } from '../views-runtime/edits/things-app.js'

const save = (page) => Promise.all([page.waitForNavigation(), page.click('.mr-submit')])
const errors = (page) => page.locator('.mr-errors li').allTextContents()
const hosts = z.array(z.object({ host: z.string() }))

browserTest('after Save and Back, the old choice can be saved again', async (page, t) => {
  const { app, insert, Thing } = await thingsApp(openSqlite(t), t, 'role text', {
    role: z.enum(['agent', 'admin']),
  })
  await insert({ role: "'agent'" })
  await page.goto(`${await listen(app)}/things/1/edit`)
  await page.selectOption('#thing_role', 'admin')
  await save(page)
  await page.goBack()
  await page.selectOption('#thing_role', 'agent')
  await save(page)
  assert.equal((await Thing.find(1)).role, 'agent')
})

browserTest('Back restores typed text only into a form whose record is as it was', async (page, t) => {
  const { app, insert, Thing } = await thingsApp(openSqlite(t), t, 'hosts json', { hosts })
  await insert({ hosts: `'[{"host":"a"},{"host":"b"},{"host":"c"}]'` })
  const origin = await listen(app)
  const values = () => page.locator('.mr-control').evaluateAll((all) => all.map(({ value }) => value))
  await page.goto(`${origin}/things/1/edit`)
  await page.fill('#thing_name', 'mine')
  await page.fill('#thing_hosts_1_host', 'b2')
  await page.goto(`${origin}/things`)
  await page.goBack()
  assert.deepEqual(await values(), ['mine', 'a', 'b2', 'c'])

  await page.locator('[data-mr-remove]').first().click()
  await save(page)
  await Thing.update(await Thing.find(1), { name: 'theirs' })
  await page.goBack()
  assert.deepEqual(await values(), ['theirs', 'b2', 'c'])
})

browserTest('removing a row that someone has edited is a conflict', async (page, t) => {
  const { app, insert, Thing } = await thingsApp(openSqlite(t), t, 'hosts json', { hosts })
  await insert({ hosts: `'[{"host":"a"},{"host":"b"}]'` })
  await page.goto(`${await listen(app)}/things/1/edit`)
  await Thing.update(await Thing.find(1), { hosts: [{ host: 'theirs' }, { host: 'b' }] })
  for (const status of [409, 200]) {
    await page.locator('[data-mr-remove]').first().click()
    assert.equal((await save(page))[0].status(), status)
  }
  assert.deepEqual((await Thing.find(1)).hosts, [{ host: 'b' }])
})

browserTest('a second click on a slow save is blocked, however late it comes', async (page, t) => {
  const { app } = await thingsApp(openSqlite(t), t, 'note text', {})
  await page.goto(`${await listen(app)}/things/new`)
  await page.fill('#thing_name', 'A')
  const submits = await page.locator('.mr-submit').evaluate((button) => {
    let count = 0
    button.form.addEventListener('submit', () => count++)
    // Any delay has passed.
    window.setTimeout = (run) => queueMicrotask(run)
    button.click()
    return Promise.resolve()
      .then(() => button.click())
      .then(() => count)
  })
  assert.equal(submits, 1)
})

for (const [language, locale, typed, refused] of [
  ['de', 'en-US', '1.012,5', '1.200'],
  ['en', 'de-DE', '1,012.5', '12,5'],
]) {
  browserTest(
    `a page in ${language} reads numbers in its own way, in a browser in ${locale}`,
    async (page, t) => {
      const options = { locale: () => language, locales: { [language]: { things: { label_name: 'Name' } } } }
      const settings = { options, model: { searchable: ['area'] } }
      const { app, insert, Thing } = await thingsApp(
        openSqlite(t),
        t,
        'area real',
        { area: z.number() },
        settings,
      )
      await insert({ area: '1.234' })
      const origin = await listen(app)
      const type = async (selector, keys) => {
        await page.fill(selector, '')
        await page.locator(selector).pressSequentially(keys)
        await Promise.all([page.waitForNavigation(), page.keyboard.press('Enter')])
      }
      await page.goto(`${origin}/things/1/edit`)
      await type('#thing_area', refused)
      assert.deepEqual([(await errors(page)).length, (await Thing.find(1)).area], [1, 1.234])
      await type('#thing_area', typed)
      assert.equal((await Thing.find(1)).area, 1012.5)
      await page.goto(`${origin}/things?q[area_gteq]=2000`)
      await type('#q_area_gteq', typed)
      assert.equal(await page.locator('tbody tr').count(), 1)
    },
    { locale },
  )
}

browserTest(
  'the bulk bar does not cover the focus, and Enter on a checkbox does nothing',
  async (page, t) => {
    const routes = defineRoutes(({ resources, post }) =>
      resources('things', () => post('bulk', { on: 'collection' })),
    )
    const settings = { controller: { bulkActions: ['destroy'] }, options: { routes } }
    const { app, insert } = await thingsApp(openSqlite(t), t, 'note text', {}, settings)
    for (let row = 0; row < 15; row++) await insert({})
    await page.goto(`${await listen(app)}/things`)
    await page.evaluate(() => addEventListener('submit', () => document.body.remove()))
    await page.locator('tbody input').first().check()
    await page.keyboard.press('Enter')
    for (let step = 0; step < 30; step++) {
      await page.keyboard.press('Tab')
      const isCovered = await page.evaluate(() => {
        const bar = document.querySelector('.mr-bulk')
        const { bottom } = document.activeElement.getBoundingClientRect()
        return document.activeElement.closest('table') !== null && bottom > bar.getBoundingClientRect().top
      })
      assert.equal(isCovered, false)
    }
  },
  { viewport: { width: 375, height: 500 } },
)
