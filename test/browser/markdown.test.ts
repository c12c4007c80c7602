import assert from 'node:assert/strict'
import helmet from '@fastify/helmet'
import { z } from 'zod'
import { listen } from '../support/app.js'
import { browserTest } from '../support/browser.js'
import { itemsApp } from '../views-runtime/fields/types-app.js'

const markdown = z.string().meta({ format: 'markdown' })
const schema = z.object({ name: z.string().min(1), story: markdown, care: markdown })

for (const javaScriptEnabled of [true, false]) {
  browserTest(
    `Preview shows Markdown and saves nothing, and Enter still saves, ${javaScriptEnabled ? 'with' : 'without'} JavaScript`,
    async (page, t) => {
      const setup = { before: async (app) => void (await app.register(helmet)) }
      const { app, Item } = await itemsApp(t, 'name text, story text, care text', { schema }, { setup })
      await page.goto(`${await listen(app)}/items/new`)
      await page.getByLabel('Care').fill('Keep **dry**\nand cool')
      await page.getByRole('button', { name: 'Preview' }).last().click()
      assert.equal(await page.locator('.mr-preview').last().locator('strong').textContent(), 'dry')
      assert.equal(page.url().endsWith('/new'), javaScriptEnabled)
      assert.equal(await Item.count(), 0)

      await page.getByLabel('Name').fill('Tea')
      await page.getByLabel('Name').press('Enter')
      await page.waitForURL('**/items/1')
      assert.equal((await Item.find(1)).care, 'Keep **dry**\nand cool')
    },
    { javaScriptEnabled },
  )
}
