import assert from 'node:assert/strict'
import { R } from 'magic-resource'
import { listen } from '../support/app.js'
import { browserTest } from '../support/browser.js'
import { assertSound } from '../support/look.js'
import { homesApp } from '../views-runtime/default-views/homes-app.js'

const paths = [
  '/homes',
  '/homes?q[kind_eq]=flat&q[s]=price+desc&per_page=2&page=4',
  '/homes/1',
  '/homes/6',
  '/homes/1/edit',
  '/homes/1/viewings',
  '/homes/2/viewings',
  '/agents/new',
  '/homes/99',
]

for (const [device, width] of Object.entries({ phone: 320, desktop: 1280 })) {
  for (const colorScheme of ['light', 'dark']) {
    browserTest(
      `the default views are accessible and fit a ${device}, in ${colorScheme}`,
      async (page, t) => {
        const origin = await listen(await homesApp(t))
        for (const path of paths) {
          await page.goto(origin + path)
          await assertSound(page, path)
        }

        await page.goto(`${origin}/homes/2/edit`)
        await page.getByLabel('Price').fill('-1')
        await page.evaluate('document.forms[0].noValidate = true')
        await page.getByRole('button', { name: 'Save' }).click()
        await page.locator('.mr-errors').waitFor()
        await assertSound(page, 'a form with errors')

        await page.getByLabel('Price').fill('1')
        await page.getByRole('button', { name: 'Save' }).click()
        await page.getByText('Home was saved.').waitFor()
        await assertSound(page, 'a flash')
      },
      { colorScheme, viewport: { width, height: 800 } },
    )
  }
}

browserTest(
  'a record is created, found and deleted without JavaScript',
  async (page, t) => {
    await page.goto(`${await listen(await homesApp(t))}/homes`)
    await page.getByRole('link', { name: 'New' }).click()
    await page.getByLabel('Title').fill('Lighthouse')
    await page.getByLabel('Kind').selectOption('House')
    await page.getByLabel('Price').fill('5')
    await page.getByRole('button', { name: 'Create' }).click()
    await page.getByLabel('Breadcrumbs').getByRole('link', { name: 'Homes' }).click()
    await page.getByRole('searchbox').fill('light')
    await page.getByRole('button', { name: 'Search' }).click()
    await page.getByText('1 entry').waitFor()
    await page.getByRole('button', { name: 'Delete' }).click()
    assert.equal(await page.getByRole('status').textContent(), 'Home was deleted.')
    assert.equal(await page.getByRole('searchbox').inputValue(), 'light')
    assert.equal(await page.getByRole('row').count(), 0)
  },
  { javaScriptEnabled: false },
)

browserTest(
  'in Arabic, the default views run from right to left, and a value keeps its own direction',
  async (page, t) => {
    const origin = await listen(await homesApp(t, { locale: () => 'ar', defaultLocale: 'ar' }))
    for (const path of ['/homes', '/homes/1/edit', '/homes/99', '/homes/1']) {
      await page.goto(origin + path)
      await assertSound(page, path)
    }
    await page.locator('.mr-menu-button').click()
    assert.equal((await page.locator('.mr-menu').boundingBox()).x, 0)

    const [start, end] = await page.getByText('Quiet, bright').evaluate((value) => {
      value.textContent = '+49 30 123'
      return [0, 9].map((offset) => {
        const range = value.ownerDocument.createRange()
        range.setStart(value.firstChild, offset)
        range.setEnd(value.firstChild, offset + 1)
        return range.getBoundingClientRect().x
      })
    })
    assert.ok(start < end)
  },
  { viewport: { width: 320, height: 800 } },
)

const longActions = { de: { homes: { button_edit: 'Weiterbearbeiten', button_destroy: 'Zurücknehmen' } } }

browserTest(
  "on a phone, a row's actions do not break the words of its name",
  async (page, t) => {
    const origin = await listen(await homesApp(t, { defaultLocale: 'de', locales: longActions }))
    await page.goto(`${origin}/homes`)
    const lines = await page.getByRole('link', { name: 'Farmhouse at the lake' }).evaluate((link) => {
      const range = link.ownerDocument.createRange()
      range.setStart(link.firstChild, 0)
      range.setEnd(link.firstChild, 'Farmhouse'.length)
      return range.getClientRects().length
    })
    assert.equal(lines, 1)
    await assertSound(page, 'long actions')
  },
  { locale: 'de', viewport: { width: 360, height: 800 } },
)

browserTest('the button of a hand-written search form lines up with its input', async (page, t) => {
  const Index = ({ search }) => (
    <>
      <R.FormFor to="index" search={search}>
        {(f) => [<f.Input name="any_cont" />, <f.Submit />]}
      </R.FormFor>
      <R.Table />
    </>
  )
  await page.goto(`${await listen(await homesApp(t, { views: { 'homes/index': Index } }))}/homes`)
  const [input, button, table] = await Promise.all(
    ['[name="q[any_cont]"]', '.mr-submit', '.mr-table'].map((each) => page.locator(each).boundingBox()),
  )
  assert.deepEqual([button.y, button.height], [input.y, input.height])
  assert.ok(table.y > input.y + input.height)
})
