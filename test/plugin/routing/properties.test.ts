import assert from 'node:assert/strict'
import { test } from 'node:test'
import fc from 'fast-check'
import { redirect } from 'magic-resource'
import { echoApp } from './echo-app.js'

const seeded = (numRuns) => ({ seed: 20261221, numRuns })
const joined = (pieces: fc.Arbitrary<string>, minLength, maxLength) =>
  fc.array(pieces, { minLength, maxLength }).map((list) => list.join(''))

const awkward = fc.constantFrom(
  ...'new edit json page- x . .. / // \\ - % %2F ? # ; : @ 1 日本 evil.test https:'.split(' '),
  ' ',
  '\n',
  '\t',
)
const values = fc.oneof(joined(awkward, 1, 4), fc.string({ unit: 'binary', minLength: 1, maxLength: 12 }))
const carriable = values.filter((value) => value !== '.' && value !== '..')

/** What a browser would ask for. */
function asBrowser(path) {
  const url = new URL(path, 'https://site.test/here/')
  assert.equal(url.origin, 'https://site.test', path)
  return url.pathname
}

test('any string as a param leads back to the same action with the same value', async (t) => {
  const { path, visit } = await echoApp(t, ({ resources, get, scope }) => {
    get('posts/page-:number', { to: 'posts#index' })
    resources('posts', () => resources('comments'))
    scope('s/(:locale)', () => resources('tags'))
    get('v/:a-:b', { to: 'pages#version', as: 'version' })
    get('size/:a(x):b', { to: 'pages#size', as: 'size', a: /\d+/ })
    get('two/*a/x/*b', { to: 'files#two', as: 'two' })
    get('raw/*a', { to: 'files#raw', as: 'raw', format: false })
    get('*a', { to: 'files#show', as: 'file' })
  })
  await fc.assert(
    fc.asyncProperty(carriable, carriable, async (a, b) => {
      const rows: [string, string, object][] = [
        ['post', 'posts::crud#show', { id: a }],
        ['post', 'posts::crud#show', { id: a, format: b }],
        ['post_comment', 'comments::crud#show', { post_id: a, id: b }],
        ['edit_tag', 'tags::crud#edit', { locale: a, id: b }],
        ['version', 'pages::crud#version', { a, b }],
        ['size', 'pages::crud#size', { a: '12', b }],
        ['two', 'files::crud#two', { a, b }],
        ['raw', 'files::crud#raw', { a }],
        ['file', 'files::crud#show', { a }],
      ]
      for (const [name, target, params] of rows) {
        assert.deepEqual(await visit(asBrowser(path(name, params))), [target, params])
      }
    }),
    seeded(150),
  )
})

test('any path in a routes file gives a route or our error, and any URL an answer', async (t) => {
  const syntax = fc.constantFrom(
    ...'/ / / ( ) (/:a) (:b) (.:c) :a :b :c *d *e . - x é % : * ? # \\ |'.split(' '),
  )
  const given = fc.dictionary(fc.constantFrom('a', 'b', 'c', 'd', 'e', 'format'), values)
  await fc.assert(
    fc.asyncProperty(joined(syntax, 0, 7), given, joined(awkward, 0, 8), async (pattern, params, url) => {
      const booted = await echoApp(t, ({ get }) => get(pattern, { to: 'pages#show', as: 'page' })).catch(
        (error) => {
          assert.equal(error.code, 'FST_MAGIC_INVALID_ROUTE', error)
        },
      )
      if (!booted) return
      assert.ok((await booted.app.inject(`/x${url}`)).statusCode < 500)
      let path: string
      try {
        path = booted.path('page', params)
      } catch (error) {
        return assert.equal(Object(error).code, 'FST_MAGIC_INVALID_PATH_PARAM', error as Error)
      }
      assert.equal((await booted.visit(asBrowser(path)))[0], 'pages::crud#show', path)
    }),
    seeded(120),
  )
})

test('a redirect never leaves the site, whatever a param holds', async (t) => {
  const targets = [redirect('/%{a}'), redirect('%{a}'), redirect('/%{b}/%{a}'), redirect(({ a }) => `/${a}`)]
  const { app, path } = await echoApp(t, ({ get }) => {
    for (const [index, to] of targets.entries()) get(`r${index}(/b/:b)/*a`, { to, as: `r${index}` })
  })
  await fc.assert(
    fc.asyncProperty(carriable, async (a) => {
      for (const index of targets.keys()) {
        const { statusCode, headers } = await app.inject(path(`r${index}`, { a }))
        assert.equal(statusCode, 301)
        assert.match(`${headers.location}`, /^\/(?!\/)[!-[\]-~]*$/)
        asBrowser(headers.location)
      }
    }),
    seeded(150),
  )
})

test('several globs or params in a row do not hang on a long path that nearly fits', async (t) => {
  const { visit } = await echoApp(t, ({ get }) => {
    get('a/*a/*b/*c/*d/*e/end', { to: 'pages#a' })
    get('b/*a/:b-:c-:d-:e/end', { to: 'pages#b' })
    get('c/:a/:b/:c/:d/end', { to: 'pages#c', a: /.+/, b: /.+/, c: /.+?/, d: /.+/ })
  })
  assert.equal(await visit(`/a/${'x/'.repeat(7000)}x`), 404)
  assert.equal(await visit(`/b/x/${'-'.repeat(14000)}`), 404)
  assert.equal(await visit(`/c/${'x/'.repeat(2000)}x`), 404)
})
