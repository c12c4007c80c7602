import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { browserTest } from '../support/browser.js'
import { assertSound } from '../support/look.js'
import { bin, repository, scratchApp } from '../support/scratch-app.js'
import { serve } from '../support/serve.js'

/** Runs the commands of the page and writes its files. The packages are there already. */
async function build(t) {
  const app = scratchApp(t)
  const tsx = join(repository, 'node_modules/.bin/tsx')
  const page = readFileSync(join(repository, 'docs/help-desk.md'), 'utf8')
  let [output, lines] = ['', 0]
  for (const [, language, block] of page.matchAll(/^```(\w+)\n(.*?)^```$/gms)) {
    if (language !== 'sh') {
      app.write({ [block.slice(3, block.indexOf('\n'))]: block })
      lines += block.split('\n').length
      continue
    }
    for (const command of block
      .trim()
      .split('\n')
      .filter((each) => !/^npm (install|run dev)/.test(each))) {
      const line = command
        .replace('npx magic-resource', `node ${bin}`)
        .replace(/npm run (\S+) --/, `${tsx} scripts/$1.ts`)
      const result = await app.run('sh', '-c', line)
      assert.equal(result.status, 0, result.output)
      output += result.output
    }
  }
  assert.ok(lines < 250)
  await app.cli('types')
  assert.equal((await app.tool('tsc', '--noEmit')).output, '')
  assert.match((await app.cli('check')).output, /^0 errors/m)
  const { output: report } = await app.tool('tsx', '--test', '--test-reporter=tap', 'test/resources.test.ts')
  assert.deepEqual(report.match(/^ +not ok.*(?:\n {6}.*){1,7}/gm), null)
  assert.match(report, /ok \d+ - tickets::crud as user in en: its form creates a record\n/)
  return {
    origin: await serve(t, app.root, 'env', 'NODE_ENV=development', tsx, 'server.ts').origin(),
    links: output.match(/\/password_resets\/[\w-]{40,}\/edit/g),
  }
}

browserTest('the help desk of the manual keeps two companies apart', async (page, t) => {
  const { origin, links } = await build(t)
  const press = (name) =>
    Promise.all([page.waitForEvent('load'), page.getByRole('button', { name, exact: true }).last().click()])
  const look = async (name) => {
    for (const width of [375, 1200]) {
      await page.setViewportSize({ width, height: 800 })
      await assertSound(page, `${name} at ${width}`)
      if (process.env.SCREENSHOTS)
        await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}-${width}.png`), fullPage: true })
    }
  }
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
