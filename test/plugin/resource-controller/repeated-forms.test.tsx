import assert from 'node:assert/strict'
import { test } from 'node:test'
import { defineRoutes, R } from 'magic-resource'
import { z } from 'zod'
import { buildApp } from '../../support/app.js'
import { databaseTest, openSqlite } from '../../support/databases.js'
import { elements } from '../../support/html.js'
import { openForm } from '../../support/page-form.js'
import { pageAfter } from '../../support/shop.js'
import { thingsApp } from '../../views-runtime/edits/things-app.js'

const role = { role: z.enum(['agent', 'admin']) }

databaseTest(
  'a form that is sent again makes one record, unless it says something else',
  async (database, t) => {
    const { app, run } = await thingsApp(database, t, 'role text', role)
    const page = await openForm(app, '/things/new')
    const send = (name = 'A') => page.submit({ 'thing[name]': name, 'thing[role]': 'agent' })
    const answers = [...(await Promise.all([send(), send()])), await send()]
    assert.deepEqual(
      answers.map(({ headers }) => headers.location),
      Array(3).fill('/things/1'),
    )
    assert.match(await pageAfter(app, answers[2]), /was created/)
    await send('B')
    assert.deepEqual(await run('select name from things order by id'), [{ name: 'A' }, { name: 'B' }])
  },
)

test('a form that has been saved can set a field back to what it first showed', async (t) => {
  const { insert, edit, Thing } = await thingsApp(openSqlite(t), t, 'role text', role)
  await insert({ role: "'agent'" })
  const page = await edit()
  await (await edit()).submit({ 'thing[name]': 'theirs' })
  for (const chosen of ['admin', 'agent', 'admin']) {
    await page.submit({ 'thing[role]': chosen })
    assert.deepEqual({ ...(await Thing.find(1)) }, { id: 1, name: 'theirs', role: chosen })
  }
  await (await edit()).submit({ 'thing[role]': 'agent' })
  await page.submit({ 'thing[role]': 'admin' })
  assert.equal((await Thing.find(1)).role, 'admin')
})

test('a save that changes nothing says so', async (t) => {
  const { app, insert, edit } = await thingsApp(openSqlite(t), t, 'role text', role)
  await insert({ role: "'agent'" })
  assert.match(await pageAfter(app, await (await edit()).submit()), /Nothing was changed/)
  assert.match(await pageAfter(app, await (await edit()).submit({ 'thing[name]': 'new' })), /was saved/)
})

test("a browser that opens the URL of a failed form is sent to the form's page", async (t) => {
  const page = () => null
  const app = await buildApp(
    t,
    {
      routes: defineRoutes(({ resource, resources }) => {
        resource('session', { only: ['new', 'create'] })
        resources('resets', { only: ['edit', 'update'] })
      }),
      controllers: { 'sessions::crud': { create: page }, 'resets::crud': { update: page } },
      views: { 'sessions/new': page, 'resets/edit': page },
    },
    { after: (app) => void app.setNotFoundHandler(app.magicResource.notFoundHandler) },
  )
  const open = (url) => app.inject({ url, headers: { accept: 'text/html' } })
  assert.equal((await open('/session?return_to=%2Fa')).headers.location, '/session/new?return_to=%2Fa')
  assert.equal((await open('/resets/abc')).headers.location, '/resets/abc/edit')
  assert.equal((await open('/resets')).statusCode, 404)
})

databaseTest('too many decimals, and only spaces in a required string, are errors', async (database, t) => {
  const shape = { price: z.string().meta({ format: 'decimal' }), cost: z.number() }
  const { Thing } = await thingsApp(database, t, 'price numeric(10,2), cost numeric(10,2)', shape)
  const errorsOf = async (values) =>
    Object.keys(
      (await Thing.save(Thing.build(), { name: 'A', price: '0.990', cost: 0.1 + 0.2, ...values })).errors ??
        {},
    )
  assert.deepEqual(await errorsOf({}), [])
  for (const values of [{ price: '0.999' }, { cost: 0.999 }, { name: ' \t\u00a0' }])
    assert.deepEqual(await errorsOf(values), Object.keys(values))
})

test('a readOnly field can be filled in a form with its own schema, or with disabled={false}', async (t) => {
  const Edit = () => [
    <R.FormFor to="update">
      {(f) => [<f.Input name="role" />, <f.Input name="role" disabled={false} />]}
    </R.FormFor>,
    <R.FormFor to="update" schema={z.object(role)}>
      {(f) => <f.Inputs />}
    </R.FormFor>,
  ]
  const settings = { model: { readOnly: ['role'] }, options: { views: { 'things/edit': Edit } } }
  const { app, insert } = await thingsApp(openSqlite(t), t, 'role text', role, settings)
  await insert({ role: "'agent'" })
  const controls = elements((await app.inject('/things/1/edit')).body, 'select')
  assert.deepEqual(
    controls.map((each) => 'disabled' in each),
    [true, false, false],
  )
})
