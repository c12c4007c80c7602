import assert from 'node:assert/strict'
import { browserTest } from '../support/browser.js'
import { followPage, tour } from '../support/tutorial.js'

browserTest('the help desk of the manual keeps two companies apart', async (page, t) => {
  const { origin, links, lines, report } = await followPage(t, 'help-desk.md')
  assert.ok(lines < 250)
  assert.match(report, /ok \d+ - tickets::crud as user in en: its form creates a record\n/)
  const { press, look } = tour(page)
  async function enter(link, email) {
    await page.goto(origin + link)
    await page.getByLabel('New password').fill('correct horse battery')
    await press('Save')
    await page.goto(`${origin}/tickets`)
    await look('sign-in')
    await page.getByLabel('Email').fill(email)
    await page.getByLabel('Password').fill('correct horse battery')
    await press('Sign in')
    assert.equal(page.url(), `${origin}/tickets`)
  }

  await enter(links[0], 'ada@acme.example')
  await page.goto(`${origin}/tags/new`)
  await page.getByLabel('Name').fill('Hardware')
  await press('Create')
  for (const subject of ['Printer on fire', 'Coffee machine']) {
    await page.goto(`${origin}/tickets/new`)
    await page.getByLabel('Subject').fill(' ')
    await page.getByLabel('Due at').fill('2030-07-01T00:30')
    await page.getByLabel('Assignee').selectOption('Ada')
    await page.getByLabel('Hardware').check()
    await page
      .getByLabel('Files')
      .setInputFiles({ name: 'smoke.png', mimeType: 'image/png', buffer: await page.screenshot() })
    await press('Create')
    await page.getByLabel('Subject').fill(subject)
    await look('form')
    await press('Create')
  }
  await page.getByLabel('Body').evaluate((control) => control.removeAttribute('required'))
  await press('Create')
  assert.match(
    await page.locator('main').textContent(),
    /Coffee machine.*12:30\sAM GMT\+2.*must be filled in/,
  )
  await page.getByLabel('Body').fill('Have you tried tea?')
  await press('Create')
  await page.getByRole('rowheader', { name: 'Have you tried tea?' }).waitFor()
  await look('ticket')
  const file = await page.getByRole('link', { name: 'smoke.png' }).getAttribute('href')
  assert.equal((await page.request.get(origin + file)).status(), 200)

  await page.goto(`${origin}/tickets?q[due_at_gteq]=2030-07-01`)
  await look('filters')
  await page.goto(`${origin}/tickets`)
  await page.getByRole('checkbox', { name: 'All rows on this page' }).check()
  await page.getByRole('checkbox', { name: 'Coffee machine' }).uncheck()
  await look('index')
  await press('Close')
  await look('bulk')
  await press('Close')
  assert.match(await page.locator('main').textContent(), /Close: done for 1 entry.*Open 1Mine 2All 2/)
  assert.match(
    await (await page.request.get(`${origin}/tickets.csv`)).text(),
    /\r\n2,Coffee machine,,Open,2030-07-01 00:30:00,Ada,Hardware,smoke.png,1\r\n$/,
  )
  await press('Sign out')

  await enter(links[1], 'bo@globex.example')
  for (const path of ['/tickets/2', file, '/tickets/2/comments/new'])
    assert.equal((await page.request.get(origin + path)).status(), 404)
  await page.goto(`${origin}/tickets/new`)
  assert.doesNotMatch(await page.content(), /Ada|Hardware/)
})
