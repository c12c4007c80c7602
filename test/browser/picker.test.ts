import assert from 'node:assert/strict'
import fastifyHelmet from '@fastify/helmet'
import { fillShelf, shelf, shelfApp } from '../plugin/models/shelf.js'
import { listen } from '../support/app.js'
import { browserTest } from '../support/browser.js'
import { openSqlite } from '../support/databases.js'
import { assertSound, consoleErrors } from '../support/look.js'

async function open(page, t, path) {
  const database = openSqlite(t)
  const models = await shelf(database)
  await fillShelf(database.db, 1000)
  const policy = { contentSecurityPolicy: { directives: { upgradeInsecureRequests: null } } }
  const app = await shelfApp(t, models, {}, { before: (server) => server.register(fastifyHelmet, policy) })
  await page.route('**/favicon.ico', (route) => route.fulfill({ status: 204 }))
  await page.goto((await listen(app)) + path)
  return models
}

async function pick(page, label, text) {
  await page.getByRole('combobox', { name: label }).fill(text)
  await page.getByRole('option', { name: text, exact: true }).waitFor()
  await assertSound(page, label)
  await page.keyboard.press('ArrowDown')
  await page.keyboard.press('Enter')
}

browserTest('one author and several tags are picked by keyboard, under a strict policy', async (page, t) => {
  const errors = consoleErrors(page)
  const { Book } = await open(page, t, '/books/1/edit')
  await pick(page, 'Author', 'Author 777')
  await pick(page, 'Tag', 'Tag 555')
  await pick(page, 'Tag', 'Tag 666')
  await page.getByRole('checkbox', { name: 'Tag 1', exact: true }).uncheck()
  await assertSound(page, 'chosen')
  await page.getByLabel('Title').press('Enter')
  await page.waitForURL(/books\/1$/)
  const book = await Book.find(1, { include: ['tags'] })
  assert.deepEqual([book.author_id, book.tag_ids, errors], [777, [555, 666], []])
})

browserTest('Escape leaves the choice as it was', async (page, t) => {
  await open(page, t, '/books/1/edit')
  const box = page.getByRole('combobox', { name: 'Author' })
  await box.fill('Author 888')
  await page.getByRole('option', { name: 'Author 888' }).waitFor()
  await page.keyboard.press('Escape')
  await page.getByLabel('Title').focus()
  assert.equal(await box.inputValue(), 'Author 1')
})

browserTest(
  'without JavaScript, a search leads to a select of its matches',
  async (page, t) => {
    const { Book } = await open(page, t, '/books/new')
    await page.getByLabel('Title').fill('Typed')
    await page.getByRole('searchbox', { name: 'Author' }).fill('or 99')
    await page.keyboard.press('Enter')
    await page.getByRole('alert').waitFor()
    await page.getByRole('combobox').selectOption('Author 995')
    await page.getByLabel('Title').press('Enter')
    await page.waitForURL(/books\/1001$/)
    assert.equal((await Book.find(1001)).author_id, 995)
  },
  { javaScriptEnabled: false },
)
