import assert from 'node:assert/strict'
import { after } from 'node:test'
import { browserTest } from '../support/browser.js'
import { propertyFields, sharedDemo, signedIn, signInPage } from '../support/demo.js'
import { consoleErrors } from '../support/look.js'

const demo = sharedDemo(after)

const button = (page, name) => page.getByRole('button', { name, exact: true })
const flash = (page) => page.getByRole('status').textContent()

async function follow(page, locator) {
  await Promise.all([page.waitForEvent('load'), locator.click()])
}

/** Types into the focused control and the next ones. */
async function typeAcross(page, ...texts) {
  for (const [index, text] of texts.entries()) {
    if (index > 0) await page.keyboard.press('Tab')
    await page.keyboard.type(text)
  }
}

async function fill(page, values) {
  for (const [label, value] of Object.entries(values)) await page.getByLabel(label).first().fill(value)
}

browserTest('an agent creates, corrects, edits, publishes, deletes and restores a property', async (page) => {
  const { origin } = await demo()
  const errors = consoleErrors(page)
  await signInPage(page, origin)
  const photo = await page.screenshot({ clip: { x: 0, y: 0, width: 30, height: 20 } })

  await follow(page, page.getByRole('link', { name: 'New property' }))
  await fill(page, {
    'Title (English)': '   x',
    Street: 'Deich 1',
    City: 'Husum',
    Price: '250000',
    Area: '80',
    Bedrooms: '2',
  })
  await page.getByLabel('Cottage').check()
  await page.getByLabel('Garden').check()
  await page.getByLabel('Owner').selectOption('Ben Birke')
  for (const name of ['Lamp room', 'Stairs']) {
    await button(page, 'Add a room').click()
    await typeAcross(page, name, '12.5')
  }
  await follow(page, button(page, 'Create'))
  assert.match(
    await page.locator('.mr-errors').textContent(),
    /Title \(English\) must have at least 3 characters/,
  )
  assert.equal(await page.getByLabel('Room', { exact: true }).last().inputValue(), 'Stairs')

  await fill(page, { 'Title (English)': 'Lighthouse' })
  await page.getByLabel('Photo').setInputFiles({ name: 'a.png', mimeType: 'image/png', buffer: photo })
  await follow(page, button(page, 'Create'))
  assert.equal(await flash(page), 'Property was created.')
  assert.match(
    await page.locator('.listing').innerText(),
    /€250,000.*Ben Birke.*Garden.*Lamp room.*12\.5.*Stairs/s,
  )

  await follow(page, page.getByRole('link', { name: 'Edit' }))
  await button(page, 'Remove').first().click()
  await page.getByLabel('Garden').uncheck()
  await follow(page, button(page, 'Save'))
  assert.deepEqual(await page.locator('.rooms dt, .listing .mr-tags li').allTextContents(), ['Stairs'])
  await page.waitForFunction('document.querySelector("img.picture").naturalWidth === 30')

  await follow(page, page.getByRole('link', { name: 'Publish' }))
  assert.match(await page.locator('main').innerText(), /Show this property to everyone\?/)
  await follow(page, button(page, 'Publish'))
  assert.equal(await flash(page), '“Lighthouse” is now public.')
  await follow(page, page.getByRole('link', { name: 'Reduce price' }))
  await fill(page, { 'By how many percent': '10' })
  await follow(page, button(page, 'Reduce price'))
  assert.match(
    await page.locator('.mr-history').innerText(),
    /Price in €: 250,000 → 225,000.*State: Draft → Published.*Removed\s+Rooms · Lamp room.*Created/s,
  )

  const url = page.url()
  const answer = (how) => page.once('dialog', (dialog) => dialog[how]())
  answer('dismiss')
  await button(page, 'Delete').click()
  assert.equal((await page.reload()).status(), 200)
  answer('accept')
  await follow(page, button(page, 'Delete'))
  assert.match(await flash(page), /^Property was moved to the trash\./)
  assert.equal((await page.request.get(url)).status(), 404)
  await follow(page, page.getByRole('link', { name: 'Undo' }))
  await follow(page, button(page, 'Restore'))
  assert.equal((await page.goto(url)).status(), 200)
  assert.deepEqual(errors, [])
})

browserTest(
  'deleting and signing out work without JavaScript',
  async (page) => {
    const { origin } = await demo()
    await signInPage(page, origin)
    await page.goto(`${origin}/properties/7`)
    await follow(page, button(page, 'Delete'))
    assert.match(await flash(page), /^Property was moved to the trash\./)
    assert.equal((await page.goto(`${origin}/properties/7`)).status(), 404)
    await follow(page, button(page, 'Sign out'))
    assert.equal((await page.goto(`${origin}/properties`)).status(), 403)
  },
  { javaScriptEnabled: false },
)

browserTest(
  'a guest filters, sorts and pages in German, and asks for a viewing, by keyboard alone',
  async (page) => {
    async function tabTo(locator) {
      for (let presses = 0; presses < 60; presses++) {
        await page.keyboard.press('Tab')
        if (await locator.evaluate((element) => element === document.activeElement)) return
      }
      assert.fail(`${locator} cannot be reached`)
    }
    const enter = () => Promise.all([page.waitForEvent('load'), page.keyboard.press('Enter')])
    const open = (locator) => tabTo(locator).then(enter)

    await page.goto((await demo()).origin)
    await open(page.getByRole('link', { name: 'Deutsch' }))
    await tabTo(page.getByLabel('Stadt oder Stichwort'))
    await page.keyboard.type('KÖLN').then(enter)
    await open(page.getByRole('link', { name: 'Preis' }))
    await open(page.getByRole('link', { name: 'Weiter' }))
    const prices = (await page.locator('.card .price').allTextContents()).map((price) =>
      Number(price.replace(/\D/g, '')),
    )
    assert.ok(prices.length > 1)
    assert.deepEqual(
      prices,
      prices.toSorted((a, b) => a - b),
    )
    assert.equal(await page.locator('.card', { hasText: 'Köln' }).count(), prices.length)

    await open(page.locator('.card a').first())
    await open(page.getByRole('link', { name: 'Besichtigung anfragen' }))
    await tabTo(page.getByLabel('Ihr Name'))
    await typeAcross(page, 'Jo', 'jo@example.com', '01022099', '1030A').then(enter)
    assert.match(await flash(page), /^Vielen Dank, Jo\./)
    assert.match(page.url(), /\/de\/homes\/\d+$/)
  },
)

browserTest('markup, quotes and line breaks stay text in every field, param and flash', async (page) => {
  const { origin } = await demo()
  const nasty = `"'><x-bad a='&amp;'></textarea></title>\n%0A {{title}} \\`
  const agent = await signedIn(origin)
  async function create(path, name, values) {
    const fields = Object.entries(values).map(([field, value]) => [`${name}[${field}]`, value])
    const { status, location } = await agent(path, {
      ...propertyFields(nasty, [nasty]),
      ...Object.fromEntries(fields),
    })
    assert.equal(status, 303, path)
    return location
  }
  const user = await create('/users', 'user', {
    name: nasty,
    email: "o'brien@example.com",
    phone: nasty.slice(0, 40),
  })
  const office = await create('/offices', 'office', {
    name: nasty,
    address: nasty,
    phone: nasty.slice(0, 40),
  })
  const owner_id = user.split('/').at(-1)
  const property = await create('/properties', 'property', {
    description: nasty,
    city: nasty,
    street: nasty,
    owner_id,
  })
  const home = property.replace('properties', 'homes')
  const query = `?${new URLSearchParams({ 'q[title_or_city_cont]': nasty, 'q[price_lteq]': nasty, [nasty]: nasty, page: nasty })}`

  async function assertText(where) {
    assert.equal(await page.locator('x-bad').count(), 0, where)
    assert.ok((await page.locator('main').textContent()).includes(nasty), where)
  }
  await signInPage(page, origin)
  await page.goto(origin + property)
  await follow(page, page.getByRole('link', { name: 'Publish' }))
  await follow(page, button(page, 'Publish'))
  assert.equal(await flash(page), `“${nasty}” is now public.`)
  await create(`${home}/viewings`, 'viewing', {
    name: nasty,
    email: 'a@example.com',
    starts_at: '2099-01-01T10:00',
    note: nasty,
  })

  const pages = [user, office, property].flatMap((path) => [path, `${path}/edit`])
  const lists = ['/homes', '/properties'].map((path) => path + query)
  for (const path of [
    ...pages,
    ...lists,
    `${property}/print`,
    home,
    `${home}/viewings/new`,
    '/viewings',
    '/offices',
    '/users',
  ]) {
    await page.goto(origin + path)
    await assertText(path)
  }
  assert.equal((await page.goto(`${origin}/homes/${encodeURIComponent(nasty)}`)).status(), 404)
  assert.equal(await page.locator('x-bad').count(), 0)
})

for (const javaScriptEnabled of [true, false]) {
  browserTest(
    `a form outlasts its session, for its own user alone, ${javaScriptEnabled ? 'with' : 'without'} JavaScript`,
    async (page) => {
      const { origin } = await demo()
      async function signIn(email) {
        await fill(page, { Email: email, Password: 'open-house' })
        await follow(page, button(page, 'Sign in'))
      }
      await signInPage(page, origin)
      const colleague = `colleague-${javaScriptEnabled}@r-and-d.example`.replace('-', '&')
      const user = { name: 'Cy', email: colleague, role: 'agent', password: 'another-long-one' }
      assert.equal((await page.request.post(`${origin}/users.json`, { data: user })).status(), 201)

      await page.goto(`${origin}/properties/1/edit`)
      await fill(page, { City: 'Typed at length' })
      await page.context().clearCookies({ name: 'session' })
      await follow(page, button(page, 'Save'))
      const signInUrl = page.url()
      await fill(page, { Email: colleague, Password: user.password })
      await follow(page, button(page, 'Sign in'))
      assert.match(page.url(), /properties\/1\/edit/)
      assert.doesNotMatch(await page.content(), /Typed at length/)

      await page.context().clearCookies({ name: 'session' })
      await page.goto(signInUrl)
      await signIn('nobody@example.com')
      await page.goto(page.url())
      await signIn('agent@example.com')
      assert.match(await page.locator('.mr-errors').textContent(), /not saved yet/)
      assert.equal(await page.getByLabel('City').inputValue(), 'Typed at length')
      await fill(page, { City: `Kept ${javaScriptEnabled}` })
      await follow(page, button(page, 'Save'))
      const stored = await (await page.request.get(`${origin}/properties/1.json`)).json()
      assert.equal(stored.city, `Kept ${javaScriptEnabled}`)
    },
    { javaScriptEnabled },
  )
}

browserTest(
  "a filter outlasts a change of language and a property's page, and viewings have titles",
  async (page) => {
    const { origin } = await demo()
    await signInPage(page, origin)
    await page.goto(`${origin}/viewings`)
    assert.match(await page.locator('.entry h2').first().textContent(), /^[^{]+$/)
    await page.goto(`${origin}/properties?q[kind_eq]=flat`)
    await follow(page, page.locator('tbody a').first())
    assert.match(
      await button(page, 'Delete')
        .first()
        .evaluate((each) => each.formAction),
      /_return=.*kind_eq/,
    )
    await page.goBack()
    await page.locator('tbody input').first().check()
    await follow(page, page.locator('.mr-bulk [value=destroy]'))
    await follow(page, page.getByRole('link', { name: 'Deutsch' }))
    assert.match(page.url(), /\/de\/properties\?.*kind_eq%5D=flat/)
    await follow(page, page.getByRole('link', { name: 'English' }))
    assert.match(page.url(), /\/en\/properties\?.*kind_eq%5D=flat/)
  },
)
