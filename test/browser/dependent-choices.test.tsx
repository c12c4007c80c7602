import assert from 'node:assert/strict'
import { addCities, dependentSteps as steps, wholesaler } from '../plugin/pages/wholesaler/app.js'
import { listen } from '../support/app.js'
import { browserTest } from '../support/browser.js'
import { assertSound, consoleErrors } from '../support/look.js'

const settled = (page) => page.locator('[aria-busy]').waitFor({ state: 'detached' })
const optionsOf = (select) => select.locator('option').allTextContents()

async function save(page) {
  await page.getByRole('button', { name: 'Save' }).click()
  await page.getByText('was saved.').waitFor()
}

browserTest('a select follows the field that it depends on, and gets its choice back', async (page, t) => {
  const errors = consoleErrors(page)
  const app = await wholesaler(t, { steps })
  await page.goto(`${await listen(app)}/customers/1/edit`)
  const city = page.getByLabel('City')
  for (const [country, options, value] of [
    ['fr', ['', 'Lyon', 'Paris'], ''],
    ['de', ['', 'Berlin', 'Bonn'], '1'],
    ['fr', ['', 'Lyon', 'Paris'], ''],
  ]) {
    await page.getByLabel('Country').selectOption(country)
    await settled(page)
    assert.deepEqual([await optionsOf(city), await city.inputValue()], [options, value])
  }
  await city.selectOption('Lyon')
  await assertSound(page, 'the form')
  await save(page)
  assert.deepEqual([(await app.Customer.find(1)).city_id, errors], [4, []])
})

browserTest('radio buttons follow a text as it is typed', async (page, t) => {
  const collections = () => ({ city_id: { where: ({ name }) => ({ name: { start: name ?? '' } }) } })
  const views = {
    'customers/_form_attrs': ({ f }) => [<f.Input name="name" />, <f.Input name="city_id" as="radio" />],
  }
  const app = await wholesaler(t, { views, steps: { customers: { collections } } })
  await page.goto(`${await listen(app)}/customers/2/edit`)
  await page.getByLabel('Name').fill('B')
  await page.getByLabel('Bonn').check()
  assert.equal(await page.getByRole('radio').count(), 2)
  await save(page)
  assert.equal((await app.Customer.find(2)).city_id, 2)
})

browserTest('each row’s choices follow its own field, also in a row that was just added', async (page, t) => {
  await page.goto(`${await listen(await wholesaler(t, { steps }))}/orders/1/edit`)
  await page.getByRole('button', { name: 'Add' }).click()
  await page.getByLabel('Kind').last().selectOption('coffee')
  await settled(page)
  await page.getByLabel('Kind').nth(1).selectOption('tea')
  await settled(page)
  const products = await page.getByLabel('Product').all()
  assert.deepEqual(await Promise.all(products.map(optionsOf)), [
    ['Assam', 'Sencha'],
    ['', 'Assam', 'Sencha'],
    ['', 'Mocha Nord'],
  ])
})

browserTest(
  'a picker loses a choice that no longer fits, and searches among those that do',
  async (page, t) => {
    const app = await wholesaler(t, { steps })
    await addCities(app)
    await page.goto(`${await listen(app)}/customers/1/edit`)
    const city = page.getByRole('combobox', { name: 'City' })
    assert.equal(await city.inputValue(), 'Berlin')
    await page.getByLabel('Country').selectOption('fr')
    await settled(page)
    assert.equal(await city.inputValue(), '')
    await city.click()
    await page.getByRole('option', { name: 'Paris' }).waitFor()
    assert.deepEqual(await page.getByRole('listbox').getByRole('option').allTextContents(), ['Lyon', 'Paris'])
    await page.getByRole('option', { name: 'Paris' }).click()
    await save(page)
    assert.equal((await app.Customer.find(1)).city_id, 3)
  },
)

browserTest(
  'without JavaScript a button updates the choices, and Enter still saves',
  async (page, t) => {
    const app = await wholesaler(t, { steps })
    await page.goto(`${await listen(app)}/customers/new`)
    await page.getByLabel('Country').selectOption('fr')
    await page.getByRole('button', { name: 'Update choices' }).click()
    await page.getByLabel('City').selectOption('Lyon')
    await page.getByLabel('Name').fill('Chez Nous')
    await page.keyboard.press('Enter')
    await page.getByText('Customer was created.').waitFor()
    assert.equal((await app.Customer.find(3)).city_id, 4)
  },
  { javaScriptEnabled: false },
)
