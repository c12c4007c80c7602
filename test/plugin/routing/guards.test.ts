import assert from 'node:assert/strict'
import { test } from 'node:test'
import cors from '@fastify/cors'
import fc from 'fast-check'
import type { RouteMapper } from 'magic-resource'
import { form } from '../../support/app.js'
import { echoApp } from './echo-app.js'

const posts = ({ resources }: RouteMapper) => resources('posts')
const refuse = async (_request, reply) => reply.code(403).send()
const hooked = (name, hook) => ({ before: (app) => void app.addHook(name, hook) })

for (const name of ['onRequest', 'preValidation', 'preHandler']) {
  test(`a ${name} guard on routeOptions.url holds for every spelling`, async (t) => {
    const guard = async (request, reply) => request.routeOptions.url === '/posts' && refuse(request, reply)
    const { visit } = await echoApp(t, posts, hooked(name, guard))
    for (const url of ['/posts', '/posts/', '/posts.json', '/posts.json/'])
      assert.equal(await visit(url), 403)
    assert.deepEqual(await visit('/posts/1'), ['posts::crud#show', { id: '1' }])
  })
}

for (const name of ['onRequest', 'preParsing', 'preValidation', 'preHandler', 'handler']) {
  test(`the ${name} that onRoute attaches holds for every spelling of that route, and no other`, async (t) => {
    const attach = (route) => {
      if (route.url === '/posts/new' || route.method === 'DELETE') route[name] = refuse
    }
    const { visit } = await echoApp(t, posts, hooked('onRoute', attach))
    for (const url of ['/posts/new', '/posts/new.html', '/posts/new/']) assert.equal(await visit(url), 403)
    assert.equal(await visit({ method: 'HEAD', url: '/posts/new' }), 403)
    assert.equal(await visit(form('/posts/1.json', { _method: 'delete' })), 403)
    assert.equal((await visit(form('/posts/new', { _method: 'put' })))[0], 'posts::crud#update')
    assert.equal((await visit('/posts/%6Eew'))[0], 'posts::crud#show')
  })
}

test('a preHandler guard on request.method holds for _method', async (t) => {
  const guard = async (request, reply) => request.method === 'DELETE' && refuse(request, reply)
  const { visit } = await echoApp(t, posts, hooked('preHandler', guard))
  assert.equal(await visit(form('/posts/1', { _method: 'delete' })), 403)
  assert.equal((await visit(form('/posts/1', { _method: 'patch' })))[0], 'posts::crud#update')
})

test('before the body is read, a POST has only the config that its possible routes share, and then the hook sees the rest', async (t) => {
  const seen: unknown[] = []
  const note = async ({ routeOptions: { config } }) => void seen.push([config.area, config.isPublic])
  const { visit } = await echoApp(
    t,
    (m) =>
      m.scope({ fastify: { config: { area: 'a' } } }, () => {
        m.post('session', { to: 'sessions#create', fastify: { config: { isPublic: true } } })
        m.delete('session', { to: 'sessions#destroy' })
      }),
    { before: (app) => void app.addHook('onRequest', note).addHook('preHandler', note) },
  )
  await visit(form('/session'))
  await visit(form('/session', { _method: 'delete' }))
  assert.deepEqual(seen, [
    ['a', undefined],
    ['a', true],
    ['a', true],
    ['a', undefined],
    ['a', undefined],
    ['a', undefined],
  ])
})

test('constraints that onRoute gives to all routes hold, and to only some stop the boot', async (t) => {
  const constrain = (only?: string) =>
    hooked('onRoute', (route) => {
      if (route.url === (only ?? route.url)) route.constraints = { host: 'a.example' }
    })
  const { visit } = await echoApp(t, posts, constrain())
  assert.equal(await visit('/posts/1.json'), 404)
  const [, params] = await visit({ url: '/posts/1.json', headers: { host: 'a.example' } })
  assert.deepEqual(params, { id: '1', format: 'json' })
  await assert.rejects(echoApp(t, posts, constrain('/posts')), /another URL could get past them/)
})

for (const when of ['before', 'after']) {
  test(`what a hook registered ${when} the plugin puts in query and params stays`, async (t) => {
    let query: unknown
    const setUp = (app) => {
      app.addHook('onRequest', async (request) => {
        request.query.tenant = 'ours'
        delete request.query.admin
        request.params.id = request.params.id.toLowerCase()
        request.params.shop = 'main'
      })
      app.addHook('preHandler', async (request) => {
        query = request.query
      })
    }
    const { visit } = await echoApp(t, posts, { [when]: setUp })
    for (const tenant of ['tenant=theirs', 'tenant[]=theirs', 'tenant[a]=b', 'tenant=a&tenant=b', '']) {
      const [, params] = await visit(`/posts/AB.json?${tenant}&admin=1&q[a]=1`)
      assert.deepEqual(params, { id: 'ab', format: 'json', shop: 'main' })
      assert.deepEqual(query, { tenant: 'ours', q: { a: '1' } })
    }
    assert.deepEqual((await visit(form('/posts/AB', { _method: 'delete' })))[1], { id: 'ab', shop: 'main' })
  })

  test(`a route for all paths and verbs works with @fastify/cors registered ${when}`, async (t) => {
    const { app, visit } = await echoApp(t, (m) => m.match('*path', { to: 'pages#any', via: 'all' }), {
      [when]: async (app) => void (await app.register(cors)),
    })
    assert.deepEqual(await visit('/a/b'), ['pages::crud#any', { path: 'a/b' }])
    const headers = { origin: 'https://a.example', 'access-control-request-method': 'PUT' }
    assert.equal((await app.inject({ method: 'OPTIONS', url: '/a/b', headers })).statusCode, 204)
  })
}

test('a route for all paths and verbs takes OPTIONS at any depth', async (t) => {
  const { visit } = await echoApp(t, (m) => m.match('*path', { to: 'pages#any', via: 'all' }))
  for (const path of ['a', 'a/b/c'])
    assert.deepEqual(await visit({ method: 'OPTIONS', url: `/${path}` }), ['pages::crud#any', { path }])
})

const tangle = (m: RouteMapper) => {
  m.root('pages#home')
  m.get('posts/:id', { to: 'previews#show', constraints: (request) => request.url.includes('?') })
  m.scope('(:locale)', { locale: /en|de/ }, () =>
    m.resources('posts', () => {
      m.delete('', { on: 'collection', action: 'clear' })
      m.resources('comments', { only: ['index', 'destroy'] })
    }),
  )
  m.resource('profile')
  m.get('files/*path', { to: 'files#show' })
  m.get(':page', { to: 'pages#show' })
}

/** The verb and URL by which a guard knows each action. */
const guarded = {
  'pages#home': 'GET /',
  'previews#show': 'GET /posts/:id',
  'posts#clear': 'DELETE /posts',
  'comments#index': 'GET /posts/:post_id/comments',
  'comments#destroy': 'DELETE /posts/:post_id/comments/:id',
  'posts#index': 'GET /posts',
  'posts#create': 'POST /posts',
  'posts#new': 'GET /posts/new',
  'posts#edit': 'GET /posts/:id/edit',
  'posts#show': 'GET /posts/:id',
  'posts#update': 'PUT /posts/:id',
  'posts#destroy': 'DELETE /posts/:id',
  'profiles#new': 'GET /profile/new',
  'profiles#edit': 'GET /profile/edit',
  'profiles#show': 'GET /profile',
  'profiles#update': 'PUT /profile',
  'profiles#destroy': 'DELETE /profile',
  'profiles#create': 'POST /profile',
  'files#show': 'GET /files/*',
  'pages#show': 'GET /:page',
}

const respellings: ((url: string) => string)[] = [
  (url) => `${url}/`,
  (url) => `${url}.json`,
  (url) => `/de${url}`,
  (url) => `${url};a`,
  (url) => `${url}?a=b`,
  (url) => url.toUpperCase(),
  (url) => url.replace(/\/(?=[^/]*$)/, '//'),
  (url) => url.replace(/[a-z](?=[a-z]*$)/, (letter) => `%${letter.charCodeAt(0).toString(16)}`),
]

const lenient = {
  caseSensitive: false,
  ignoreTrailingSlash: true,
  ignoreDuplicateSlashes: true,
  useSemicolonDelimiter: true,
}

for (const routerOptions of [{}, lenient]) {
  test(`no spelling reaches an action past a guard on its route, with ${JSON.stringify(routerOptions)}`, async (t) => {
    let passed: string[] = []
    const { visit } = await echoApp(t, tangle, {
      server: { routerOptions },
      before(app) {
        app.addHook('onRoute', (route) => {
          const guard = async () => void passed.push(`${route.method} ${route.url}`)
          Object.assign(route, { onRequest: guard, preHandler: guard, config: { verb: route.method } })
        })
        app.addHook('preHandler', async ({ method, routeOptions: { url, config } }) => {
          passed.push(`${method} ${url}`, `${config.verb} ${config.url}`)
        })
      },
    })
    const reached = new Set<string>()
    const spellings = fc.array(fc.constantFrom(...respellings), { maxLength: 3 })
    const routes = fc.constantFrom(...Object.values(guarded))
    const property = fc.asyncProperty(routes, spellings, fc.boolean(), async (route, changes, isForm) => {
      const [method = '', path = ''] = route.split(' ')
      const url = changes.reduce((each, change) => change(each), path.replace(/:\w+|\*/g, 'x'))
      passed = []
      const answer = await visit(
        isForm && method !== 'GET' ? form(url, { _method: method }) : { method, url },
      )
      if (typeof answer === 'number') return assert.ok([400, 404].includes(answer), String(answer))
      const action = answer[0].replace('::crud', '')
      reached.add(action)
      // A route's onRequest hook that ran for a form's POST runs again for its verb.
      assert.ok(passed.length === 4 || (isForm && passed.length === 5))
      assert.deepEqual(new Set(passed), new Set([guarded[action]]))
    })
    await fc.assert(property, { seed: 14, numRuns: 1500 })
    assert.deepEqual([...reached].sort(), Object.keys(guarded).sort())
  })
}
