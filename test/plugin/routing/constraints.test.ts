import assert from 'node:assert/strict'
import { test } from 'node:test'
import type { RouteConstraints } from 'magic-resource'
import { echoApp } from './echo-app.js'

async function passing(t, constraints: RouteConstraints, server = {}) {
  const { visit } = await echoApp(
    t,
    ({ get }) => {
      get('a', { to: 'pages#special', constraints })
      get('a', { to: 'pages#ordinary' })
    },
    { server },
  )
  return async (request = {}) => (await visit({ url: '/a', ...request }))[0] === 'pages::crud#special'
}

const host = (name) => ({ headers: { host: name } })

const rows: [string, RouteConstraints, object, object][] = [
  ['an ip', { ip: '10.0.0.1' }, { remoteAddress: '10.0.0.1' }, { remoteAddress: '10.0.0.11' }],
  [
    'an ip on a socket of IPv6',
    { ip: /^10\./ },
    { remoteAddress: '::ffff:10.0.0.1' },
    { remoteAddress: '::1' },
  ],
  ['a host', { host: 'example.com' }, host('Example.com:3000'), host('example.com.evil.test')],
  ['a subdomain', { subdomain: 'api.eu' }, host('api.eu.example.com'), host('api.example.com')],
  ['a list of subdomains', { subdomain: ['', 'www'] }, host('10.0.0.1'), host('api.example.com')],
  ['a user agent', { userAgent: /iPhone/g }, { headers: { 'user-agent': 'An iPhone' } }, {}],
  ['a function', (request) => request.headers.beta === 'on', { headers: { beta: 'on' } }, {}],
  [
    'an object with matches',
    new (class Allowed {
      ips = ['10.0.0.1']
      matches(request) {
        return this.ips.includes(request.ip)
      }
    })(),
    { remoteAddress: '10.0.0.1' },
    {},
  ],
]

for (const [name, constraints, fitting, other] of rows) {
  test(`a request falls through to the next route unless it fits ${name}`, async (t) => {
    const passes = await passing(t, constraints)
    assert.deepEqual([await passes(fitting), await passes(fitting), await passes(other)], [true, true, false])
  })
}

test('forwarded headers count only with trustProxy', async (t) => {
  const headers = {
    'x-forwarded-for': '10.0.0.1',
    'x-forwarded-host': 'api.example.com',
    'x-forwarded-proto': 'https',
  }
  for (const constraints of [
    { ip: '10.0.0.1' },
    { subdomain: 'api' },
    { protocol: 'https' },
    { protocol: 'https://' },
  ]) {
    assert.equal(await (await passing(t, constraints, { trustProxy: true }))({ headers }), true)
    assert.equal(await (await passing(t, constraints))({ headers }), false)
  }
})

test('a function on a scope and another on a route in it must both hold', async (t) => {
  const { visit } = await echoApp(t, ({ constraints, get }) => {
    constraints(
      (request) => request.headers.a,
      () => get('x', { to: 'pages#x', constraints: (request) => request.headers.b }),
    )
  })
  assert.equal(await visit({ url: '/x', headers: { a: '1' } }), 404)
  assert.equal(await visit({ url: '/x', headers: { b: '1' } }), 404)
  assert.deepEqual(await visit({ url: '/x', headers: { a: '1', b: '1' } }), ['pages::crud#x', {}])
})

test('a function sees the params of the route that it guards', async (t) => {
  const { visit } = await echoApp(t, ({ get }) => {
    get(':city', { to: 'cities#show', constraints: ({ params }) => Object(params).city === 'Köln' })
    get(':slug', { to: 'pages#show' })
  })
  assert.deepEqual(await visit('/K%C3%B6ln'), ['cities::crud#show', { city: 'Köln' }])
  assert.deepEqual(await visit('/about'), ['pages::crud#show', { slug: 'about' }])
})

test('a constraint that throws or gives a promise lets nobody in', async (t) => {
  const { visit } = await echoApp(t, ({ get }) => {
    get('a', { to: 'pages#a', constraints: () => Promise.reject(new Error('later')) })
    get('b', { to: 'pages#b', constraints: () => assert.fail() })
  })
  assert.deepEqual([await visit('/a'), await visit('/b')], [500, 500])
})

test('a constraint on a param keeps its flags, groups and lookaheads, and sees decoded text', async (t) => {
  const { visit } = await echoApp(t, ({ get }) => {
    get('a/:code/:n', { to: 'pages#a', code: /(x|y)\1/i })
    get('b/:name', { to: 'pages#b', name: /[\p{L} ]+/u })
    get('c/:id', { to: 'pages#c', id: /[^/]+?(?=\.json|$)/ })
    get('d/:path/edit', { to: 'pages#d', constraints: { path: /.+/ } })
    get('e/:locale', { to: 'pages#e', constraints: { locale: ['en', 'en-GB'] } })
    get('f/:name', { to: 'pages#f', name: /(?!admin)\w+/ })
  })
  assert.deepEqual(await visit('/a/XX/1'), ['pages::crud#a', { code: 'XX', n: '1' }])
  assert.equal(await visit('/a/xy/1'), 404)
  assert.deepEqual(await visit('/b/Zo%C3%AB%20B'), ['pages::crud#b', { name: 'Zoë B' }])
  assert.deepEqual(await visit('/c/v1.2'), ['pages::crud#c', { id: 'v1.2' }])
  assert.deepEqual(await visit('/c/v1.2.json'), ['pages::crud#c', { id: 'v1.2', format: 'json' }])
  assert.deepEqual(await visit('/d/x/y/edit'), ['pages::crud#d', { path: 'x/y' }])
  assert.deepEqual(await visit('/e/en-GB'), ['pages::crud#e', { locale: 'en-GB' }])
  assert.equal(await visit('/f/%61dmin'), 404)
})
