import assert from 'node:assert/strict'
import { test } from 'node:test'
import type { RouteMapper } from 'magic-resource'
import { echoApp } from './echo-app.js'

const draw = ({ resources, get }: RouteMapper) => {
  resources('posts', () => get('検索', { on: 'collection', action: 'search' }))
  resources('words', { id: /[a-z]+/ })
  resources('hosts', { id: /[^/]+/ })
  resources('videos', { param: 'slug' }, () => resources('notes'))
  get('files/*path', { to: 'files#show', as: 'file' })
  get('v/:major-:minor', { to: 'pages#version', as: 'version' })
  get('log(/:year(/:month))', { to: 'pages#log', as: 'log', year: 2020, month: 1 })
  get('days(/:month(/:day))', { to: 'pages#days', as: 'days' })
  get('either(/:a)(/:b)', { to: 'pages#either', as: 'either' })
}

test('a param is encoded only as far as it takes to lead back', async (t) => {
  const { path, visit } = await echoApp(t, draw)
  const rows: [string, object, string][] = [
    ['post', { id: 'a-b' }, '/posts/a-b'],
    ['post', { id: 'v1.2' }, '/posts/v1%2E2'],
    ['post', { id: '100% a/b' }, '/posts/100%25%20a%2Fb'],
    ['post', { id: '日本' }, '/posts/%E6%97%A5%E6%9C%AC'],
    ['post', { id: 'new' }, '/posts/%6Eew'],
    ['post', { id: 'new', format: 'json' }, '/posts/%6Eew.json'],
    ['edit_post', { id: 'new' }, '/posts/new/edit'],
    ['word', { id: 'new' }, '/words/%6Eew'],
    ['host', { id: 'me@example.com' }, '/hosts/me@example.com'],
    ['host', { id: 'new.json' }, '/hosts/new%2Ejson'],
    ['file', { path: 'v1.2/read me' }, '/files/v1.2/read%20me'],
    ['file', { path: 'a/b.pdf' }, '/files/a/b%2Epdf'],
    ['file', { path: 'a/../b' }, '/files/a%2F%2E%2E%2Fb'],
    ['version', { major: '1-a', minor: '2' }, '/v/1-a-2'],
    ['version', { major: '1', minor: '2-b' }, '/v/1-2%2Db'],
  ]
  for (const [name, params, expected] of rows) {
    assert.equal(path(name, params), expected)
    assert.deepEqual((await visit(expected))[1], params)
  }
})

test('a value that cannot lead back is an error that says why', async (t) => {
  const { path } = await echoApp(t, draw)
  const rows: [string, object, RegExp][] = [
    ['post', {}, /\/posts\/:id\(\.:format\) of "post": give a value for "id"/],
    ['post', { id: null }, /give a value for "id"/],
    ['post', { id: '' }, /"id" is "", which no URL can carry/],
    ['post', { id: '.' }, /no URL can carry/],
    ['file', { path: '..' }, /no URL can carry/],
    ['post', { id: '\ud800' }, /no URL can carry/],
    ['word', { id: 'a1' }, /"id" is "a1", but must match \/\[a-z\]\+\//],
    ['post', { id: '検索' }, /would lead to another route/],
    ['either', { b: 1 }, /to other values/],
  ]
  for (const [name, params, message] of rows) {
    assert.throws(() => path(name, params), { code: 'FST_MAGIC_INVALID_PATH_PARAM', message })
  }
  assert.throws(() => path('edit_psot'), { code: 'FST_MAGIC_UNKNOWN_ROUTE_NAME', message: /"edit_post"/ })
})

test('optional params are left out where they repeat their default and nothing needs them', async (t) => {
  const { path } = await echoApp(t, draw)
  assert.equal(path('log', { year: 2020 }), '/log')
  assert.equal(path('log', { year: 2021 }), '/log/2021')
  assert.equal(path('log', { month: 2 }), '/log/2020/2')
  assert.equal(path('days', { day: 2 }), '/days')
})

test('a record gives the field that the param is named for, and a list fills a glob', async (t) => {
  const { path } = await echoApp(t, draw)
  assert.equal(
    path('video_note', { video_slug: { id: 1, slug: 'cats' }, id: { id: 0 } }),
    '/videos/cats/notes/0',
  )
  assert.equal(path('file', { path: ['a', 1] }), '/files/a/1')
})

test('the other params become the query and the fragment, as Rails writes them', async (t) => {
  const { path } = await echoApp(t, draw)
  class Owner {
    id = 7
  }
  const rows: [object, string][] = [
    [{ b: 'x y&z', a: 0, c: false }, '?a=0&b=x+y%26z&c=false'],
    [{ a: null, b: undefined, c: [], d: {}, e: '' }, '?e='],
    [{ q: { z: 1, tags: ['b', 'a'] } }, '?q%5Btags%5D%5B%5D=b&q%5Btags%5D%5B%5D=a&q%5Bz%5D=1'],
    [{ rows: [{ z: 1, a: 2 }] }, '?rows%5B%5D%5Bz%5D=1&rows%5B%5D%5Ba%5D=2'],
    [{ q: Object.assign(Object.create(Object.create(null)), { a: 1 }) }, '?q%5Ba%5D=1'],
    [{ owner: new Owner(), tag: { toParam: () => 'é' } }, '?owner=7&tag=%C3%A9'],
    [{ at: new Date(0) }, '?at=1970-01-01T00%3A00%3A00.000Z'],
    [{ "it's": '\ud800' }, '?it%27s=%EF%BF%BD'],
    [{ page: 2, anchor: 'a b/c#d' }, '?page=2#a%20b/c%23d'],
  ]
  for (const [params, expected] of rows) assert.equal(path('posts', params), `/posts${expected}`)
})
