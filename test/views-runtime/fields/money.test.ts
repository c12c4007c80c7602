import assert from 'node:assert/strict'
import { test } from 'node:test'
import { type } from 'arktype'
import { parseForm } from 'magic-resource'
import * as v from 'valibot'
import { z } from 'zod'
import { form } from '../../support/app.js'
import { databaseTest } from '../../support/databases.js'
import { elements, text } from '../../support/html.js'
import { pageForm } from '../../support/page-form.js'
import { itemsApp } from './types-app.js'

const inCurrency = (currency) => z.string().meta({ format: 'decimal', currency })
const schema = z.object({ name: z.string().default('Tea'), price: inCurrency('EUR') })
const german = { 'accept-language': 'de' }
const shown = (html) => elements(html, 'dd').map((each) => each.text.replace(/\s/g, ' '))

databaseTest(
  'money is typed and shown as the language does, and is exact in JSON and files',
  async (database, t) => {
    const column = database.kind === 'sqlite' ? 'text' : 'numeric(24, 2)'
    const model = { schema, searchable: ['price'] }
    const { app, get } = await itemsApp(t, `name text, price ${column}`, model, { database })
    await app.inject(form('/items', { 'item[price]': '12.345.678.901.234.567,80 €' }, german))

    assert.equal(JSON.parse(await get('/items/1.json')).price, '12345678901234567.80')
    assert.deepEqual(shown(await get('/items/1', 'de')), ['Tea', '12.345.678.901.234.567,80 €'])
    assert.deepEqual(shown(await get('/items/1')), ['Tea', '€12,345,678,901,234,567.80'])
    assert.match(await get('/items'), /<td data-label="Price" class="mr-number">€12,345/)
    assert.match(await get('/items.csv', 'de'), /^1,Tea,12345678901234567\.80\r$/m)
    const edit = await get('/items/1/edit', 'de')
    assert.equal(pageForm(app, edit).values['item[price]'], '12345678901234567,80')
    assert.match(edit, /<span class="mr-unit">€</)
    assert.match(await get(`/items?q[price_gteq]=${encodeURIComponent('1.000,50 €')}`, 'de'), />Tea</)
    assert.doesNotMatch(await get('/items?q[price_lteq]=EUR 1,000.50'), />Tea</)
  },
)

test('an amount has the digits of its currency, and is never rounded', async (t) => {
  const amounts = z.object({ euro: inCurrency('EUR'), yen: inCurrency('JPY'), dinar: inCurrency('KWD') })
  const { Item, get } = await itemsApp(t, 'euro text, yen text, dinar text', { schema: amounts })
  await Item.create({ euro: '5', yen: '1200.00', dinar: '-0.5' })
  await Item.create({ euro: '1.7990', yen: '0.25', dinar: '1' })
  assert.deepEqual(shown(await get('/items/1')), ['€5.00', '¥1,200', '-KWD 0.500'])
  assert.deepEqual(shown(await get('/items/2')), ['€1.799', '¥0.25', 'KWD 1.000'])
})

test('a form that is sent back as it came changes no amount', async (t) => {
  const { app, Item, get } = await itemsApp(t, 'name text, price text', { schema })
  await Item.create({ price: '1.799' })
  await Item.create({ price: '5' })
  for (const id of [1, 2]) {
    const { values } = pageForm(app, await get(`/items/${id}/edit`, 'de'))
    assert.equal((await app.inject(form(`/items/${id}`, values, german))).statusCode, 303)
  }
  assert.deepEqual(
    (await Item.all()).map(({ price }) => price),
    ['1.799', '5'],
  )
})

test("only the field's own currency may stand beside an amount, in any schema library", async () => {
  const meta = { format: 'decimal', currency: 'USD' }
  const schemas = [
    z.object({ price: z.string().meta(meta).nullable() }),
    v.object({ price: v.pipe(v.string(), v.metadata(meta)) }),
    type({ price: type('string').configure(meta) }),
  ]
  for (const each of schemas) {
    const read = async (price) => {
      const { value, errors } = await parseForm(each, { price })
      return value?.price ?? errors.price[0].code
    }
    assert.deepEqual(await Promise.all(['$1,200.50', '-$3', '7 USD', '€7', '1$2', '$', '$$1'].map(read)), [
      '1200.50',
      '-3',
      '7',
      'not_a_number',
      'not_a_number',
      'not_a_number',
      'not_a_number',
    ])
  }
})

test('a stored text that is no amount is shown as it is', async (t) => {
  const { Item, get } = await itemsApp(t, 'name text, price text', {
    schema,
    beforeSave: () => ({ name: 'Tea' }),
    afterLoad: () => ({ price: '<on request>' }),
  })
  await Item.create({ price: '1' })
  assert.match(text(await get('/items/1'), 'dl'), /<on request>/)
})

test('a currency that is no code stops the boot', async (t) => {
  await assert.rejects(itemsApp(t, 'price text', { schema: z.object({ price: inCurrency('Euro') }) }), {
    code: 'FST_MAGIC_INVALID_FIELD_TYPE',
    message: /"price" of the model "items".*'Euro' must be a code/,
  })
})
