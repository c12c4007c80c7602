import assert from 'node:assert/strict'
import { test } from 'node:test'
import { agency } from '../../support/agency.js'
import { text } from '../../support/html.js'

const browser = (url, headers = {}) => ({ url, headers: { accept: 'text/html,*/*;q=0.8', ...headers } })
const missing = ({ r }) => Object.assign(r, { resource: null })

function fail() {
  throw new Error('secret <b>')
}

test('a browser gets an error page in its language, and other clients get JSON', async (t) => {
  const { respond } = await agency(t)
  const page = await respond(browser('/users/1', { 'accept-language': 'de' }), missing)
  assert.deepEqual([page.statusCode, text(page.body, 'h1')], [404, 'Seite nicht gefunden'])
  const json = await respond('/users/1', missing)
  assert.deepEqual(
    [json.statusCode, json.json().code, json.headers.vary],
    [404, 'FST_MAGIC_NOT_FOUND', 'Accept'],
  )
})

test('the page shows what went wrong, as text, except in production', async (t) => {
  const { respond, app } = await agency(t)
  assert.match(text((await respond(browser('/users'), fail)).body), /secret <b>.*error-pages\.test/s)

  const { NODE_ENV = '' } = process.env
  process.env.NODE_ENV = 'production'
  t.after(() => Object.assign(process.env, { NODE_ENV }))
  const { statusCode, body } = await respond(browser('/users'), fail)
  assert.equal(statusCode, 500)
  assert.doesNotMatch(body, /secret|error-pages/)
  assert.equal(app.logs.filter(({ level, msg }) => level === 50 && msg === 'secret <b>').length, 2)
})

test('an app replaces the page for one status, one context or all', async (t) => {
  const views = {
    'layouts/application': ({ children }) => <main>{children}</main>,
    'errors/404': ({ status }) => `own ${status}`,
    'errors/search/404': () => 'no such home',
    'errors/default': ({ status, error }) => `default ${status} ${error.message}`,
  }
  const { respond } = await agency(t, { views })
  assert.equal((await respond(browser('/users/1'), missing)).body, '<main>own 404</main>')
  assert.equal((await respond(browser('/homes/1'), missing)).body, '<main>no such home</main>')
  assert.equal((await respond(browser('/users'), fail)).body, '<main>default 500 secret &lt;b></main>')
})

test('a view that throws gives a whole error page, even when the layout throws too, and the next request works', async (t) => {
  let isBroken = true
  const Broken = () => (isBroken ? fail() : 'fine')
  const views = {
    'layouts/application': ({ children }) => [children, <Broken />],
    'users/index': () => ['first half ', <Broken />],
  }
  const { respond } = await agency(t, { views })
  const { statusCode, body } = await respond(browser('/users'), () => {})
  assert.deepEqual([statusCode, text(body, 'h1')], [500, 'Something went wrong'])
  assert.doesNotMatch(body, /first half/)
  isBroken = false
  assert.equal((await respond(browser('/users'), () => {})).body, 'first half finefine')
})

test("the app's own routes keep their error handler, which also gets the errors of other clients", async (t) => {
  const before = (app) =>
    app.setErrorHandler((_error, _request, reply) => reply.code(418).send('own')).get('/own', fail)
  const { respond } = await agency(t, {}, { before })
  assert.equal((await respond(browser('/own'), fail)).body, 'own')
  assert.equal((await respond('/users', fail)).body, 'own')
  assert.equal((await respond(browser('/users'), fail)).statusCode, 500)
})

test('notFoundHandler gives the 404 page for any unknown URL', async (t) => {
  const { app } = await agency(
    t,
    {},
    { after: (server) => server.setNotFoundHandler(server.magicResource.notFoundHandler) },
  )
  for (const request of [browser('/nowhere'), { ...browser('/users/1'), method: 'POST' as const }]) {
    const { statusCode, body } = await app.inject(request)
    assert.deepEqual([statusCode, text(body, 'h1')], [404, 'Page not found'])
  }
  assert.equal((await app.inject('/nowhere')).json().statusCode, 404)
})
