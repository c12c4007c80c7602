import assert from 'node:assert/strict'
import { Readable } from 'node:stream'
import { test } from 'node:test'
import rateLimit from '@fastify/rate-limit'
import { defineRoutes } from 'magic-resource'
import { buildApp, form, listen } from '../../support/app.js'
import { drawTable, echoApp } from './echo-app.js'

test('a rate limit on one action counts all its spellings, and no other action at its URL', async (t) => {
  const { app } = await echoApp(
    t,
    ({ resource }) => {
      resource('session', {
        only: 'create',
        fastify: { config: { rateLimit: { max: 2, timeWindow: '1 hour' } } },
      })
      resource('session', { only: ['show', 'destroy'] })
    },
    { before: async (app) => void (await app.register(rateLimit, { global: false })) },
  )
  const leave = form('/session', { _method: 'delete' })
  const statuses: number[] = []
  for (const request of [
    leave,
    form('/session'),
    form('/session.json'),
    form('/session/'),
    leave,
    '/session',
  ]) {
    statuses.push((await app.inject(request)).statusCode)
  }
  assert.deepEqual(statuses, [200, 200, 200, 429, 200, 200])
})

test('hooks add up from the outside in, and config is merged', async (t) => {
  const seen: unknown[] = []
  const outer = (_request, _reply, done) => {
    seen.push('outer')
    done()
  }
  const inner = async ({ routeOptions: { config } }) => void seen.push([config.a, config.b])
  const { visit } = await echoApp(t, (m) => {
    m.namespace('admin', { fastify: { preHandler: outer, config: { a: 1, b: 1 } } }, () =>
      m.resources('posts', { shallow: true, fastify: { preHandler: [inner], config: { b: 2 } } }, () =>
        m.resources('comments'),
      ),
    )
    m.resources('posts')
  })
  await visit('/posts')
  await visit('/admin/comments/1')
  assert.deepEqual(seen, ['outer', [1, 2]])
})

test("a route's bodyLimit may be below or above the server's, and leaves its neighbours alone", async (t) => {
  const { app } = await echoApp(
    t,
    ({ resource }) => {
      resource('note', { only: 'create', fastify: { bodyLimit: 30 } })
      resource('note', { only: 'update', fastify: { bodyLimit: 1000 } })
      resource('note', { only: 'destroy' })
    },
    { server: { bodyLimit: 100 } },
  )
  const origin = await listen(app)
  for (const [_method, limit] of [
    ['post', 30],
    ['put', 1000],
    ['delete', 100],
  ] as const) {
    for (const [size, status] of [
      [limit, 200],
      [limit + 1, 413],
    ] as const) {
      const request = form('/note.json', { _method, a: '' })
      const payload = request.payload.padEnd(size, 'x')
      assert.equal((await app.inject({ ...request, payload })).statusCode, status)
      const chunked = { ...request, body: Readable.from([Buffer.from(payload)]), duplex: 'half' }
      assert.equal((await fetch(`${origin}/note`, chunked as never)).status, status)
    }
  }
})

test('a schema checks and converts the request, and filters the answer', async (t) => {
  const schema = {
    params: { type: 'object', properties: { id: { type: 'integer' } } },
    body: { type: 'object', required: ['title'] },
    headers: { type: 'object', properties: { 'X-Count': { type: 'integer' } } },
    response: { '2xx': { type: 'object', properties: { id: {} } } },
  }
  const action = (request) => ({ id: request.params.id, secret: 'x' })
  const app = await buildApp(t, {
    routes: defineRoutes(({ resources }) => {
      resources('posts', { only: ['show', 'update'], fastify: { schema } })
      resources('posts', { only: 'destroy' })
    }),
    controllers: { 'posts::crud': { show: action, update: action, destroy: action } },
  })
  const answer = async (request) => (await app.inject(request)).json()
  assert.deepEqual(await answer('/posts/1.json'), { id: 1 })
  assert.deepEqual(await answer(form('/posts/1', { _method: 'put', title: 'a' })), { id: 1 })
  assert.deepEqual(await answer(form('/posts/a', { _method: 'delete' })), { id: 'a', secret: 'x' })
  assert.equal((await answer({ url: '/posts/1', headers: { 'x-count': 'a' } })).statusCode, 400)
  assert.deepEqual(await answer(form('/posts/1', { _method: 'put' })), {
    statusCode: 400,
    code: 'FST_ERR_VALIDATION',
    error: 'Bad Request',
    message: "body must have required property 'title'",
  })
})

test("a route's errorHandler, onSend and logLevel are its own", async (t) => {
  const fail = (request) => {
    request.log.info(request.url)
    throw Object.assign(new Error('no'), { statusCode: 400 })
  }
  const app = await buildApp(t, {
    routes: defineRoutes(({ get }) => {
      get('a/:id', {
        to: 'pages#fail',
        id: /\d+/,
        fastify: {
          logLevel: 'info',
          errorHandler: (_error, _request, reply) => reply.send('mine'),
          onSend: async (_request, _reply, payload) => `${payload}!`,
        },
      })
      get('a/:slug', { to: 'pages#fail' })
    }),
    controllers: { 'pages::crud': { fail } },
  })
  assert.equal((await app.inject('/a/1')).body, 'mine!')
  assert.equal((await app.inject('/a/b')).json().message, 'no')
  assert.deepEqual(
    app.logs.map(({ msg }) => msg).filter((msg) => msg.startsWith('/')),
    ['/a/1'],
  )
})

test('a misspelt or misplaced option stops the boot', () => {
  const draw = (options) => () => drawTable(({ resources }) => resources('posts', options))
  assert.throws(draw({ fastify: { prehandler() {} } }), /Did you mean "preHandler"/)
  assert.throws(draw({ fastify: true }), /must be an object with any of config/)
  assert.throws(draw({ preHandler() {} }), /Write \{ fastify: \{ preHandler/)
})
