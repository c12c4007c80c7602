import assert from 'node:assert/strict'
import { test } from 'node:test'
import cookie from '@fastify/cookie'
import formbody from '@fastify/formbody'
import fastifyMultipart from '@fastify/multipart'
import { form } from '../../support/app.js'
import { echoApp, multipart } from './echo-app.js'

async function bodyOf(app, request) {
  const response = await app.inject(request)
  assert.equal(response.statusCode, 200, response.body)
  return app.seen.at(-1).body
}

test('the same form gives the same values as urlencoded, multipart, JSON and query', async (t) => {
  const app = await echoApp(t)
  const pairs = [
    ['post[title]', 'Grüße & 100% "日本" a+b'],
    ['post[größe]', ''],
    ['post[tags][]', 'a'],
    ['post[tags][]', 'b'],
    ['post[rooms][0][name]', 'Hall'],
    ['post[rooms][1][name]', 'Bath'],
  ]
  const post = {
    title: pairs[0]?.[1],
    größe: '',
    tags: ['a', 'b'],
    rooms: [{ name: 'Hall' }, { name: 'Bath' }],
  }
  const flat = { ...Object.fromEntries(pairs), 'post[tags][]': ['a', 'b'] }

  assert.deepEqual(await bodyOf(app, form('/posts', pairs)), { post })
  assert.deepEqual(app.seen.at(-1)?.input, post)
  assert.deepEqual(await bodyOf(app, multipart('/posts', pairs)), { post })
  assert.deepEqual(await bodyOf(app, { method: 'POST', url: '/posts', payload: { post } }), { post })
  assert.deepEqual(await bodyOf(app, { method: 'POST', url: '/posts', payload: flat }), { post })
  await app.inject(`/posts?${new URLSearchParams(pairs)}`)
  assert.deepEqual(app.seen.at(-1)?.query, { post })
})

test('a repeated plain key keeps its last value in a body, and all of them in a query', async (t) => {
  const app = await echoApp(t)
  const pairs = [
    ['sold', '0'],
    ['sold', '1'],
  ]
  assert.deepEqual(await bodyOf(app, form('/posts', pairs)), { sold: '1' })
  assert.deepEqual(await bodyOf(app, multipart('/posts', pairs)), { sold: '1' })
  await app.inject('/posts?tag=a&tag=b&tag=c')
  assert.deepEqual(app.seen.at(-1)?.query, { tag: ['a', 'b', 'c'] })
})

test('long lists and rows with huge indexes arrive whole and in order', async (t) => {
  const app = await echoApp(t)
  const tags = Array.from({ length: 25 }, (_, index) => `tag ${index}`)
  const indexes = [...Array.from({ length: 299 }, (_, index) => index * 2), 1734700000000]
  const pairs = [
    ...tags.map((tag) => ['tags[]', tag]),
    ...indexes.map((index) => [`rooms[${index}][n]`, `${index}`]),
  ]
  const expected = { tags, rooms: indexes.map((index) => ({ n: `${index}` })) }
  assert.deepEqual(await bodyOf(app, form('/posts', pairs)), expected)
  assert.deepEqual(await bodyOf(app, multipart('/posts', pairs)), expected)
  assert.deepEqual(await bodyOf(app, form('/posts', 'a[10]=c&a[9]=b&a[0]=a')), { a: ['a', 'b', 'c'] })
})

test('10,000 fields and 16 levels are all parsed by default', async (t) => {
  const app = await echoApp(t)
  const pairs = Array.from({ length: 10_000 }, (_, index) => [`post[field_${index}]`, `${index}`])
  assert.equal(Object.keys((await bodyOf(app, form('/posts', pairs))).post).length, 10_000)
  const { post } = await bodyOf(app, multipart('/posts', pairs.slice(0, 1500)))
  assert.deepEqual(
    Object.values(post),
    pairs.slice(0, 1500).map(([, value]) => value),
  )

  const deep = Array.from({ length: 16 }).reduce((inner) => ({ a: inner }), 'x')
  assert.deepEqual(await bodyOf(app, form('/posts', [[`a${'[a]'.repeat(15)}`, 'x']])), deep)
})

test('rows without indexes start anew when a key comes again', async (t) => {
  const app = await echoApp(t)
  const body = await bodyOf(app, form('/posts', 'r[][n]=1&r[][t][]=a&r[][t][]=b&r[][n]=2'))
  assert.deepEqual(body, { r: [{ n: '1', t: ['a', 'b'] }, { n: '2' }] })
})

test('an empty value gives way to a group of its name, and odd brackets make a plain key', async (t) => {
  const app = await echoApp(t)
  const body = await bodyOf(app, form('/posts', 'a=&a[]=1&b[c]=2&b=&d[e=3&[f]=4&g[h]i=5'))
  assert.deepEqual(body, { a: ['1'], b: { c: '2' }, 'd[e': '3', '[f]': '4', 'g[h]i': '5' })
})

test('input that contradicts itself, is not UTF-8 or aims at a prototype gets 400', async (t) => {
  const app = await echoApp(t)
  for (const payload of ['a=1&a[b]=2', 'a[b]=2&a=1', 'a[]=1&a[b]=2', 'a=%FF', '%FF', 'a[__proto__][x]=1']) {
    assert.equal((await app.inject({ ...form('/posts'), payload })).statusCode, 400, payload)
    assert.equal((await app.inject(`/posts?${payload}`)).statusCode, 400, payload)
  }
  const latin1 = await app.inject({ ...form('/posts'), payload: Buffer.from('a=ü', 'latin1') })
  assert.equal(latin1.statusCode, 400)
  assert.deepEqual(app.seen, [])

  const body = await bodyOf(app, form('/posts', 'constructor[prototype][x]=1'))
  assert.deepEqual(body, { constructor: { prototype: { x: '1' } } })
  assert.equal('x' in {}, false)
})

test('_method counts only as one value in a POST', async (t) => {
  const app = await echoApp(t)
  assert.deepEqual((await app.inject('/posts/1?_method=delete')).json(), { action: 'show' })
  assert.deepEqual((await app.inject(form('/posts/1', { _method: 'delete' }))).json(), { action: 'destroy' })
  assert.ok([200, 400].includes((await app.inject(form('/posts', '_method[]=x'))).statusCode))
})

const neighbours = async (app) => {
  await app.register(formbody)
  await app.register(cookie)
  await app.register(fastifyMultipart, { attachFieldsToBody: 'keyValues' })
  app.post('/own', (request) => ({ body: request.body, query: request.query }))
}

for (const when of ['before', 'after']) {
  test(`with Fastify's own body plugins registered ${when} it, each side parses in its own way`, async (t) => {
    const app = await echoApp(t, {}, { [when]: neighbours })
    for (const request of [form, multipart]) {
      assert.deepEqual(await bodyOf(app, request('/posts', [['a[b]', '1']])), { a: { b: '1' } })
      const own = await app.inject(request('/own?c[d]=2', [['a[b]', '1']]))
      assert.deepEqual(own.json(), { body: { 'a[b]': '1' }, query: { 'c[d]': '2' } })
    }
  })
}

test("the app's own routes get no form parser from the plugin", async (t) => {
  const app = await echoApp(t, {}, { after: (app) => app.post('/own', () => 'ok') })
  assert.equal((await app.inject(form('/own', { a: '1' }))).statusCode, 415)
})

test('a field may be called then', async (t) => {
  const app = await echoApp(t)
  await app.inject(form('/posts', 'post[if]=rain&post[then]=stay&then=back'))
  assert.equal(JSON.stringify(app.seen[0]?.input), '{"if":"rain","then":"stay"}')
})
