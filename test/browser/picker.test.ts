import assert from 'node:assert/strict'
import fastifyHelmet from '@fastify/helmet'
import { fillShelf, insertRows, shelf, shelfApp } from '../plugin/models/shelf.js'
import { listen } from '../support/app.js'
import { browserTest } from '../support/browser.js'
import { openSqlite } from '../support/databases.js'
import { assertSound, consoleErrors } from '../support/look.js'

async function open(page, t, path, fill = async (_db) => {}) {
  const database = openSqlite(t)
  const models = await shelf(database)
  await fillShelf(database.db, 1000)
  await fill(database.db)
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

const authorBox = (page) => page.getByRole('combobox', { name: 'Author', exact: true })
const save = (page) => page.getByRole('button', { name: 'Save' }).click()

async function savedAuthor(page, Book) {
  await page.waitForURL(/books\/1$/)
  return (await Book.find(1)).author_id
}

/** Keeps back the answers to a search until the function that it gives is called. */
async function holdAnswers(page, text) {
  let release = () => {}
  const released = new Promise<void>((resolve) => {
    release = resolve
  })
  await page.route(
    (url) => url.searchParams.get('_text') === text,
    (route) => released.then(() => route.continue()).catch(() => {}),
  )
  return release
}

browserTest('Enter right after a name is replaced picks the second name', async (page, t) => {
  const { Book } = await open(page, t, '/books/1/edit')
  await authorBox(page).fill('Author 777')
  await page.getByRole('option', { name: 'Author 777' }).waitFor()
  await authorBox(page).fill('author 55')
  await page.keyboard.press('Enter')
  await page.waitForFunction(() => document.querySelector('select').value === '55')
  assert.equal(await authorBox(page).inputValue(), 'Author 55')
  await page.keyboard.press('Enter')
  assert.equal(await savedAuthor(page, Book), 55)
})

browserTest('a whole name is saved without picking, and while its search is unanswered', async (page, t) => {
  const { Book } = await open(page, t, '/books/1/edit')
  await holdAnswers(page, 'Author 55')
  await authorBox(page).fill('Author 55')
  await page.keyboard.press('Enter')
  await page.getByRole('combobox', { name: 'Tag' }).fill('Tag 7')
  await page.getByLabel('Title').press('Enter')
  assert.equal(await savedAuthor(page, Book), 55)
  assert.deepEqual((await Book.find(1, { include: ['tags'] })).tag_ids, [1, 7])
})

browserTest('text that names no one record is an error, and stays in the box', async (page, t) => {
  const { Book } = await open(page, t, '/books/1/edit')
  await authorBox(page).fill('thor 5')
  await page.getByRole('status').getByText('Showing 20 of 271 matches').waitFor()
  await page.keyboard.press('Tab')
  for (const _ of ['first', 'again']) {
    await Promise.all([page.waitForEvent('load'), save(page)])
    assert.equal(await authorBox(page).inputValue(), 'thor 5')
    assert.equal(await authorBox(page).getAttribute('aria-invalid'), 'true')
  }
  await authorBox(page).focus()
  await page.getByRole('option').first().waitFor()
  await page.keyboard.press('ArrowDown')
  await page.keyboard.press('Tab')
  const shown = await authorBox(page).inputValue()
  await page.getByLabel('Title').press('Enter')
  assert.equal(`Author ${await savedAuthor(page, Book)}`, shown)
})

browserTest('an emptied box clears the choice', async (page, t) => {
  const { Book } = await open(page, t, '/books/1/edit')
  await authorBox(page).fill('')
  await page.keyboard.press('Enter')
  assert.equal(await savedAuthor(page, Book), null)
})

browserTest('a late answer is dropped, and a failed one picks nothing', async (page, t) => {
  await open(page, t, '/books/1/edit')
  const release = await holdAnswers(page, 'Author 777')
  await Promise.all([page.waitForRequest(/777/), authorBox(page).fill('Author 777')])
  await page.keyboard.press('Enter')
  await authorBox(page).fill('Author 888')
  await page.getByRole('option', { name: 'Author 888' }).waitFor()
  release()
  await page.route(/999/, (route) => route.fulfill({ status: 500 }))
  await authorBox(page).fill('Author 999')
  await page.keyboard.press('Enter')
  await page.getByText('The search did not work').waitFor()
  assert.deepEqual(
    [await authorBox(page).inputValue(), await page.getByRole('option').count()],
    ['Author 999', 0],
  )
})

browserTest('after Back, the box shows what a save sends', async (page, t) => {
  const { Book } = await open(page, t, '/books/1/edit')
  await authorBox(page).fill('')
  await page.getByRole('link', { name: 'Cancel' }).focus()
  await page.keyboard.press('Enter')
  await page.waitForURL(/books\/1$/)
  await page.goBack()
  const shown = await authorBox(page).inputValue()
  await page.getByLabel('Title').press('Enter')
  const id = await savedAuthor(page, Book)
  assert.equal(id === null ? '' : `Author ${id}`, shown)
})

browserTest('a filter takes a whole name without picking', async (page, t) => {
  await open(page, t, '/books')
  await page.getByText('Filters').click()
  await authorBox(page).fill('Author 777')
  await page.getByRole('button', { name: 'Apply' }).click()
  await page.waitForURL(/777/)
  assert.deepEqual(await page.getByRole('rowheader').allInnerTexts(), ['Book 777'])
  assert.equal(await authorBox(page).inputValue(), 'Author 777')
})

for (const javaScriptEnabled of [true, false]) {
  browserTest(
    `a long list is paged, searched and changed on a phone, ${javaScriptEnabled ? 'with' : 'without'} JavaScript`,
    async (page, t) => {
      const link = (db) => insertRows(db, 'taggings', 99, (n) => ({ book_id: 1, tag_id: n + 1 }))
      const { Book } = await open(page, t, '/books/1/edit', link)
      const reloading = (action) => Promise.all([page.waitForEvent('load'), action])
      await page.getByLabel('Title').fill('Typed')
      await page.getByLabel('Remove: Tag 10', { exact: true }).check()
      await page.getByLabel('Add: Tag').first().fill('Tag 500')
      if (javaScriptEnabled) await page.keyboard.press('Enter')
      else await page.getByRole('button', { name: 'Add' }).click()
      await page.getByRole('checkbox', { name: 'Tag 500' }).waitFor()
      await reloading(page.getByRole('button', { name: 'Next' }).press('Enter'))
      await page.locator('button:focus', { hasText: 'Next' }).waitFor()
      await page.getByLabel('Search in this list').fill('77')
      await reloading(page.keyboard.press('Enter'))
      await page.getByLabel('Remove: Tag 77').check()
      if (javaScriptEnabled) await assertSound(page, 'paged')
      await page.getByLabel('Title').press('Enter')
      await page.waitForURL(/books\/1$/)
      const { title, tag_ids } = await Book.find(1, { include: ['tags'] })
      const has = [10, 77, 500].map((id) => tag_ids.includes(id))
      assert.deepEqual([title, tag_ids.length, has], ['Typed', 99, [false, false, true]])
    },
    { javaScriptEnabled, viewport: { width: 375, height: 700 } },
  )
}
