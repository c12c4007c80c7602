import assert from 'node:assert/strict'
import { test } from 'node:test'
import { createInflector } from '../../../views-runtime/words/inflector.js'
import { drawTable, echoApp } from './echo-app.js'

test('words inflect as in Rails, wherever Rails has the English word', () => {
  const { plural, singular } = createInflector()
  const pairs = `analysis/analyses chairman/chairmen taxi/taxis zombie/zombies axis/axes slice/slices blouse/blouses
    spokesman/spokesmen saleswoman/saleswomen man/men human/humans specimen/specimens tax/taxes mouse/mice
    diagnosis/diagnoses database/databases salesperson/salespeople move/moves status/statuses news/news
    criterion/criteria risk_analysis/risk_analyses`
  for (const [one = '', many = ''] of pairs.split(/\s+/).map((pair) => pair.split('/'))) {
    assert.deepEqual([plural(one), plural(many), singular(many), singular(one)], [many, many, one, one])
  }
})

test("a boolean under any other key is a default, unless the key is a slip for an option's", async (t) => {
  const { visit } = await echoApp(t, ({ get }) => get('staff', { to: 'a#b', staff: true }))
  assert.deepEqual(await visit('/staff'), ['a::crud#b', { staff: 'true' }])
  assert.throws(() => drawTable(({ resources }) => resources('a', { shalow: true })), /Did you mean/)
})

test('a resource leads where its "to" says', async (t) => {
  const { table } = await echoApp(t, (m) => m.resources('members', { only: 'index', to: 'teams#people' }))
  assert.deepEqual(table, ['members GET /members(.:format) teams::crud#people'])
})

test('the constraint on the param of a resource without routes holds for those in it', async (t) => {
  const { visit } = await echoApp(t, ({ resources }) =>
    resources('shops', { param: 'slug', only: [], constraints: { slug: /[a-z.]+/ } }, () =>
      resources('items'),
    ),
  )
  assert.deepEqual(await visit('/shops/a.b/items'), ['items::crud#index', { shop_slug: 'a.b' }])
  assert.equal(await visit('/shops/1/items'), 404)
})

test('an empty "as" leaves the noun out of the names', () => {
  const { routes } = drawTable((m) => m.namespace('my', () => m.resources('notes', { as: '' })))
  assert.deepEqual(
    routes.flatMap(({ name }) => name ?? []),
    ['my__index', 'new_my', 'edit_my', 'my'],
  )
})

test("Ruby's syntax in a RegExp gets one warning, and JavaScript's none", async (t) => {
  const warnings = async (id: RegExp) => (await echoApp(t, (m) => m.resources('posts', { id }))).app.logs
  for (const source of ['\\h+', '[[:alnum:]]+', '\\p{L}+', 'a{,3}']) {
    const [first, ...more] = await warnings(new RegExp(source))
    assert.match(first?.msg ?? '', /^In resources\('posts'.*what it means in Ruby/)
    assert.deepEqual(more, [])
  }
  for (const id of [/\\h/, /\p{L}+/u, /[\w:]+/]) assert.deepEqual(await warnings(id), [])
})

test('an option of Fastify\'s among the others gets a warning that points to "fastify"', async (t) => {
  const { app } = await echoApp(t, ({ post }) => post('a', { to: 'a#b', bodyLimit: 10 }))
  assert.match(app.logs[0]?.msg ?? '', /"bodyLimit" here is only the default of a param.*under "fastify"/)
})
