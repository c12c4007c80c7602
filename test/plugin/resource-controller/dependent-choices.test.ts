import assert from 'node:assert/strict'
import { test } from 'node:test'
import { defineModel, defineRoutes, resourceController } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { buildApp, form } from '../../support/app.js'
import { databaseTest, openSqlite } from '../../support/databases.js'
import { elements } from '../../support/html.js'
import { openForm, pageForm } from '../../support/page-form.js'
import { addCities, dependentSteps as steps, wholesaler } from '../pages/wholesaler/app.js'
import { json } from './library-app.js'

function options({ body }, name) {
  const select = body.split('<select').find((part) => part.split('>')[0].includes(`name="${name}"`))
  return elements(`<select${select.split('</select>')[0]}`, 'option').flatMap(({ text }) => text || [])
}

async function refused(app, ...request: Parameters<typeof json>) {
  const response = await app.inject(json(...request))
  return response.statusCode < 300 ? [] : Object.keys(response.json().errors)
}

databaseTest('a dependent choice is checked when either field changes', async (database, t) => {
  const app = await wholesaler(t, { database, steps })
  for (const values of [{ city_id: 3 }, { country: 'fr' }, { country: null }, { country: 'fr', city_id: 2 }])
    assert.deepEqual(await refused(app, 'PATCH', '/customers/1', values), ['city_id'])
  assert.deepEqual(await refused(app, 'POST', '/customers', { name: 'A', city_id: 1 }), ['city_id'])
  assert.deepEqual(await refused(app, 'POST', '/customers', { name: 'A', country: 'de', city_id: 1 }), [])
  for (const values of [{ city_id: 2 }, { country: 'fr', city_id: 4 }, { country: 'us', city_id: null }])
    assert.deepEqual(await refused(app, 'PATCH', '/customers/1', values), [])
})

test('a saved choice that no longer fits stays until one of the two is edited', async (t) => {
  const app = await wholesaler(t, { steps })
  await app.City.update(await app.City.find(1), { country: 'us' })
  assert.deepEqual(options(await app.inject('/customers/1/edit'), 'customer[city_id]'), ['Bonn', 'Berlin'])
  const saved = await (await openForm(app, '/customers/1/edit')).submit({ 'customer[name]': 'Other' })
  assert.deepEqual([saved.statusCode, (await app.Customer.find(1)).city_id], [303, 1])
})

test('a form that is refused or refreshed offers the choices for what was typed, and saves nothing', async (t) => {
  const app = await wholesaler(t, { steps })
  const edit = await openForm(app, '/customers/1/edit')
  for (const [more, status] of [
    [{}, 422],
    [{ 'customer[_refresh]': '1' }, 200],
  ] as const) {
    const page = await edit.submit({ 'customer[country]': 'fr', ...more })
    assert.deepEqual([page.statusCode, options(page, 'customer[city_id]')], [status, ['Lyon', 'Paris']])
    assert.equal((await app.Customer.find(1)).country, 'de')
  }
})

databaseTest(
  'each row has its own choices, which may depend on the record around it',
  async (database, t) => {
    const where = ({ kind, number }) => (number === 'closed' ? { id: 0 } : { kind })
    const app = await wholesaler(t, {
      database,
      steps: { orders: { collections: () => ({ product_id: { where } }) } },
    })
    const page = await app.inject('/orders/1/edit')
    assert.deepEqual(options(page, 'order[lines][0][product_id]'), ['Assam', 'Sencha'])
    assert.deepEqual(options(page, 'order[lines][1][product_id]'), ['Mocha Nord'])
    assert.deepEqual(await refused(app, 'PATCH', '/orders/1', { lines: [{ id: 2, kind: 'tea' }] }), [
      'lines.0.product_id',
    ])
    assert.deepEqual(await refused(app, 'PATCH', '/orders/1', { number: 'closed' }), ['lines.0.product_id'])
    assert.deepEqual(await refused(app, 'PATCH', '/orders/1', { number: 'A-2' }), [])
  },
)

test('the script is given only visible choices, and no say in a field that the form may not write', async (t) => {
  const cities = { scope: () => ({ name: { not_eq: 'Lyon' } }) }
  const ask = async (app, query) =>
    (await app.inject(`/customers/1/edit?_choices=city_id&${query}`)).json().map(({ label }) => label)
  const app = await wholesaler(t, { steps: { ...steps, cities } })
  assert.deepEqual(await ask(app, '_values[country]=fr'), ['Paris'])
  assert.deepEqual(await ask(app, '_values[country][not_eq]=fr'), [])
  const locked = await wholesaler(t, { steps: { customers: { ...steps.customers, permit: ['city_id'] } } })
  assert.deepEqual(await ask(locked, '_values[country]=fr'), ['Berlin', 'Bonn'])
  const without = await wholesaler(t, { steps: { customers: { ...steps.customers, permit: ['name'] } } })
  assert.equal((await without.inject('/customers/1/edit?_choices=city_id')).statusCode, 404)
})

test('without JavaScript, a picker looks a name up among the choices for what was typed', async (t) => {
  const app = await wholesaler(t, { steps })
  await addCities(app)
  const { id } = await app.City.create({ name: 'Paris', country: 'us' })
  const edit = await openForm(app, '/customers/1/edit')
  const wrong = await edit.submit({ 'customer[country]': 'us', 'customer[_find_city_id]': 'Lyon' })
  assert.equal(wrong.statusCode, 422)
  await pageForm(app, wrong.body).submit({ 'customer[_find_city_id]': 'Paris' })
  assert.equal((await app.Customer.find(1)).city_id, id)
})

test('a filter offers every visible record', async (t) => {
  const app = await wholesaler(t, { steps })
  assert.equal(options(await app.inject('/customers'), 'q[city_id_eq]').length, 4)
})

test('a where that reads a misspelt field fails, and says so', async (t) => {
  const collections = () => ({ city_id: { where: ({ contry }) => ({ country: contry }) } })
  const app = await wholesaler(t, { steps: { customers: { collections } } })
  assert.match((await app.inject('/customers/new')).json().message, /"contry".*"country"/)
})

test('the links of a many-to-many and the input of an action are checked too', async (t) => {
  const { db, createTables } = openSqlite(t)
  await createTables({
    tags: 'name text, kind text',
    posts: 'kind text, tag_id integer',
    taggings: 'post_id integer, tag_id integer',
  })
  const kind = z.string()
  const Tag = defineModel('tags', { schema: z.object({ name: kind, kind }), store: kyselyStore(db, 'tags') })
  const Tagging = defineModel('taggings', {
    schema: z.object({ post_id: z.int(), tag_id: z.int() }),
    store: kyselyStore(db, 'taggings'),
    belongsTo: { tag: () => Tag },
  })
  const Post = defineModel('posts', {
    schema: z.object({ kind, tag_ids: z.array(z.int()), tag_id: z.int().optional() }),
    store: kyselyStore(db, 'posts'),
    belongsTo: { tag: () => Tag },
    hasMany: { taggings: () => Tagging, tags: { model: () => Tag, through: 'taggings' } },
  })
  for (const name of ['a', 'b']) await Tag.create({ name, kind: name })
  await Post.create({ kind: 'a', tag_ids: [1] })
  const posts = resourceController(Post, {
    collections: () => ({
      tag_ids: { where: ({ kind }) => ({ kind }) },
      tag_id: { where: ({ kind }) => ({ kind }) },
    }),
    actions: { pin: { schema: z.object({ tag_id: z.int() }), run() {} } },
  })
  const app = await buildApp(t, {
    routes: defineRoutes(({ resources, action }) => resources('posts', () => action('pin'))),
    models: [Tag, Tagging, Post],
    controllers: { 'posts::crud': posts },
  })
  assert.deepEqual(options(await app.inject('/posts/1/pin'), 'post[tag_id]'), ['a'])
  assert.equal((await app.inject(form('/posts/1/pin', { 'post[tag_id]': '2' }))).statusCode, 422)
  assert.equal((await app.inject(form('/posts/1/pin', { 'post[tag_id]': '1' }))).statusCode, 303)
  for (const values of [{ kind: 'b' }, { tag_ids: [1, 2] }, { kind: 'b', tag_ids: [1, 2] }])
    assert.deepEqual(await refused(app, 'PATCH', '/posts/1', values), ['tag_ids'])
  assert.deepEqual(await refused(app, 'PATCH', '/posts/1', { kind: 'b', tag_ids: [2] }), [])
})
