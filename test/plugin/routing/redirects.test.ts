import assert from 'node:assert/strict'
import { test } from 'node:test'
import { redirect } from 'magic-resource'
import { echoApp } from './echo-app.js'

async function follow(t, from, to, url, options = {}) {
  const { app } = await echoApp(t, ({ get }) => get(from, { to }), { options })
  const { statusCode, headers } = await app.inject(url)
  return `${statusCode} ${headers.location}`
}

test('a redirect puts the params into its path, encoded once', async (t) => {
  const to = redirect('/posts/%{id}')
  assert.equal(await follow(t, 'old/:id', to, '/old/1?a=b'), '301 /posts/1')
  assert.equal(await follow(t, 'old/:id', to, '/old/%E6%97%A5%2520v1%2E2'), '301 /posts/%E6%97%A5%2520v1%2E2')
  assert.equal(await follow(t, 'old/:id', redirect('/café/:id'), '/old/1'), '301 /caf%C3%A9/1')
  assert.equal(await follow(t, 'old/*rest', redirect('/new/%{rest}'), '/old/a/b'), '301 /new/a/b')
})

test('a param stays one value in the query and the host of a redirect', async (t) => {
  assert.equal(await follow(t, ':q', redirect('/find?q=%{q}'), '/a&b=c'), '301 /find?q=a%26b%3Dc')
  assert.equal(
    await follow(t, ':team', redirect('https://%{team}.example.com:8080/'), '/a%2F@b'),
    '301 https://a%2F%40b.example.com:8080/',
  )
})

test('a function gives the location, and the status is an option', async (t) => {
  const to = redirect(async ({ id }, request) => `/${request.method}/${id}/%20é`, { status: 302 })
  assert.equal(await follow(t, ':id', to, '/1'), '302 /GET/1/%20%C3%A9')
  assert.equal(
    await follow(
      t,
      'a',
      redirect(() => 'https://example.com/'),
      '/a',
    ),
    '301 https://example.com/',
  )
  assert.equal(
    await follow(
      t,
      'a',
      redirect(() => undefined as never),
      '/a',
    ),
    '500 undefined',
  )
})

test('a location without a leading slash starts at the prefix', async (t) => {
  assert.equal(await follow(t, 'a/b', redirect('posts'), '/app/a/b', { prefix: '/app' }), '301 /app/posts')
  assert.equal(await follow(t, 'a/b', redirect('/posts'), '/app/a/b', { prefix: '/app' }), '301 /posts')
})

test('a missing optional param does not turn the next one into a host', async (t) => {
  assert.equal(await follow(t, 'go/:b(/:a)', redirect('/%{a}/%{b}'), '/go/evil'), '301 /evil')
})
