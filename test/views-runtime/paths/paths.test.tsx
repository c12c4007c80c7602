import assert from 'node:assert/strict'
import { test } from 'node:test'
import fc from 'fast-check'
import { defineRoutes, R } from 'magic-resource'
import { agency, Property, User, Viewing } from '../../support/agency.js'
import { elements } from '../../support/html.js'

test("a record's param is its toParam(), or else the field named like the param", async (t) => {
  const routes = defineRoutes(({ resources }) => {
    resources('users')
    resources('properties', { param: 'slug' })
  })
  const { run } = await agency(t, { routes })
  const paths = await run('/users', ({ r }) => [
    r(new User({ id: 0 })).pathTo('users#show'),
    r(new User({ id: 1, toParam: () => '1-ann' })).pathTo('users#show'),
    r(new Property({ id: 1, slug: 'loft' })).pathTo('properties#edit'),
  ])
  assert.deepEqual(paths, ['/users/0', '/users/1-ann', '/properties/loft/edit'])
})

test("a parent's param comes from what is given, then the record, then the request", async (t) => {
  const { run } = await agency(t)
  const paths = await run('/properties/9/viewings', ({ r }) => {
    const show = (values, params?) => r(new Viewing({ id: 1, ...values })).pathTo('viewings#show', params)
    return [
      show({ property_id: 2 }, { property_id: new Property({ id: 5 }) }),
      show({ property_id: 2 }),
      show({ propertyId: 3 }),
      show({ property: { id: 4 } }),
      show({}),
    ]
  })
  assert.deepEqual(
    paths,
    [5, 2, 3, 4, 9].map((id) => `/properties/${id}/viewings/1`),
  )
})

test("the request's own record is the parent of a nested path", async (t) => {
  const { run } = await agency(t)
  assert.equal(
    await run('/properties/7', ({ r }) => r('viewings').pathTo('viewings#new')),
    '/properties/7/viewings/new',
  )
  assert.equal(
    await run('/properties/7/viewings/1', ({ r }) => r('properties').pathTo('properties#show')),
    '/properties/7',
  )
})

test('in a list, the record of the row is the parent', async (t) => {
  const views = { 'properties/_row': () => <R.LinkTo of="viewings" to="viewings#index" /> }
  const { html } = await agency(t, { views })
  const page = await html('/properties/1', () => (
    <R.RenderCollection of={[new Property({ id: 2 }), new Property({ id: 3 })]} view="properties/row" />
  ))
  assert.deepEqual(
    elements(page, 'a').map(({ href }) => href),
    ['/properties/2/viewings', '/properties/3/viewings'],
  )
})

test("one record's id is never taken for another's", async (t) => {
  const { run } = await agency(t)
  const expected = { code: 'FST_MAGIC_MISSING_PATH_PARAM', message: /needs :id/ }
  await assert.rejects(
    run('/properties/1', ({ r }) => r('users').pathTo('users#show')),
    expected,
  )
  await assert.rejects(
    run('/properties/1', ({ r }) => r(new Property()).pathTo('properties#show')),
    expected,
  )
})

test('other params become the query, and anchor the fragment', async (t) => {
  const { run } = await agency(t)
  const params = { page: 2, q: { title_cont: 'a&b' }, tags: ['x'], none: null, anchor: 'top row' }
  assert.equal(
    await run('/homes?old=1', ({ r }) => r.pathTo('index', params)),
    '/homes?page=2&q%5Btitle_cont%5D=a%26b&tags%5B%5D=x#top%20row',
  )
})

test("the request's locale is kept, its format is not, and null drops a param", async (t) => {
  const routes = defineRoutes(({ scope, resources }) =>
    scope('(:locale)', { locale: /en|de/ }, () => resources('users')),
  )
  const { run } = await agency(t, { routes })
  const paths = await run('/de/users/1.json', ({ r }) => [
    r.pathTo('edit'),
    r(new User({ id: 2, locale: 'fr' })).pathTo('users#show'),
    r.pathTo('index', { locale: null }),
  ])
  assert.deepEqual(paths, ['/de/users/1/edit', '/de/users/2', '/users'])
})

test('of several routes: one that can be filled, uses most given params, is nearest, comes first', async (t) => {
  const routes = defineRoutes(({ resources }) => {
    resources('viewings', { only: 'index' })
    resources('properties', () => resources('viewings', { only: 'index' }))
    resources('users', () => resources('viewings', { only: 'index' }))
  })
  const { run } = await agency(t, { routes })
  const index = (params?) => (request) => request.r('viewings').pathTo('viewings#index', params)
  assert.equal(await run('/users', index()), '/viewings')
  assert.equal(await run('/users', index({ user_id: 3 })), '/users/3/viewings')
  assert.equal(await run('/users/4/viewings', index()), '/users/4/viewings')
  assert.equal(await run('/users/4/viewings', index({ property_id: 5 })), '/properties/5/viewings')
})

test('paths, URLs and named paths have the prefix', async (t) => {
  const { run } = await agency(t, { prefix: '/app', hosts: ['example.com'] })
  const request = { url: '/app/users/1', headers: { host: 'example.com:8080' } }
  assert.deepEqual(
    await run(request, ({ r }) => [r.pathTo('edit'), r.urlTo('index'), r.path('home', { id: 2 })]),
    ['/app/users/1/edit', 'http://example.com:8080/app/users', '/app/homes/2'],
  )
})

test('a redirect is percent-encoded once, with 302 after GET and 303 otherwise', async (t) => {
  const { respond } = await agency(t)
  const action = ({ r }) => r(new User({ id: '日本 100%' })).redirectTo('users#show')
  const [get, post] = [
    await respond('/users', action),
    await respond({ method: 'POST', url: '/users' }, action),
  ]
  assert.deepEqual([get.statusCode, post.statusCode], [302, 303])
  assert.equal(post.headers.location, '/users/%E6%97%A5%E6%9C%AC%20100%25')
})

test('a path never leaves the site, whatever a param holds', async (t) => {
  const routes = defineRoutes(({ get, scope }) => {
    get('users', { to: 'users#index' })
    scope('(:locale)', () => get('u/:id', { to: 'users#show' }))
    get(':id', { to: 'users#edit', id: /.+/ })
    get('*rest', { to: 'users#new' })
  })
  const { run } = await agency(t, { routes })
  const piece = fc.constantFrom(...'/\\.:@?#\t\n\r %', '..', 'evil.test', 'https:', '%2f')
  const value = fc.array(piece, { maxLength: 6 }).map((all) => all.join(''))
  await run('/users', ({ r }) => {
    const property = fc.property(
      fc.constantFrom('show', 'edit', 'new'),
      value,
      value,
      (action, first, second) => {
        let path: string
        try {
          path = r.pathTo(action, { id: first, rest: first, locale: second, anchor: second })
        } catch (error) {
          return void assert.equal(error.code, 'FST_MAGIC_INVALID_PATH_PARAM')
        }
        assert.match(path, /^\/(?![/\\])[!-~]*$/)
        assert.equal(new URL(path, 'https://own.test').host, 'own.test')
      },
    )
    fc.assert(property, { seed: 2, numRuns: 2000 })
  })
})

test('a record in place of the params is an error, and never a query of its columns', async (t) => {
  const { run, html } = await agency(t)
  const user = new User({ id: 2, digest: 'secret' })
  const refused = { code: 'FST_MAGIC_INVALID_PARAMS' }
  await assert.rejects(
    run('/users/1', ({ r }) => r.pathTo('show', user)),
    refused,
  )
  await assert.rejects(
    run('/users/1', ({ r }) => r.pathTo('show', 2)),
    refused,
  )
  await assert.rejects(
    run('/users/1', ({ r }) => r.path('user', user)),
    refused,
  )
  await assert.rejects(
    html('/users/1', () => <R.LinkTo to="show" params={user} />),
    refused,
  )
  assert.equal(await run('/users/1?a=b', ({ r, query }) => r.pathTo('index', query)), '/users?a=b')
  assert.equal(await run('/users/1', ({ r, params }) => r.pathTo('edit', params)), '/users/1/edit')
})

test('a URL or a route name in place of an action is told where it belongs', async (t) => {
  const { run } = await agency(t)
  await assert.rejects(
    run('/users', ({ r }) => r.pathTo('https://example.com')),
    /belongs in a plain <a>/,
  )
  await assert.rejects(
    run('/users', ({ r }) => r.pathTo('new_user')),
    /Write r\.path\('new_user'\)/,
  )
})

test('the methods of r work apart from it', async (t) => {
  const { respond } = await agency(t)
  const { headers } = await respond('/users/1', ({ r: { redirectTo, t: text } }) =>
    redirectTo('edit', { label: text('button_edit') }),
  )
  assert.equal(headers.location, '/users/1/edit?label=Edit')
})
