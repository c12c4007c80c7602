import assert from 'node:assert/strict'
import { test } from 'node:test'
import { defineRoutes } from 'magic-resource'
import { buildApp, form } from '../../support/app.js'

async function statusOf(t, headers, { controller = {}, server = {}, ...options } = {}) {
  const routes = defineRoutes(({ resources }) => resources('users', { only: ['index', 'create'] }))
  const controllers = { 'users::crud': { index: () => 'ok', create: () => 'ok', ...controller } }
  const app = await buildApp(t, { routes, controllers, hosts: ['*'], ...options }, { server })
  assert.equal((await app.inject({ url: '/users', headers })).statusCode, 200)
  return (await app.inject(form('/users', {}, { host: 'own.test', ...headers }))).statusCode
}

const cases = [
  [{}, 200],
  [{ 'sec-fetch-site': 'same-origin' }, 200],
  [{ 'sec-fetch-site': 'none' }, 200],
  [{ 'sec-fetch-site': 'same-origin', origin: 'null' }, 200],
  [{ 'sec-fetch-site': 'same-site' }, 403],
  [{ 'sec-fetch-site': 'cross-site', origin: 'http://own.test' }, 403],
  [{ origin: 'https://own.test' }, 200],
  [{ origin: 'https://own.test', host: 'OWN.test:443' }, 200],
  [{ origin: 'http://own.test:8080' }, 403],
  [{ origin: 'http://own.test.other.test' }, 403],
  [{ origin: 'null' }, 403],
] as const

for (const [headers, status] of cases) {
  test(`an unsafe request with ${JSON.stringify(headers)} gets ${status}`, async (t) => {
    assert.equal(await statusOf(t, headers), status)
  })
}

const crossSite = { 'sec-fetch-site': 'cross-site', origin: 'https://pay.test' }

test('a trusted origin passes, and so does any for a controller that opts out', async (t) => {
  assert.equal(await statusOf(t, crossSite, { csrf: { trustedOrigins: ['https://pay.test'] } }), 200)
  assert.equal(await statusOf(t, crossSite, { csrf: { trustedOrigins: ['http://pay.test'] } }), 403)
  assert.equal(await statusOf(t, crossSite, { controller: { csrf: false } }), 200)
})

test('the forwarded host counts only under trustProxy', async (t) => {
  const headers = { origin: 'https://shop.test', 'x-forwarded-host': 'shop.test' }
  assert.equal(await statusOf(t, headers), 403)
  assert.equal(await statusOf(t, headers, { server: { trustProxy: true } }), 200)
})
