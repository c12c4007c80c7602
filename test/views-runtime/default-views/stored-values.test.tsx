import assert from 'node:assert/strict'
import { test } from 'node:test'
import fc from 'fast-check'
import { defineModel, defineRoutes, R, resourceController } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { buildApp, form } from '../../support/app.js'
import { databaseTest, openSqlite } from '../../support/databases.js'
import { elements, text } from '../../support/html.js'

const decimal = z.string().meta({ format: 'decimal' })
const indexOnly = defineRoutes(({ resources }) => resources('items', { only: 'index' }))

/** Gives a function that tells how a page shows a field of a record, whatever the record holds. */
async function showing(t, shape, options = {}) {
  const store = kyselyStore(openSqlite(t).db, 'items')
  const Item = defineModel('items', { schema: z.object(shape), store, ...options })
  let page = <p />
  const app = await buildApp(t, {
    routes: indexOnly,
    locales: { en: {}, de: { items: { title: 'Ding' } }, 'ar-EG': { items: { title: 'شيء' } } },
    controllers: { 'items::crud': { index: () => page } },
  })
  return async (name, value, language = 'en') => {
    page = (
      <output>
        <R.FieldValue of={Item.build({ [name]: value })} name={name} />
      </output>
    )
    const { statusCode, body } = await app.inject({ url: '/items', headers: { 'accept-language': language } })
    assert.equal(statusCode, 200, app.logs[0]?.msg)
    return text(body, 'output')
  }
}

test('a number is shown with all its digits, as the language writes them', async (t) => {
  const show = await showing(t, { price: decimal, ratio: z.number() })
  for (const [name, value, expected, language] of [
    ['price', '987654321987654321.654321', '987,654,321,987,654,321.654321'],
    ['price', '1234.50', '1.234,50', 'de'],
    ['price', '1234.50', '١٬٢٣٤٫٥٠', 'ar-EG'],
    ['price', '-0.0000000000000000000000010', '-0.0000000000000000000000010'],
    ['price', 12.5, '12.5'],
    ['ratio', 1e-25, '0.0000000000000000000000001'],
    ['ratio', 9007199254740993n, '9,007,199,254,740,993'],
  ] as const) {
    assert.equal(await show(name, value, language), expected)
  }
})

test('a key is no amount, whatever it is called', async (t) => {
  const show = await showing(t, { No: z.int(), Stock: z.int() }, { primaryKey: 'No' })
  assert.deepEqual([await show('No', 10248), await show('Stock', 10248)], ['10248', '10,248'])
})

const shape = {
  word: z.string(),
  count: z.int(),
  price: decimal,
  done: z.boolean(),
  day: z.iso.date(),
  time: z.iso.time(),
  moment: z.date(),
  kind: z.enum(['a', 'b']),
  tags: z.array(z.string()),
  address: z.object({ city: z.string() }),
  rooms: z.array(z.object({ name: z.string() })),
  data: z.json(),
}

test("a value that is not of its field's type is shown as it is stored", async (t) => {
  const show = await showing(t, shape)
  for (const [name, value] of [
    ['word', 12345],
    ['word', true],
    ['count', 'n/a'],
    ['count', Number.POSITIVE_INFINITY],
    ['price', 'NaN'],
    ['price', '1e999'],
    ['price', '12 EUR'],
    ['done', 'maybe'],
    ['done', 2000],
    ['day', '2025-02-30'],
    ['day', 20250309],
    ['time', '24:00:00'],
    ['moment', 'infinity'],
    ['moment', '0000-00-00 00:00:00'],
    ['moment', new Date(Number.NaN)],
    ['tags', '[broken'],
    ['address', '{broken'],
  ]) {
    assert.equal(await show(name, value), String(value))
  }
})

test('JSON is shown at every depth, without its passwords', async (t) => {
  const show = await showing(t, shape)
  const value = { id: 7, server: { hosts: [{ name: 'one', password: 'secret' }] } }
  assert.equal(await show('data', value), 'Id7ServerHostsNameone')
  assert.equal(await show('word', value), 'Id7ServerHostsNameone')
})

test('no value of any field takes a page down', async (t) => {
  const show = await showing(t, shape)
  const key = fc.oneof(
    fc.string(),
    fc.constantFrom('toString', 'constructor', '__proto__', 'id', 'name', 'city'),
  )
  const anything = fc.anything({ key, withBigInt: true, withDate: true, withNullPrototype: true })
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...Object.keys(shape)), anything, async (name, value) => {
      assert.equal(typeof (await show(name, value)), 'string')
    }),
    { seed: 1, numRuns: 500 },
  )
})

test('names in any case read as words', async (t) => {
  const labels = {
    UnitPrice: 'Unit price',
    CustomerID: 'Customer',
    SupportRepId: 'Support rep',
    HTMLTitle: 'Html title',
    PhotoURLs: 'Photo urls',
    ORDER_DATE: 'Order date',
    'Ship City': 'Ship city',
    ÜberGröße: 'Über größe',
    _: '_',
  }
  const index = () => (
    <ul>
      {Object.keys(labels).map((name) => (
        <li>
          <R.FieldLabel name={name} />
        </li>
      ))}
    </ul>
  )
  const app = await buildApp(t, { routes: indexOnly, controllers: { 'items::crud': { index } } })
  const shown = elements((await app.inject('/items')).body, 'li').map(({ text }) => text)
  assert.deepEqual(shown, Object.values(labels))
})

databaseTest('a decimal keeps every digit in forms, pages, searches and JSON', async (database, t) => {
  const { db, kind, createTables } = database
  // SQLite makes a double of whatever goes into a numeric column.
  await createTables({ items: `price ${kind === 'sqlite' ? 'text' : 'numeric(24,6)'}` })
  const Item = defineModel('items', {
    schema: z.object({ price: decimal }),
    store: kyselyStore(db, 'items'),
    searchable: ['price'],
  })
  const controllers = { 'items::crud': resourceController(Item) }
  const routes = defineRoutes(({ resources }) => resources('items'))
  const app = await buildApp(t, { routes, models: [Item], controllers })
  const [low, high] = ['987654321987654.654321', '987654321987654.654322']
  for (const price of ['987,654,321,987,654.654321', high, '99.500000']) {
    assert.equal((await app.inject(form('/items', { 'item[price]': price }))).statusCode, 303)
  }

  assert.equal(text((await app.inject('/items/1')).body, 'dd'), '987,654,321,987,654.654321')
  const inputs = async (url) => elements((await app.inject(url)).body, 'input')
  assert.equal((await inputs('/items/1/edit')).find(({ name }) => name === 'item[price]')?.value, low)
  const filters = (await inputs('/items')).filter(({ inputmode }) => inputmode === 'decimal')
  assert.deepEqual(
    filters.map(({ name }) => name),
    ['q[price_gteq]', 'q[price_lteq]'],
  )
  assert.match((await app.inject('/items/1.json')).body, new RegExp(`"price":"${low}"`))

  const found = async (q) => (await Item.search({ q })).records.map(({ price }) => price)
  assert.deepEqual(await found({ price_eq: low }), [low])
  assert.deepEqual(await found({ price_eq: '99.5' }), ['99.500000'])
  assert.deepEqual(await found({ price_in: ['99.5', high], s: 'price' }), ['99.500000', high])
  assert.deepEqual(await found({ price_gt: low }), [high])
  assert.deepEqual(await found({ price_lt: '100' }), ['99.500000'])
  assert.deepEqual(await found({ s: 'price desc' }), [high, low, '99.500000'])
})
