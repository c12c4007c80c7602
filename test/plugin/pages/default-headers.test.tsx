import assert from 'node:assert/strict'
import { test } from 'node:test'
import fastifyHelmet from '@fastify/helmet'
import { agency } from '../../support/agency.js'

const page = () => <p>Hello</p>
const headersOf = ({ headers }) => [headers['cache-control'], headers['x-frame-options']]

test('pages, error pages and JSON are not stored, and pages are not framed by other sites', async (t) => {
  const { respond } = await agency(t)
  const missing = ({ r }) => Object.assign(r, { resource: null })
  assert.deepEqual(headersOf(await respond('/users', page)), ['no-store', 'SAMEORIGIN'])
  assert.deepEqual(headersOf(await respond({ url: '/users/1', headers: { accept: 'text/html' } }, missing)), [
    'no-store',
    'SAMEORIGIN',
  ])
  assert.deepEqual(headersOf(await respond('/users', () => ({ a: 1 }))), ['no-store', undefined])
})

test("the app's own headers stay, and its plain routes and the assets get none of ours", async (t) => {
  const { app, respond } = await agency(t, {}, { after: (app) => void app.get('/plain', () => 'plain') })
  const withHeaders = async (headers) =>
    headersOf(await respond('/users', (_request, reply) => reply.headers(headers) && page()))
  assert.deepEqual(await withHeaders({ 'cache-control': 'max-age=60', 'x-frame-options': 'DENY' }), [
    'max-age=60',
    'DENY',
  ])
  assert.deepEqual(await withHeaders({ 'content-security-policy': 'frame-ancestors *' }), [
    'no-store',
    undefined,
  ])
  assert.deepEqual(await withHeaders({ 'content-security-policy': "img-src 'self'" }), [
    'no-store',
    'SAMEORIGIN',
  ])
  assert.deepEqual(headersOf(await app.inject('/plain')), [undefined, undefined])
  assert.deepEqual(headersOf(await app.inject('/_magic-resource/style.css')), ['no-cache', undefined])
})

test("helmet's policy for frames is the only one", async (t) => {
  const policy = {
    frameguard: false,
    contentSecurityPolicy: { directives: { frameAncestors: ['https://portal.example'] } },
  }
  const { respond } = await agency(t, {}, { before: (app) => app.register(fastifyHelmet, policy) })
  assert.deepEqual(headersOf(await respond('/users', page)), ['no-store', undefined])
})
