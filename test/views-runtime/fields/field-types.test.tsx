import assert from 'node:assert/strict'
import { test } from 'node:test'
import swagger from '@fastify/swagger'
import { R } from 'magic-resource'
import { resourceTests } from 'magic-resource/testing'
import { z } from 'zod'
import { form } from '../../support/app.js'
import { elements, text } from '../../support/html.js'
import { openForm, pageForm } from '../../support/page-form.js'
import { itemsApp } from './types-app.js'

const clock = (minutes) => `${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, '0')}`
const duration = {
  read(typed, _context, next) {
    const [, hours, minutes] = /^(\d+):([0-5]\d)$/.exec(typed.trim()) ?? []
    if (hours) return { value: Number(hours) * 60 + Number(minutes) }
    return typed.includes(':') ? { error: 'Write it as 1:30' } : next(typed)
  },
  control: 'text',
  attributes: { placeholder: 'h:mm' },
  controlText: clock,
  wrapControl: (control) => <span class="hours">{control}</span>,
  display: (minutes) => <abbr title={`${minutes} min`}>{clock(minutes)}</abbr>,
  fileText: clock,
  filters: ['lteq'],
  jsonSchema: { description: 'Minutes' },
}
const timed = {
  schema: z.object({ length: z.int().max(600).meta({ format: 'duration' }) }),
  searchable: ['length'],
}

test("an app's own type decides a field's form, page, file, filters and OpenAPI", async (t) => {
  const before = async (app) => void (await app.register(swagger, { openapi: { openapi: '3.1.0' } }))
  const { app, get } = await itemsApp(t, 'length integer', timed, {
    fieldTypes: { duration },
    setup: { before },
  })
  const blank = await openForm(app, '/items/new')
  assert.match((await blank.submit({ 'item[length]': '1:75' })).body, /Write it as 1:30/)
  assert.match((await blank.submit({ 'item[length]': '11:00' })).body, /at most 600/)
  await blank.submit({ 'item[length]': '1:30' })

  assert.equal(JSON.parse(await get('/items/1.json')).length, 90)
  assert.match(await get('/items/1'), /<dd><abbr title="90 min">1:30<\/abbr>/)
  assert.match(
    await get('/items/1/edit'),
    /<span class="hours"><input type="text"[^>]* value="1:30"[^>]* placeholder="h:mm"/,
  )
  assert.match(await get('/items.csv'), /^1,1:30\r$/m)
  assert.deepEqual((await get('/items')).match(/(?<=name="q\[)length\w+/g), ['length_lteq'])
  const found = async (limit) => JSON.parse(await get(`/items.json?q[length_lteq]=${limit}`)).length
  assert.deepEqual([await found('1:29'), await found('1:30')], [0, 1])
  const { schema } = app.swagger().paths['/items/{id}'].get.responses[200].content['application/json']
  assert.deepEqual(schema.properties.length, { type: 'integer', description: 'Minutes' })
})

test('the resource tests fill in money, Markdown and an own type, the last from its sample', async (t) => {
  const schema = z.object({
    code: z
      .string()
      .regex(/^X-\d+$/)
      .meta({ format: 'code' }),
    price: z.string().meta({ format: 'decimal', currency: 'EUR' }),
    story: z.string().meta({ format: 'markdown' }),
  })
  const fieldTypes = { code: { sample: (n) => `X-${n}` } }
  const build = async () =>
    (await itemsApp(t, 'code text, price text, story text', { schema }, { fieldTypes })).app
  const checks = (await resourceTests(build)).filter(({ skip }) => !skip)
  assert.ok(checks.length >= 9, `${checks.length} checks`)
  for (const { run } of checks) await run()
})

test('two apps in one process each keep their own types', async (t) => {
  const own = await itemsApp(t, 'length integer', timed, { fieldTypes: { duration } })
  const plain = await itemsApp(t, 'length integer', timed)
  const sent = form('/items', { 'item[length]': '1:30' })
  assert.deepEqual(
    [(await own.app.inject(sent)).statusCode, (await plain.app.inject(sent)).statusCode],
    [303, 422],
  )
  assert.match(await own.get('/items.csv'), /1:30/)
})

test('a type may choose its fields and build on what it replaces, and its text stays text', async (t) => {
  const loud = {
    appliesTo: ({ meta }) => meta?.loud === true,
    display: (value, _, next) => [next(value), '<!>'],
  }
  const schema = z.object({ size: z.int().meta({ loud: true }), count: z.int() })
  const { Item, get } = await itemsApp(t, 'size integer, count integer', { schema }, { fieldTypes: { loud } })
  await Item.create({ size: 1200, count: 1200 })
  assert.deepEqual(
    elements(await get('/items/1', 'de'), 'dd').map((each) => each.text),
    ['1.200<!>', '1.200'],
  )
})

test('a misspelt part stops the boot', async (t) => {
  await assert.rejects(
    itemsApp(t, 'length integer', timed, { fieldTypes: { duration: { dispaly() {} } } }),
    /Did you mean.*display/,
  )
})

const status = z.enum(['open', 'paid']).meta({ tones: { paid: 'success' } })

test('a choice is a badge in its tone, unless the type is switched off', async (t) => {
  const model = { schema: z.object({ status: status.nullable(), was: z.array(status) }) }
  async function badges(options) {
    const { Item, get } = await itemsApp(t, 'status text, was json', model, options)
    await Item.create({ status: 'paid', was: ['open'] })
    const spans = elements(await get('/items/1'), 'span').filter((each) => each.class?.includes('badge'))
    return spans.map((each) => [each.class, each.text])
  }
  assert.deepEqual(await badges({}), [
    ['mr-badge mr-badge-success', 'Paid'],
    ['mr-badge', 'Open'],
  ])
  assert.deepEqual(await badges({ fieldTypes: { badge: false } }), [])
  for (const [tones, message] of [
    [{ payed: 'success' }, /"payed"/],
    [{ paid: 'green' }, /'green' must be one of/],
  ])
    await assert.rejects(
      itemsApp(t, 'status text', { schema: z.object({ status: status.meta({ tones }) }) }),
      message,
    )
})

test('email addresses, URLs and phone numbers are links, and nothing else is', async (t) => {
  const schema = z.object({ email: z.string(), website: z.string(), phone: z.string() })
  const { Item, get } = await itemsApp(t, 'email text, website text, phone text', { schema })
  async function linksOf(email, website, phone) {
    const page = await get(`/items/${(await Item.create({ email, website, phone })).id}`)
    assert.deepEqual(
      elements(page, 'dd').map((each) => each.text),
      [email, website, phone],
    )
    return elements(page.slice(page.indexOf('<dl'), page.indexOf('</dl>')), 'a').map(({ href }) => href)
  }
  assert.deepEqual(
    await linksOf('a+b?bcc=x@example.com', 'https://example.com/?a="b">', '+49 (0)30 123-45'),
    ['mailto:a%2Bb%3Fbcc%3Dx@example.com', 'https://example.com/?a=%22b%22%3E', 'tel:+493012345'],
  )
  assert.deepEqual(await linksOf('none', 'javascript:alert(1)//https://example.com', 'ask at the desk'), [])
  assert.doesNotMatch(await get('/items'), /<a [^>]*><a /)
})

const product = { schema: z.object({ name: z.string(), stock: z.int().nullable() }), searchable: ['stock'] }

test('_value_<field> replaces one value in tables and pages, and can show the built-in one', async (t) => {
  const views = {
    'items/_value_stock': ({ resource, value }) => (
      <mark title={`${resource.name} ${value}`}>
        <R.FieldValue name="stock" />
      </mark>
    ),
  }
  const open = await itemsApp(t, 'name text, stock integer', product, { views })
  await open.Item.create({ name: 'Tea', stock: 1200 })
  for (const url of ['/items', '/items/1'])
    assert.match(await open.get(url), /<mark title="Tea 1200">1,200<\/mark>/)
  assert.match(await open.get('/items.csv'), /^1,Tea,1200\r$/m)

  const closed = await itemsApp(t, 'name text, stock integer', product, {
    views: { ...views, 'items/show': () => <R.FieldValue name="stock" /> },
    controller: { fields: ['name'] },
  })
  await closed.Item.create({ name: 'Tea', stock: 1200 })
  assert.doesNotMatch(await closed.get('/items/1'), /<mark/)
})

test('_input_<field> replaces one field of a form, with the built-in one or its own control', async (t) => {
  const views = {
    'items/_input_name': ({ f }) => <f.Input name="name" as="textarea" hint="As on the label" />,
    'items/_input_stock': ({ f, control }) => (
      <p>
        <f.Label name="stock" />
        <input type="range" {...control} />
        <f.Error name="stock" />
      </p>
    ),
  }
  const { app, Item, get } = await itemsApp(t, 'name text, stock integer', product, { views })
  await Item.create({ name: 'Tea', stock: 7 })
  const page = await get('/items/1/edit')
  assert.equal(text(page, 'textarea'), 'Tea')
  assert.match(
    page,
    /<label for="item_stock".*<input type="range" id="item_stock" name="item\[stock\]" value="7"/,
  )
  const refused = await pageForm(app, page).submit({ 'item[stock]': 'many' })
  assert.match(refused.body, /value="many".*class="mr-error"/)
  await pageForm(app, refused.body).submit({ 'item[stock]': '8' })
  assert.deepEqual({ ...(await Item.find(1)) }, { id: 1, name: 'Tea', stock: 8 })
  assert.doesNotMatch(await get('/items'), /type="range"/)
})
