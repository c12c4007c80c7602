import assert from 'node:assert/strict'
import { test } from 'node:test'
import fastifyCookie from '@fastify/cookie'
import fastifyCsrf from '@fastify/csrf-protection'
import { R } from 'magic-resource'
import { agency } from '../../support/agency.js'

test('a form carries the token only where it posts to its own site', async (t) => {
  const { html } = await agency(
    t,
    { hosts: ['shop.example'] },
    { before: (app) => app.register(fastifyCookie).register(fastifyCsrf) },
  )
  async function hasToken(attributes) {
    const form = <R.FormFor to="create" {...attributes} children={() => null} />
    return (await html({ url: '/users', headers: { host: 'shop.example' } }, () => form)).includes('_csrf')
  }
  const own = [
    undefined,
    '',
    '/other',
    '?a=1',
    '//shop.example/',
    'http://SHOP.example:80',
    'https://shop.example/',
  ]
  const foreign = [
    'https://other.example/',
    new URL('https://other.example/'),
    '//other.example',
    '/\\other.example',
    ' //other.example',
    'https://shop.example@other.example/',
    'http://shop.example:81/',
    'mailto:ann@shop.example',
    'http://',
  ]
  for (const action of own) assert.equal(await hasToken({ action }), true, action)
  for (const action of foreign) assert.equal(await hasToken({ action }), false, String(action))
  assert.deepEqual([await hasToken({ method: 'POST' }), await hasToken({ method: 'get' })], [true, false])
})
