import assert from 'node:assert/strict'
import { test } from 'node:test'
import { setImmediate } from 'node:timers/promises'
import fastifyCookie from '@fastify/cookie'
import fastifyCsrf from '@fastify/csrf-protection'
import fastifyHelmet from '@fastify/helmet'
import fastifyRateLimit from '@fastify/rate-limit'
import { defineController, defineRoutes, resourceController } from 'magic-resource'
import { servers } from '../../../plugin/requests/server.js'
import { passesHooksOf } from '../../../plugin/routing/mount-routes.js'
import { buildApp, form } from '../../support/app.js'
import { openSqlite } from '../../support/databases.js'
import { library } from '../models/library.js'

async function ticketsApp(t, { fastify = {}, destroy = {}, ...setup } = {}) {
  const done: string[] = []
  const note = (request) => {
    done.push(`${request.method} ${request.url}`)
    return { body: request.body, params: request.params }
  }
  const routes = defineRoutes(({ resources, post, delete: remove }) => {
    resources('tickets', { only: ['index', 'update'], fastify }, () => {
      post('bulk', { on: 'collection' })
      remove('', { on: 'member', action: 'destroy', ...destroy })
    })
  })
  const controller = defineController({
    index: (_request, reply) => ({ token: reply.generateCsrf() }),
    update: note,
    destroy: note,
    async bulk(request, reply) {
      const { routes } = servers.get(request.server.magicResource).app.table
      const route = routes.find(({ action }) => action === 'destroy')
      for (const id of request.body.ids)
        if (!(await passesHooksOf(route, { id }, request, reply))) return reply
      return note(request)
    },
  })
  const app = await buildApp(t, { routes, controllers: { 'tickets::crud': controller } }, setup)
  const status = async (request) => (await app.inject(request)).statusCode
  return { app, done, status }
}

const bulk = (ids, headers = {}) => ({ method: 'POST', url: '/tickets/bulk', payload: { ids }, headers })
const button = (id, headers = {}) => form(`/tickets/${id}`, { _method: 'delete' }, headers)

const placements = {
  'added before the plugin': (phase, hook) => ({ before: (app) => void app.addHook(phase, hook) }),
  'added after the plugin': (phase, hook) => ({ after: (app) => void app.addHook(phase, hook) }),
  'in the options of a resource': (phase, hook) => ({ fastify: { [phase]: hook } }),
  'in the options of the route': (phase, hook) => ({ destroy: { fastify: { [phase]: hook } } }),
  'attached by onRoute': (phase, hook) => ({
    before: (app) => void app.addHook('onRoute', (route) => void Object.assign(route, { [phase]: hook })),
  }),
}

for (const [where, place] of Object.entries(placements)) {
  test(`a guard against DELETE ${where} refuses the verb, the button and a bulk delete`, async (t) => {
    for (const phase of ['onRequest', 'preParsing', 'preValidation', 'preHandler']) {
      const guard = async ({ method }, reply) => {
        if (method === 'DELETE') return reply.code(403).send()
      }
      const { status, done } = await ticketsApp(t, place(phase, guard))
      for (const request of [{ method: 'DELETE', url: '/tickets/1' }, button(1), bulk(['1'])])
        assert.equal(await status(request), 403, phase)
      assert.equal(await status(form('/tickets/1', { _method: 'put' })), 200)
      assert.deepEqual(done, ['PUT /tickets/1'])
    }
  })
}

const readings = {
  url: ({ method, url }) => method === 'DELETE' && url === '/tickets/2',
  originalUrl: ({ method, originalUrl }) => method === 'DELETE' && originalUrl === '/tickets/2',
  raw: ({ raw }) => raw.method === 'DELETE' && raw.url === '/tickets/2',
  routeOptions: ({ routeOptions: { url, config }, params }) =>
    url === '/tickets/:id' && config.isRisky && params.id === '2',
  r: ({ r, params }) => r.action === 'destroy' && params.id === '2',
}

for (const [name, refuses] of Object.entries(readings)) {
  test(`a guard that reads request.${name} is asked about each record`, async (t) => {
    const { status, done } = await ticketsApp(t, {
      destroy: { fastify: { config: { isRisky: true } } },
      before: (app) =>
        void app.addHook('onRequest', (request, _reply, next) =>
          next(refuses(request) ? Object.assign(new Error('No'), { statusCode: 403 }) : undefined),
        ),
    })
    assert.deepEqual([await status(button(2)), await status(bulk(['1', '2', '3']))], [403, 403])
    assert.deepEqual([await status(button(1)), await status(bulk(['1', '3']))], [200, 200])
    assert.deepEqual(done, ['DELETE /tickets/1', 'POST /tickets/bulk'])
  })
}

test('an onRequest guard against PATCH and PUT holds for forms', async (t) => {
  const guard = async ({ method }, reply) => ['PATCH', 'PUT'].includes(method) && reply.code(403).send()
  const { status } = await ticketsApp(t, placements['added before the plugin']('onRequest', guard))
  for (const _method of ['patch', 'PUT']) assert.equal(await status(form('/tickets/1', { _method })), 403)
  assert.equal(await status({ method: 'POST', url: '/tickets/1', payload: { _method: 'patch' } }), 403)
})

test('a guard that replies without calling done ends the request, even while onSend is slow', async (t) => {
  const { status, done } = await ticketsApp(t, {
    before(app) {
      app.addHook('onSend', () => setImmediate())
      app.addHook('onRequest', ({ method }, reply, next) => {
        if (method === 'DELETE') reply.code(403).send()
        else next()
      })
    },
  })
  assert.deepEqual([await status(button(1)), await status(bulk(['1'])), done], [403, 403, []])
})

test('the constraints of the destroy route hold for a bulk delete', async (t) => {
  const { status } = await ticketsApp(t, { destroy: { constraints: ({ params }) => params.id !== '2' } })
  assert.deepEqual([await status(bulk(['1'])), await status(bulk(['1', '2']))], [200, 404])
})

test('for further records, the hooks run from the first one that reads the URL or the params', async (t) => {
  const runs = { session: 0, guard: 0 }
  const { status } = await ticketsApp(t, {
    before(app) {
      app.addHook('onRequest', async () => void runs.session++)
      app.addHook('preHandler', async (request) => {
        request.isLocked = request.params.id === '3'
      })
      app.addHook('preHandler', async ({ isLocked }, reply) => {
        runs.guard++
        if (isLocked) return reply.code(403).send()
      })
    },
  })
  assert.equal(await status(bulk(['1', '2', '3', '4'])), 403)
  assert.deepEqual(runs, { session: 2, guard: 4 })
})

test('a hook that converts the input converts it once', async (t) => {
  const convert = async ({ body, params }) => {
    body.ticket.cents *= 100
    params.id += '!'
  }
  const { app } = await ticketsApp(t, placements['added before the plugin']('preValidation', convert))
  const { body, params } = (
    await app.inject(form('/tickets/1', { _method: 'put', 'ticket[cents]': '2' }))
  ).json()
  assert.deepEqual([body.ticket, params], [{ cents: 200 }, { id: '1!' }])
})

test('rate limits count a request once, and cookies, CSRF tokens and helmet keep working', async (t) => {
  const { app } = await ticketsApp(t, {
    async before(app) {
      await app.register(fastifyCookie).register(fastifyCsrf).register(fastifyHelmet)
      await app.register(fastifyRateLimit, { max: 10 })
      app.addHook('onRequest', (request, reply, next) =>
        request.method === 'GET' ? next() : app.csrfProtection(request, reply, next),
      )
    },
  })
  const page = await app.inject('/tickets')
  const headers = { cookie: `_csrf=${page.cookies[0].value}`, 'csrf-token': page.json().token }
  const ids = Array.from({ length: 500 }, (_, id) => String(id))
  for (const [request, remaining] of [
    [bulk(ids, headers), '9'],
    [bulk(ids, headers), '8'],
    [button(1, headers), '7'],
  ]) {
    const answer = await app.inject({ ...request, remoteAddress: '127.0.0.2' })
    assert.deepEqual(
      [answer.statusCode, answer.headers['x-ratelimit-remaining'], answer.headers['x-content-type-options']],
      [200, remaining, 'nosniff'],
    )
  }
  assert.equal((await app.inject(button(1))).statusCode, 403)
})

test("a guard refuses a resource controller's Delete button and its bulk delete, and no row goes", async (t) => {
  const { Author } = await library(openSqlite(t))
  for (const name of ['Ada', 'Bo']) await Author.create({ name })
  const guard = async ({ method, params }, reply) =>
    method === 'DELETE' && params.id === '2' && reply.code(403).send()
  const app = await buildApp(
    t,
    {
      routes: defineRoutes(({ resources, post }) =>
        resources('authors', () => post('bulk', { on: 'collection' })),
      ),
      models: [Author],
      controllers: { 'authors::crud': resourceController(Author, { bulkActions: ['destroy'] }) },
    },
    placements['added after the plugin']('onRequest', guard),
  )
  const destroyAll = { method: 'POST', url: '/authors/bulk.json', payload: { do: 'destroy', all: true } }
  for (const request of [form('/authors/2', { _method: 'delete' }), destroyAll])
    assert.equal((await app.inject(request)).statusCode, 403)
  assert.equal((await Author.all()).length, 2)
})
