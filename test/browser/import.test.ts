import assert from 'node:assert/strict'
import helmet from '@fastify/helmet'
import { listen } from '../support/app.js'
import { browserTest } from '../support/browser.js'
import { openSqlite } from '../support/databases.js'
import { priceList } from '../support/price-list.js'

browserTest(
  'without JavaScript, a person imports a German CSV file, answers its question, and imports an Excel export again',
  async (page, t) => {
    const setUp = { before: async (app) => void (await app.register(helmet)) }
    const { app, stored } = await priceList(openSqlite(t), t, { setUp })
    const press = (name) => page.getByRole('button', { name, exact: true }).click()
    async function preview(buffer) {
      await page.getByRole('link', { name: 'Import' }).click()
      await page.getByLabel('File').setInputFiles({ name: 'März.csv', mimeType: 'text/csv', buffer })
      await press('Preview')
    }

    await page.goto(`${await listen(app)}/products`)
    await preview(
      Buffer.from(
        'Preisliste\r\n\r\nNr.;Bezeichnung;Preis;Lieferbar ab\r\n007;Käse;1.200,50;1/2/2027\r\n',
        'latin1',
      ),
    )
    await page.getByLabel('Nr.').selectOption('Sku')
    await page.getByLabel('February 1, 2027').check()
    await press('Update preview')
    assert.deepEqual(await stored('sku'), [])
    await press('Import')
    await page.getByText('Imported. New: 1, changed: 0, unchanged: 0.').waitFor()
    assert.deepEqual(await stored('sku', 'name', 'price', 'available_on'), [
      ['007', 'Käse', 1200.5, '2027-02-01'],
    ])

    await preview((await app.inject('/products.xlsx')).rawPayload)
    await press('Import')
    await page.getByText('Imported. New: 0, changed: 0, unchanged: 1.').waitFor()
  },
  { javaScriptEnabled: false },
)
