import assert from 'node:assert/strict'
import { test } from 'node:test'
import { agency } from '../../support/agency.js'
import { text } from '../../support/html.js'

const browser = (url, headers = {}) => ({ url, headers: { accept: 'text/html,*/*;q=0.8', ...headers } })
const missing = ({ r }) => Object.assign(r, { resource: null })

function fail() {
  throw new Error('secret <b>')
}

/** `undefined` unsets it. */
function setEnvironment(t, name) {
  if (name === undefined) delete process.env.NODE_ENV
  else process.env.NODE_ENV = name
  t.after(() => Object.assign(process.env, { NODE_ENV: 'test' }))
}

const inProduction = (t) => setEnvironment(t, 'production')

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

  inProduction(t)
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

const hidden = { statusCode: 500, error: 'Internal Server Error', message: 'Internal Server Error' }

test('in production, other clients learn nothing of a server error either, whatever was thrown', async (t) => {
  const { respond, app } = await agency(t)
  assert.equal((await respond('/users', fail)).json().message, 'secret <b>')

  inProduction(t)
  const database = Object.assign(new Error('no such table: salaries'), { code: 'SQLITE_ERROR' })
  for (const thrown of [database, 'salaries', { details: 'salaries' }]) {
    const response = await respond('/users', () => Promise.reject(thrown))
    assert.deepEqual([response.statusCode, response.json()], [500, hidden])
    assert.equal(Number(response.headers['content-length']), response.rawPayload.length)
  }
  assert.ok(app.logs.some(({ msg }) => msg === database.message))
  assert.equal((await respond('/users/1', missing)).json().code, 'FST_MAGIC_NOT_FOUND')
  const meant = await respond('/users', (_request, reply) =>
    reply.code(503).send({ message: 'Back at noon' }),
  )
  assert.deepEqual(meant.json(), { message: 'Back at noon' })
})

test("in production, the app's error handler gets the error whole, and may answer itself or pass it on", async (t) => {
  inProduction(t)
  let handle = (error, _reply): unknown => ({ message: error.message })
  const before = (app) =>
    app.setErrorHandler(async (error, _request, reply) => handle(error, reply.code(500)))
  const { respond } = await agency(t, {}, { before })
  assert.deepEqual((await respond('/users', fail)).json(), { message: 'secret <b>' })
  for (handle of [(error, reply) => reply.send(error), (error) => Promise.reject(new Error(`In ${error}`))]) {
    assert.deepEqual((await respond('/users', fail)).json(), hidden)
  }
})

test('a response schema for errors does not bring the message back', async (t) => {
  inProduction(t)
  const response = { '5xx': { type: 'object', properties: { message: { type: 'string' } } } }
  const before = (app) => app.addHook('onRoute', (route) => Object.assign(route, { schema: { response } }))
  const { respond } = await agency(t, {}, { before })
  assert.deepEqual((await respond('/users', fail)).json(), hidden)
})

for (const [name, isShown] of [
  [undefined, false],
  ['', false],
  ['staging', false],
  ['development', true],
  ['test', true],
]) {
  test(`with NODE_ENV=${name}, pages and JSON ${isShown ? 'show' : 'hide'} what went wrong`, async (t) => {
    const { respond } = await agency(t)
    setEnvironment(t, name)
    for (const request of [browser('/users'), '/users'])
      assert.equal(/secret|error-pages/.test((await respond(request, fail)).body), isShown)
  })
}
