import assert from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { R } from 'magic-resource'
import { z } from 'zod'
import { listen } from '../support/app.js'
import { browserTest } from '../support/browser.js'
import { formApp } from '../views-runtime/forms/form-app.js'

const require = createRequire(import.meta.url)
const rooms = z.array(z.object({ name: z.string().min(2) }))

/** Opens the edit page under a strict policy, and fails the test on any error in the browser. */
async function open(page, t, options, setUp = (_app) => {}) {
  const before = (app) => {
    app.addHook(
      'onRequest',
      async (_request, reply) => void reply.header('content-security-policy', "script-src 'self'"),
    )
    setUp(app)
  }
  const app = await formApp(t, { setUp: { before }, ...options })
  const errors: Error[] = []
  page.on('pageerror', (error) => errors.push(error))
  t.after(() => assert.deepEqual(errors, []))
  await page.goto(`${await listen(app)}/properties/1/edit`)
  return app.state
}

const button = (within, name) => within.getByRole('button', { name, exact: true })
const saved = (page) => page.getByRole('heading', { name: 'Saved' }).waitFor()

async function save(page) {
  await button(page, 'Save').click()
  await saved(page)
}

async function saveInVain(page) {
  await button(page, 'Save').click()
  await page.getByRole('alert').waitFor()
  await page.waitForLoadState()
}

browserTest(
  'a checkbox is true when ticked, false when cleared, unchanged when disabled, and a group can be emptied',
  async (page, t) => {
    const tags = z.array(z.enum(['pool', 'lift']))
    const state = await open(page, t, {
      schema: z.object({ sold: z.boolean(), listed: z.boolean(), locked: z.boolean(), tags, extras: tags }),
      record: { id: 1, sold: false, listed: true, locked: true, tags: ['pool'], extras: ['lift'] },
      fields: (f) => [
        <f.Inputs only={['sold', 'listed', 'tags']} />,
        <f.Input name="locked" disabled />,
        <f.Input name="extras" as="multiple select" />,
        <f.Submit />,
      ],
    })
    await page.getByLabel('Sold').check()
    await page.getByLabel('Listed').uncheck()
    await page.getByRole('checkbox', { name: 'Pool' }).uncheck()
    await page.getByLabel('Extras').selectOption([])
    await save(page)
    assert.deepEqual(state.saved, [{ sold: true, listed: false, tags: [], extras: [] }])
  },
)

browserTest(
  'two forms for one kind of record have unique ids, and every label matches its control',
  async (page, t) => {
    const fields = (f) => [
      <f.Input name="title" />,
      <f.Input name="fee" as="radio" collection={['$0.99', '$0,99', '0 99']} />,
    ]
    await open(page, t, { page: () => [1, 2].map(() => <R.FormFor to="save">{fields}</R.FormFor>) })
    const ids = await page.locator('[id]').evaluateAll((all) => all.map(({ id }) => id))
    assert.deepEqual([ids.length, new Set(ids).size], [8, 8])
    const labelled = await page
      .locator('label')
      .evaluateAll((labels) =>
        labels.map(
          (label) =>
            label.control.form === label.closest('form') &&
            (label.control.value || 'Title') === label.textContent.trim(),
        ),
      )
    assert.deepEqual(labelled, Array(8).fill(true))
  },
)

browserTest(
  'what was typed survives an invalid submit, and the summary leads to the field',
  async (page, t) => {
    const state = await open(page, t, {
      schema: z.object({ price: z.number(), notes: z.string(), kind: z.enum(['flat', 'house']) }),
      record: { id: 1, price: 1, notes: '', kind: 'flat' },
    })
    await page.getByLabel('Price').evaluate((input) => Object.assign(input, { type: 'text', value: '12abc' }))
    await page.getByLabel('Notes').fill('\n</textarea>\n')
    await page.getByLabel('Kind').selectOption('house')
    await saveInVain(page)
    await page.getByRole('link', { name: 'Price is not a number' }).click()
    assert.equal(await page.locator(':focus').inputValue(), '12abc')
    await page.getByLabel('Price').fill('1,200.50')
    await save(page)
    assert.deepEqual(state.saved, [{ price: 1200.5, notes: '\n</textarea>\n', kind: 'house' }])
  },
)

browserTest(
  'in German, 1.234 from a number control is no thousand',
  async (page, t) => {
    const state = await open(page, t, {
      schema: z.object({ area: z.number() }),
      record: { id: 1, area: 1 },
      fields: (f) => [<f.Input name="area" type="number" step="any" />, <f.Submit />],
      locale: () => 'de',
    })
    await page.getByLabel('Area').fill('1.234')
    await button(page, 'Speichern').click()
    await saved(page)
    assert.deepEqual(state.saved, [{ area: 1.234 }])
  },
  { locale: 'de-DE' },
)

browserTest('a delete link inside an edit form does its own job, and Enter saves', async (page, t) => {
  const state = await open(page, t, {
    schema: z.object({ title: z.string().min(1), rooms }),
    record: { id: 1, title: 'Loft', rooms: [{ id: 5, name: 'Hall' }] },
    fields: (f) => [<R.LinkTo to="destroy" />, <f.Inputs />, <f.Submit />],
  })
  const url = page.url()
  await page.getByLabel('Title').press('Enter')
  await saved(page)
  assert.deepEqual([state.saved.length, state.deleted], [1, 0])

  await page.goto(url)
  await page.getByLabel('Title').fill('')
  page.once('dialog', (dialog) => dialog.accept())
  await button(page, 'Delete').click()
  await page.getByRole('heading', { name: 'Deleted' }).waitFor()
  assert.deepEqual([state.saved.length, state.deleted], [1, 1])
})

browserTest(
  'a row that is emptied and removed blocks no submit, and stays removed after a 422',
  async (page, t) => {
    const state = await open(page, t, {
      schema: z.object({ title: z.string().refine((title) => title !== 'Taken'), rooms }),
      record: {
        id: 1,
        title: 'Loft',
        rooms: [
          { id: 5, name: 'Hall' },
          { id: 6, name: 'Bath' },
        ],
      },
    })
    await page.getByLabel('Title').fill('Taken')
    await page.getByLabel('Name').first().fill('')
    await button(page, 'Remove').first().click()
    await button(page, 'Add').click()
    await button(page, 'Remove').last().click()
    await saveInVain(page)
    assert.equal(await page.getByLabel('Name').inputValue(), 'Bath')
    await page.getByLabel('Title').fill('Free')
    await save(page)
    assert.deepEqual(state.saved, [
      {
        title: 'Free',
        rooms: [
          { id: 5, _destroy: true },
          { id: 6, name: 'Bath' },
        ],
      },
    ])
  },
)

browserTest(
  'rows added to the same association at two depths get distinct names, and all are saved',
  async (page, t) => {
    const parts = z.array(z.object({ name: z.string(), parts: z.array(z.object({ name: z.string() })) }))
    const state = await open(page, t, { schema: z.object({ parts }), record: { id: 1, parts: [] } })
    for (const [index, outer] of ['a', 'b'].entries()) {
      await button(page, 'Add').last().click()
      await page.keyboard.type(outer)
      for (const inner of [1, 2]) {
        await button(page, 'Add').nth(index).click()
        await page.keyboard.type(outer + inner)
      }
    }
    const ids = await page.locator('label').evaluateAll((labels) => labels.map((label) => label.control.id))
    assert.equal(new Set(ids).size, 6)
    await save(page)
    const expected = ['a', 'b'].map((name) => ({ name, parts: [{ name: `${name}1` }, { name: `${name}2` }] }))
    assert.deepEqual(state.saved, [{ parts: expected }])
  },
)

browserTest(
  'rows stay between their minimum and maximum, and without a minimum all can go',
  async (page, t) => {
    const state = await open(page, t, {
      schema: z.object({ rooms: rooms.min(1).max(2), links: z.array(z.object({ href: z.string() })) }),
      record: { id: 1, rooms: [{ name: 'Hall' }], links: [{ href: '/' }] },
    })
    const list = page.getByRole('group', { name: 'Rooms' })
    const disabled = () => list.getByRole('button').evaluateAll((all) => all.map((each) => each.disabled))
    assert.deepEqual(await disabled(), [true, false])
    await button(list, 'Add').click()
    assert.deepEqual(await disabled(), [false, false, true])
    await button(list, 'Remove').last().click()
    assert.deepEqual(await disabled(), [true, false])
    await button(page, 'Remove').last().click()
    await save(page)
    assert.deepEqual(state.saved, [{ rooms: [{ name: 'Hall' }], links: [] }])
  },
)

browserTest("the query in a GET form's path survives the submit", async (page, t) => {
  const form = {
    to: 'index',
    params: { view: 'a&b', tags: ['x', 'y'], property: { city: 'Old' }, anchor: 'list' },
  }
  await open(page, t, { form, fields: (f) => [<f.Input name="city" />, <f.Submit label="Go" />] })
  await page.getByLabel('City').fill('Bonn')
  await button(page, 'Go').click()
  await page.waitForURL(/Bonn/)
  const { searchParams, hash } = new URL(page.url())
  assert.deepEqual(
    [[...searchParams], hash],
    [
      [
        ['tags[]', 'x'],
        ['tags[]', 'y'],
        ['view', 'a&b'],
        ['property[city]', 'Bonn'],
      ],
      '#list',
    ],
  )
})

browserTest('a chosen file arrives as a File, and an empty file control changes nothing', async (page, t) => {
  const state = await open(page, t, {
    schema: z.object({ photo: z.file(), plan: z.file().optional() }),
    record: { id: 1 },
  })
  await page
    .getByLabel('Photo')
    .setInputFiles({ name: 'tür.png', mimeType: 'image/png', buffer: Buffer.from('pixels') })
  await save(page)
  const [{ photo, ...others }] = state.saved as [{ photo: File }]
  assert.deepEqual(
    [photo.name, photo.type, await photo.text(), others],
    ['tür.png', 'image/png', 'pixels', {}],
  )
})

browserTest(
  "a second click while the form is being sent does nothing, and the first sends the button's value",
  async (page, t) => {
    const state = await open(page, t, {
      schema: z.object({}),
      record: { id: 1 },
      fields: (f) => <f.Submit name="mode" value="now" />,
    })
    const submits = await button(page, 'Save').evaluate((submit) => {
      let count = 0
      submit.form.addEventListener('submit', () => count++)
      submit.click()
      submit.click()
      return count
    })
    await saved(page)
    assert.deepEqual([submits, state.bodies.map(({ mode }) => mode)], [1, ['now']])
  },
)

browserTest(
  'under Turbo, a form can be sent again after a 422, and a click still adds one row',
  async (page, t) => {
    const turbo = readFileSync(require.resolve('@hotwired/turbo/dist/turbo.es2017-esm.js'))
    const Layout = ({ children }) => (
      <html lang="en">
        <head>
          <script type="module" src="/turbo.js" />
        </head>
        <body>{children}</body>
      </html>
    )
    const options = {
      schema: z.object({ rooms: rooms.refine((all) => all.length > 2) }),
      record: { id: 1, rooms: [] },
      views: { 'layouts/application': Layout },
    }
    const state = await open(page, t, options, (app) =>
      app.get('/turbo.js', (_request, reply) => reply.type('text/javascript').send(turbo)),
    )
    await page.evaluate('window.sameDocument = true')
    for (const count of [1, 2]) {
      await button(page, 'Add').click()
      await page.keyboard.type('Room')
      await button(page, 'Save').click()
      await page.locator(`#property_rooms_${count - 1}_name`).waitFor()
      assert.equal(await page.getByLabel('Name').count(), count)
    }
    assert.deepEqual([state.bodies.length, await page.evaluate('window.sameDocument')], [2, true])
  },
)
