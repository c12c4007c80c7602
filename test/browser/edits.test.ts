import assert from 'node:assert/strict'
import fc from 'fast-check'
import { z } from 'zod'
import { listen } from '../support/app.js'
import { browserTest } from '../support/browser.js'
import { openSqlite } from '../support/databases.js'
import { storedValues } from '../views-runtime/edits/stored-values.js'
import { thingsApp } from '../views-runtime/edits/things-app.js'

async function save(page) {
  const blocked = await page
    .locator('form.mr-form :invalid')
    .evaluateAll((all) => all.map((each) => each.outerHTML))
  assert.deepEqual(blocked, [])
  await Promise.all([page.waitForNavigation(), page.click('.mr-submit')])
}

for (const [javaScriptEnabled, locale] of [
  [true, 'en'],
  [false, 'de'],
] as const) {
  browserTest(
    `a browser changes only the field that was typed in, ${javaScriptEnabled ? 'with' : 'without'} JavaScript`,
    async (page, t) => {
      const { names, columns, shape, row } = storedValues('sqlite')
      const options = { locale: () => locale, locales: { [locale]: { things: { label_name: 'Name' } } } }
      const { app, insert, raw, run } = await thingsApp(openSqlite(t), t, columns, shape, { options })
      const origin = await listen(app)
      for (const values of fc.sample(row, {
        seed: locale.charCodeAt(0),
        numRuns: Number(process.env.RUNS ?? 6),
      })) {
        const id = await insert(values)
        const before = await raw(names, id)
        await page.goto(`${origin}/things/${id}/edit`)
        await page.fill('#thing_name', 'new')
        await save(page)
        assert.deepEqual(await page.locator('.mr-errors li').allTextContents(), [])
        assert.deepEqual(await run(`select name from things where id = ${id}`), [{ name: 'new' }])
        assert.deepEqual(await raw(names, id), before)
      }
    },
    { javaScriptEnabled },
  )
}

browserTest(
  'rows in a JSON column are removed and added, and the others keep what the form never showed',
  async (page, t) => {
    const links = z.array(z.object({ id: z.string().min(1), url: z.string() }))
    const hosts = z.array(z.object({ host: z.string() }))
    const { app, insert, Thing } = await thingsApp(openSqlite(t), t, 'links json, hosts json', {
      links,
      hosts,
    })
    await insert({
      links: `'[{"id":"a","url":"1"},{"id":"b","url":"2","hits":3}]'`,
      hosts: `'[{"host":"x","key":1},{"host":"y","key":2}]'`,
    })
    await page.goto(`${await listen(app)}/things/1/edit`)
    await page.click('[data-mr-row="thing[links][0]"] [data-mr-remove]')
    await page.click('[data-mr-row="thing[hosts][0]"] [data-mr-remove]')
    await page.locator('[data-mr-add]').first().click()
    await page.keyboard.type('c')
    await save(page)

    const thing = await Thing.find(1)
    assert.deepEqual(thing.links, [
      { id: 'b', url: '2', hits: 3 },
      { id: 'c', url: '' },
    ])
    assert.deepEqual(thing.hosts, [{ host: 'y', key: 2 }])
  },
)
