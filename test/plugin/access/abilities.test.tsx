import assert from 'node:assert/strict'
import { test } from 'node:test'
import { AbilityBuilder, createMongoAbility } from '@casl/ability'
import { caslAbility, R } from 'magic-resource'
import { agency, Property } from '../../support/agency.js'
import { elements } from '../../support/html.js'

const own = new Property({ id: 1, owner_id: 7 })
const foreign = new Property({ id: 2, owner_id: 8 })

function casl() {
  const { can, cannot, build } = new AbilityBuilder(createMongoAbility)
  can(['index', 'show'], 'properties::search')
  can('manage', 'properties::crud', { owner_id: 7 })
  cannot('destroy', 'properties', { published: true })
  return build()
}

test('the ability is asked once a request, with the record or the resource name, and the context', async (t) => {
  const asked: unknown[] = []
  const authorize = async () => asked.push('built') && { can: (...question) => asked.push(question) > 0 }
  const { run } = await agency(t, { authorize })
  await run('/homes/1', ({ r }) => {
    r.resource = own
    return [r.can('::crud#edit'), r.can('index')]
  })
  assert.deepEqual(asked, [
    'built',
    ['show', 'properties', 'search', 'properties'],
    ['show', own, 'search', 'properties'],
    ['edit', own, 'crud', 'properties'],
    ['index', 'properties', 'search', 'properties'],
  ])
})

test('r.authorize answers 403 for this action or a named one', async (t) => {
  const { respond } = await agency(t, { authorize: () => caslAbility(casl()) })
  const status = async (url, record, pattern?) => {
    const action = ({ r }) => Object.assign(r, { resource: record }).authorize(pattern) ?? 'ok'
    return (await respond(url, action)).statusCode
  }
  assert.deepEqual([await status('/properties/1', own), await status('/properties/2', foreign)], [200, 403])
  assert.deepEqual(
    [await status('/homes/2', foreign), await status('/homes/2', foreign, '::crud#edit')],
    [200, 403],
  )
})

test("CASL's conditions hold for class instances and plain rows, and its last rule decides", async (t) => {
  const { run } = await agency(t, { authorize: () => caslAbility(casl()) })
  const records = [own, foreign, { id: 3, owner_id: 7 }, { id: 4, owner_id: 7, published: true }]
  const answers = await run('/homes', ({ r }) => [
    ...records.map((record) => r(record).can('properties#destroy')),
    r('properties').can('properties#index'),
    r('users').can('users#index'),
  ])
  assert.deepEqual(answers, [true, false, true, false, true, false])
})

test('links to forbidden actions are left out', async (t) => {
  const views = { 'properties/_row': () => [<R.LinkTo to="edit" />, <R.LinkTo to="::search#show" />] }
  const { html } = await agency(t, { views, authorize: () => caslAbility(casl()) })
  const page = await html('/homes', () => <R.RenderCollection of={[own, foreign]} view="properties/row" />)
  assert.deepEqual(
    elements(page, 'a').map(({ href }) => href),
    ['/properties/1/edit', '/homes/1', '/homes/2'],
  )
})

test('without the option anything that has a route is allowed, and r.authorize is an error', async (t) => {
  const { run } = await agency(t)
  assert.deepEqual(await run('/homes/1', ({ r }) => [r.can('show'), r.can('edit')]), [true, false])
  await assert.rejects(
    run('/homes/1', ({ r }) => r.authorize()),
    { code: 'FST_MAGIC_NO_ABILITY' },
  )
})

test("what is no ability, CASL's own included, is an error that says what to return", async (t) => {
  for (const [authorize, message] of [
    [() => true, /can\(action/],
    [casl, /caslAbility/],
  ] as const) {
    const { run } = await agency(t, { authorize })
    await assert.rejects(
      run('/homes', () => {}),
      { code: 'FST_MAGIC_INVALID_ABILITY', message },
    )
  }
})

test('an ability that answers with a promise allows nothing', async (t) => {
  const { run } = await agency(t, { authorize: () => ({ can: async () => false }) })
  await assert.rejects(
    run('/homes', ({ r }) => r.authorize()),
    { code: 'FST_MAGIC_INVALID_ABILITY' },
  )
})
