import assert from 'node:assert/strict'
import { get as httpGet } from 'node:http'
import { json } from 'node:stream/consumers'
import { test } from 'node:test'
import Fastify from 'fastify'
import magicResource, { defineRoutes, type RouteMapper } from 'magic-resource'
import { buildApp, form, listen } from '../../support/app.js'
import { echoApp, echoControllers } from './echo-app.js'

const posts = ({ resources, root }: RouteMapper) => {
  root('pages#home')
  resources('posts')
}
const show = (id) => ['posts::crud#show', { id }]

for (const server of [
  {},
  { routerOptions: { ignoreTrailingSlash: true } },
  { routerOptions: { ignoreDuplicateSlashes: true } },
]) {
  for (const prefix of ['', '/', '/app']) {
    test(`a final slash changes nothing, with ${JSON.stringify({ prefix, ...server })}`, async (t) => {
      const { visit, path } = await echoApp(t, posts, { server, options: { prefix } })
      const base = prefix.replace(/\/$/, '')
      assert.equal(path('root'), prefix || '/')
      assert.deepEqual(await visit(path('root')), ['pages::crud#home', {}])
      assert.deepEqual(await visit(`${base}/`), ['pages::crud#home', {}])
      assert.deepEqual(await visit(`${base}/posts/`), ['posts::crud#index', {}])
      assert.deepEqual(await visit(`${base}/posts.json/`), ['posts::crud#index', { format: 'json' }])
      assert.deepEqual(await visit(`${base}/posts/new/`), ['posts::crud#new', {}])
      assert.deepEqual(await visit(`${base}/posts/1/?a=b`), show('1'))
      assert.deepEqual(await visit(`${base}/posts/1/edit/`), ['posts::crud#edit', { id: '1' }])
    })
  }
}

for (const when of ['before', 'after']) {
  test(`the app's own routes work beside ours when they are registered ${when}`, async (t) => {
    const own = ['/posts/feed', '/posts/:slug/stats', '/posts.rss', '/posts/', '/:page/about', '/*']
    const { visit } = await echoApp(
      t,
      ({ scope, resources, root }) =>
        scope('(:locale)', { locale: /en|de/ }, () => {
          root('pages#home')
          resources('posts')
        }),
      { [when]: (app) => void own.map((url) => app.get(url, () => [url])) },
    )
    assert.deepEqual(await visit('/posts/feed'), ['/posts/feed'])
    assert.deepEqual(await visit('/posts/1/stats'), ['/posts/:slug/stats'])
    assert.deepEqual(await visit('/posts.rss'), ['/posts.rss'])
    assert.deepEqual(await visit('/de/about'), ['/:page/about'])
    assert.deepEqual(await visit('/robots.txt'), ['/*'])
    assert.deepEqual(await visit('/assets/posts'), ['/*'])
    assert.deepEqual(await visit('/posts/1'), show('1'))
    assert.deepEqual(await visit('/de'), ['pages::crud#home', { locale: 'de' }])
    assert.deepEqual(await visit('/de/posts.json'), ['posts::crud#index', { locale: 'de', format: 'json' }])
  })
}

test("the same verb and URL in the app and in the routes file is Fastify's usual error", (t) =>
  assert.rejects(echoApp(t, posts, { before: (app) => void app.get('/posts/:slug', () => '') }), {
    code: 'FST_ERR_DUPLICATED_ROUTE',
  }))

test('an app that was first with POST on the URL of a record keeps it, and is warned', async (t) => {
  const { app, visit } = await echoApp(t, posts, {
    before: (app) => void app.post('/posts/:id', () => ['own']),
  })
  assert.deepEqual(await visit({ method: 'POST', url: '/posts/1' }), ['own'])
  assert.deepEqual(await visit({ method: 'DELETE', url: '/posts/1' }), ['posts::crud#destroy', { id: '1' }])
  assert.match(app.logs[0]?.msg ?? '', /POST \/posts\/:id, so forms cannot send/)
})

test("the routes are Fastify's own: onRoute sees them, and preHandler hooks see their params", async (t) => {
  const urls: string[] = []
  const seen: unknown[] = []
  const { app, visit } = await echoApp(t, ({ resources }) => resources('posts', { tab: 'main' }), {
    before(app) {
      app.addHook('onRoute', ({ url }) => void urls.push(url))
      app.addHook('preHandler', async ({ params }) => void seen.push(params))
    },
  })
  await visit('/posts/a%20b.json')
  assert.deepEqual(seen, [{ id: 'a b', format: 'json', tab: 'main' }])
  for (const url of ['/posts', '/posts/new', '/posts/:id', '/posts/:id/edit'])
    assert.ok(urls.includes(url), url)
  assert.equal(app.hasRoute({ method: 'DELETE', url: '/posts/:id' }), true)
  assert.equal(app.findRoute({ method: 'GET', url: '/elsewhere' }), null)
})

test("a request that fits no route gets the app's own 404", async (t) => {
  const { app } = await echoApp(t, posts, {
    before: (app) => void app.setNotFoundHandler((_request, reply) => reply.code(404).send('mine')),
  })
  for (const request of ['/nothing', '/posts/1.2.3', '/posts//edit', form('/posts/1')]) {
    assert.equal((await app.inject(request)).body, 'mine')
  }
})

test('_method counts only as a string in the body of a POST', async (t) => {
  const { visit } = await echoApp(t, posts)
  const action = async (request) => (await visit(request))[0]?.split('#')[1]
  assert.equal(await action(form('/posts/1', { _method: 'delete' })), 'destroy')
  assert.equal(await action(form('/posts/new.json', { _method: 'PATCH' })), 'update')
  assert.equal(await action({ method: 'POST', url: '/posts/1', payload: { _method: 'put' } }), 'update')
  assert.equal(await action('/posts/1?_method=delete'), 'show')
  assert.equal(await action({ ...form('/posts/1', { _method: 'delete' }), method: 'PUT' }), 'update')
  assert.equal(await action(form('/posts', { _method: 'get' })), 'create')
  assert.equal(await action(form('/posts', { '_method[]': 'delete' })), 'create')
  assert.equal(await visit(form('/posts/1?_method=delete')), 404)
  assert.equal(await visit(form('/posts', { _method: 'delete' })), 404)
})

test('HEAD goes to a route of its own, or else to the one for GET', async (t) => {
  const { app } = await echoApp(t, ({ get, match }) => {
    get('a', 'b', { to: 'pages#get' })
    match('b', { to: 'pages#headers', via: 'head' })
  })
  const a = await app.inject({ method: 'HEAD', url: '/a' })
  const b = await app.inject({ method: 'HEAD', url: '/b' })
  assert.deepEqual([a.body, a.headers['content-length']], ['', `${'["pages::crud#get",{}]'.length}`])
  assert.equal(b.headers['content-length'], `${'["pages::crud#headers",{}]'.length}`)
})

test("via: 'all' answers every usual verb", async (t) => {
  const { app } = await echoApp(t, ({ match }) => match('a', { to: 'pages#a', via: 'all' }))
  for (const method of ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS'] as const) {
    assert.equal((await app.inject({ method, url: '/a' })).statusCode, 200, method)
  }
})

test('a param longer than maxParamLength gets 414, and a glob has no such limit', async (t) => {
  const draw = ({ resources, get }: RouteMapper) => {
    resources('posts')
    get('files/*path/:name', { to: 'files#show' })
  }
  const long = 'x'.repeat(101)
  const { visit } = await echoApp(t, draw)
  assert.equal(await visit(`/posts/${long}`), 414)
  assert.equal(await visit(`/files/a/${long}`), 414)
  assert.deepEqual(await visit(`/files/${long}/a`), ['files::crud#show', { path: long, name: 'a' }])

  const roomy = await echoApp(t, draw, { server: { routerOptions: { maxParamLength: 200 } } })
  assert.deepEqual(await roomy.visit(`/posts/${long}`), show(long))
})

test("the router's options for case and semicolons hold", async (t) => {
  const routerOptions = { caseSensitive: false, useSemicolonDelimiter: true }
  const { visit, path } = await echoApp(t, posts, { server: { routerOptions } })
  assert.deepEqual(await visit('/POSTS/Abc/Edit'), ['posts::crud#edit', { id: 'Abc' }])
  assert.deepEqual(await visit('/posts/1;session=2'), show('1'))
  for (const id of ['NEW', 'a;b']) assert.deepEqual(await visit(path('post', { id })), show(id))
})

test('repeated slashes reach only a glob, unless the server ignores them', async (t) => {
  const draw = ({ get }: RouteMapper) => {
    get('a/admin', { to: 'pages#admin' })
    get(':a/:b/:c', { to: 'pages#deep' })
    get('files/*path', { to: 'files#show' })
  }
  const { visit } = await echoApp(t, draw)
  assert.equal(await visit('/a//admin'), 404)
  assert.deepEqual(await visit('/files//x'), ['files::crud#show', { path: 'x' }])
  const lenient = await echoApp(t, draw, { server: { routerOptions: { ignoreDuplicateSlashes: true } } })
  assert.deepEqual(await lenient.visit('/a//admin'), ['pages::crud#admin', {}])
})

test('a request may name the whole URL', async (t) => {
  const origin = await listen((await echoApp(t, posts)).app)
  const body = new Promise((resolve) =>
    httpGet(origin, { path: `${origin}/posts/1` }, (it) => resolve(json(it))),
  )
  assert.deepEqual(await body, show('1'))
})

test("a path may hold any text, also what Fastify's router reads as its own syntax", async (t) => {
  const texts = ['café/日本', 'a b', '100%', 'a:', 'a*', 'a;b', 'why?']
  const { visit, path, table } = await echoApp(t, ({ get }) => {
    for (const [index, text] of texts.entries())
      get(`${text}/:id`, { to: 'pages#show', as: `p${index}`, text })
  })
  assert.equal(table[0], 'p0 GET /caf%C3%A9/%E6%97%A5%E6%9C%AC/:id(.:format) pages::crud#show')
  assert.equal((await visit('/caf%c3%a9/%e6%97%a5%e6%9c%ac/1'))[0], 'pages::crud#show')
  for (const [index, text] of texts.entries()) {
    assert.deepEqual(await visit(path(`p${index}`, { id: 1 })), ['pages::crud#show', { text, id: '1' }])
  }
})

async function enclosed(t, prefix, draw, options = {}) {
  const app = Fastify()
  t.after(() => app.close())
  const controllers = echoControllers(['pages::crud#home', 'posts::crud#show'])
  let path = (_name, _params) => ''
  await app.register(
    async (inner) => {
      await inner.register(magicResource, {
        root: import.meta.dirname,
        routes: defineRoutes(draw),
        controllers,
        ...options,
      })
      path = (name, params) => inner.magicResource.path(name, params)
    },
    { prefix },
  )
  return async (name, params) => [path(name, params), (await app.inject(path(name, params))).json()[1]]
}

const homeAndPost = ({ root, resources }: RouteMapper) => {
  root('pages#home')
  resources('posts', { only: 'show' })
}

test("an enclosing plugin's prefix is part of every path, with its params", async (t) => {
  const follow = await enclosed(t, '/:tenant', homeAndPost, { prefix: '/app' })
  assert.deepEqual(await follow('root', { tenant: 'acme.com' }), ['/acme.com/app', { tenant: 'acme.com' }])
  assert.deepEqual(await follow('post', { tenant: 'a', id: 1 }), ['/a/app/posts/1', { tenant: 'a', id: '1' }])
})

test('a prefix may end in a slash, or give its param a RegExp', async (t) => {
  assert.deepEqual(await (await enclosed(t, '/app/', homeAndPost))('root', {}), ['/app/', {}])
  assert.deepEqual(await (await enclosed(t, '/app/', homeAndPost))('post', { id: 1 }), [
    '/app/posts/1',
    { id: '1' },
  ])
  assert.deepEqual(await (await enclosed(t, '/:n(^\\d+$)', homeAndPost))('root', { n: 7 }), [
    '/7',
    { n: '7' },
  ])
})

test('an optional scope works right after the prefix', async (t) => {
  const follow = await enclosed(t, '/app', (m: RouteMapper) => m.scope('(:locale)', () => homeAndPost(m)))
  assert.deepEqual(await follow('root', {}), ['/app', {}])
  assert.deepEqual(await follow('root', { locale: 'de' }), ['/app/de', { locale: 'de' }])
  assert.deepEqual(await follow('root', { format: 'json' }), ['/app.json', { format: 'json' }])
})

test("the router's options hold where some are beside routerOptions", async (t) => {
  const server = { maxParamLength: 200, ignoreTrailingSlash: true, routerOptions: { caseSensitive: false } }
  const { visit } = await echoApp(t, posts, { server })
  const long = 'x'.repeat(101)
  assert.deepEqual(await visit(`/POSTS/${long}/`), show(long))
})

test("HEAD has the page's headers and no body, unless the server exposes no HEAD routes", async (t) => {
  const options = {
    routes: defineRoutes(({ resources }) => resources('posts', { only: 'index' })),
    controllers: { 'posts::crud': { index: () => 'posts' } },
  }
  const { headers, body } = await (await buildApp(t, options)).inject({ method: 'HEAD', url: '/posts' })
  assert.deepEqual([headers['content-length'], body], ['5', ''])
  const closed = await buildApp(t, options, { server: { exposeHeadRoutes: false } })
  assert.equal((await closed.inject({ method: 'HEAD', url: '/posts' })).statusCode, 404)
})
