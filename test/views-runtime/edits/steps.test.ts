import assert from 'node:assert/strict'
import { test } from 'node:test'
import { defineRoutes } from 'magic-resource'
import { z } from 'zod'
import { form } from '../../support/app.js'
import { databaseTest, openSqlite } from '../../support/databases.js'
import { thingsApp } from './things-app.js'

const toCents = ({ price, ...values }) => ({
  ...values,
  price: price === undefined ? undefined : Math.round(price * 100),
})

databaseTest('afterLoad shows euros for the cents that beforeSave writes', async (database, t) => {
  const model = { beforeSave: toCents, afterLoad: ({ price }) => ({ price: price / 100 }) }
  const { app, insert, edit, run } = await thingsApp(
    database,
    t,
    'price integer',
    { price: z.number() },
    { model },
  )
  await insert({ price: '1250' })
  assert.equal((await edit()).values['thing[price]'], '12.5')
  assert.equal((await app.inject('/things/1.json')).json().price, 12.5)
  await (await edit()).submit({ 'thing[name]': 'new' })
  assert.deepEqual(await run('select price from things'), [{ price: 1250 }])
  await (await edit()).submit({ 'thing[price]': '1250' })
  assert.deepEqual(await run('select price from things'), [{ price: 125000 }])
})

test('without afterLoad, a rename still does not convert the price again', async (t) => {
  const model = { beforeSave: toCents }
  const { insert, edit, run } = await thingsApp(
    openSqlite(t),
    t,
    'price integer',
    { price: z.number() },
    { model },
  )
  await insert({ price: '1250' })
  await (await edit()).submit({ 'thing[name]': 'new' })
  assert.deepEqual(await run('select name, price from things'), [{ name: 'new', price: 1250 }])
})

test('beforeSave reads untouched fields, and what it works out from an edit is written', async (t) => {
  const model = {
    beforeSave: (values) => ({
      ...values,
      slug: values.name.toLowerCase(),
      label: `${values.name} (${values.qty})`,
    }),
  }
  const shape = { qty: z.int(), slug: z.string() }
  const { insert, edit, run } = await thingsApp(
    openSqlite(t),
    t,
    'qty integer, slug text, label text',
    shape,
    { model },
  )
  await insert({ qty: '1', slug: "'by-hand'" })
  await (await edit()).submit({ 'thing[qty]': '2' })
  assert.deepEqual(await run('select slug, label from things'), [{ slug: 'by-hand', label: 'old (2)' }])
  await (await edit()).submit({ 'thing[name]': 'NEW' })
  assert.deepEqual(await run('select slug, label from things'), [{ slug: 'new', label: 'NEW (2)' }])
})

test('a value that an action has put into the record is saved when it comes back untouched', async (t) => {
  const controller = {
    edit({ r }) {
      r.resource.qty = 7
      return r.renderPage('edit')
    },
  }
  const { insert, edit, Thing } = await thingsApp(
    openSqlite(t),
    t,
    'qty integer',
    { qty: z.int() },
    { controller },
  )
  await insert({ qty: '1' })
  await (await edit()).submit()
  assert.equal((await Thing.find(1)).qty, 7)
})

databaseTest(
  'afterSave sees the saved record inside the transaction, and a throw undoes the save',
  async (database, t) => {
    const steps = []
    const controller = {
      async afterSave({ r }) {
        steps.push(`afterSave ${r.resource.id} ${r.resource.name}`)
        await Thing.create({ name: 'log' })
        if (r.resource.name === 'bad') throw new Error('No')
      },
      afterCommit: () => steps.push('afterCommit'),
    }
    const { app, edit, Thing } = await thingsApp(database, t, 'qty integer', {}, { controller })
    await app.inject(form('/things', { 'thing[name]': 'good' }))
    assert.equal((await (await edit()).submit({ 'thing[name]': 'bad' })).statusCode, 500)
    assert.deepEqual(steps, ['afterSave 1 good', 'afterCommit', 'afterSave 1 bad'])
    assert.deepEqual((await Thing.all()).map(String), ['good', 'log'])
  },
)

test("a route to an action with a step's name stops the boot, and says how to keep its URL", async (t) => {
  const start = (options, controller) => {
    const routes = defineRoutes(({ resources, get }) =>
      resources('things', () => get('csv', { on: 'collection', ...options })),
    )
    return thingsApp(openSqlite(t), t, 'qty integer', {}, { controller, options: { routes } })
  }
  await assert.rejects(start({}, { csv: () => 'Exported' }), /get\('csv', \{ action: 'other_name' \}\)/)
  const { app } = await start({ action: 'other_name' }, { other_name: () => 'Exported' })
  assert.equal((await app.inject('/things/csv')).body, 'Exported')
})

test('what the schema works out from an edit is written, and what it only tidies is not', async (t) => {
  const schema = z
    .object({ name: z.string(), slug: z.string(), note: z.string().trim(), qty: z.int().max(9) })
    .transform((values) => ({ ...values, slug: values.name.toLowerCase() }))
  const { insert, edit, run } = await thingsApp(openSqlite(t), t, 'slug text, note text, qty integer', schema)
  await insert({ slug: "'old'", note: "' a '", qty: '99' })
  await (await edit()).submit({ 'thing[name]': 'NEW' })
  assert.deepEqual(await run('select slug, note, qty from things'), [{ slug: 'new', note: ' a ', qty: 99 }])
})
