import assert from 'node:assert/strict'
import { test } from 'node:test'
import { R } from 'magic-resource'
import { agency, Property, User } from '../../support/agency.js'

test('r tells where we are', async (t) => {
  const { run } = await agency(t)
  const where = ({ r }) => [r.resourceName, r.resourceContext, r.action, r.locale, r.isContext('search', 'x')]
  assert.deepEqual(await run('/homes/1', where), ['properties', 'search', 'show', 'en', true])
  assert.deepEqual(await run('/users', where), ['users', 'crud', 'index', 'en', false])
})

test('a subject is named after its class, its items, or itself', async (t) => {
  const { run } = await agency(t)
  class HTMLPage {}
  class Person {}
  class Row {
    static resourceName = 'users'
    id = 1
  }
  function* generated() {
    yield new User()
  }
  const cases = [
    [new User(), 'users'],
    [User, 'users'],
    [new HTMLPage(), 'html_pages'],
    [Person, 'people'],
    [new Row(), 'users'],
    [[new User()], 'users'],
    [new Set([new User()]), 'users'],
    [generated(), 'users'],
    ['viewings', 'viewings'],
    [{ id: 1 }, 'properties'],
    [[], 'properties'],
  ]
  const names = await run('/properties', ({ r }) => cases.map(([subject]) => r(subject).resourceName))
  assert.deepEqual(
    names,
    cases.map(([, name]) => name),
  )
})

test("a subclass also answers to its parents' names", async (t) => {
  const { run } = await agency(t)
  class Penthouse extends Property {}
  const paths = await run('/properties/1', ({ r }) => {
    r.resource = new Penthouse({ id: 1 })
    return [r.pathTo('edit'), r(new Penthouse({ id: 2 })).pathTo('properties#show')]
  })
  assert.deepEqual(paths, ['/properties/1/edit', '/properties/2'])
})

test('a plain object is whatever the pattern says', async (t) => {
  const { run } = await agency(t)
  const paths = await run('/homes', ({ r }) => [
    r({ id: 3 }).pathTo('users#show'),
    r([]).pathTo('users#index'),
  ])
  assert.deepEqual(paths, ['/users/3', '/users'])
})

test('a form builder stands for the record it edits', async (t) => {
  const { html } = await agency(t)
  const page = await html('/users', ({ r }) => (
    <R.FormFor of={new User({ id: 4 })} to="users#update">
      {(f) => <p>{r(f).pathTo('users#edit')}</p>}
    </R.FormFor>
  ))
  assert.match(page, /<p>\/users\/4\/edit<\/p>/)
})

test('an iterator is read once, and rendered whole', async (t) => {
  const { html } = await agency(t, { views: { 'users/_row': ({ resource }) => resource.id } })
  const page = await html('/users', ({ r }) => {
    r.resources = [new User({ id: 1 }), new User({ id: 2 })].values()
    return <R.RenderCollection view="row" />
  })
  assert.equal(page, '12')
})

for (const subject of [null, undefined, 7, Promise.resolve()]) {
  test(`${subject} as a subject is an error that names the pattern`, async (t) => {
    const { run, html } = await agency(t)
    const expected = { code: 'FST_MAGIC_INVALID_SUBJECT', message: /"users[#/]show"/ }
    await assert.rejects(
      run('/properties', ({ r }) => r(subject).pathTo('users#show')),
      expected,
    )
    await assert.rejects(
      html('/properties', () => <R.Render of={subject as never} view="users/show" />),
      expected,
    )
  })
}

test("on the app's plain routes only r(other) has a subject", async (t) => {
  const after = (app) => {
    app.get('/other', ({ r }) => r(new User({ id: 1 })).pathTo('users#edit'))
    app.get('/own', ({ r }) => r.pathTo('users#index'))
    app.get('/away', ({ r }) => r('users').redirectTo('users#index'))
  }
  const { app } = await agency(t, {}, { after })
  assert.equal((await app.inject('/other')).body, '/users/1/edit')
  assert.equal((await app.inject('/away')).headers.location, '/users')
  const { code, message } = (await app.inject('/own')).json()
  assert.equal(code, 'FST_MAGIC_NO_SUBJECT')
  assert.match(message, /r\('users'\)/)
})
