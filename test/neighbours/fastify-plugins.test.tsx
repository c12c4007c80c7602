import assert from 'node:assert/strict'
import { test } from 'node:test'
import fastifyCookie from '@fastify/cookie'
import fastifyCsrf from '@fastify/csrf-protection'
import fastifyRateLimit from '@fastify/rate-limit'
import fastifyStatic from '@fastify/static'
import { form } from '../support/app.js'
import { folderWith } from '../support/files.js'
import { elements, text } from '../support/html.js'
import { notesApp } from './notes-app.js'

for (const when of ['before', 'after']) {
  test(`@fastify/static at the root, registered ${when}, serves its files beside our routes`, async (t) => {
    const root = folderWith(t, { 'robots.txt': 'robots', 'notes.css': 'styles', 'img/a.svg': 'image' })
    const { app } = await notesApp(t, { [when]: (server) => server.register(fastifyStatic, { root }) })
    const body = async (url) => (await app.inject(url)).body
    assert.deepEqual([await body('/robots.txt'), await body('/img/a.svg')], ['robots', 'image'])
    for (const url of ['/', '/notes']) assert.match(await body(url), /First/)
    assert.equal((await app.inject('/nothing')).statusCode, 404)
  })

  test(`with @fastify/csrf-protection registered ${when}, forms and verb links carry its token`, async (t) => {
    function protect(request, reply, done) {
      this.csrfProtection(request, reply, done)
    }
    const register = (server) => server.register(fastifyCookie).register(fastifyCsrf)
    const { app, titles } = await notesApp(
      t,
      { [when]: register },
      { before: [{ except: ['index'], run: protect }] },
    )
    const page = await app.inject('/notes')
    const cookie = `_csrf=${page.cookies[0].value}`
    const [own, shared] = elements(page.body, 'input').filter(({ name }) => name === '_csrf')
    const submit = async (url, fields) => (await app.inject(form(url, fields, { cookie }))).statusCode

    assert.equal(await submit('/notes/2', { _method: 'delete' }), 403)
    assert.equal(await submit('/notes/1', { _method: 'delete', _csrf: shared.value }), 303)
    assert.equal(await submit('/notes', { 'note[title]': 'Third', _csrf: own.value }), 303)
    assert.deepEqual(titles(), ['Second', 'Third'])
  })
}

test('@fastify/rate-limit counts our routes, and a browser gets its 429 as a page', async (t) => {
  const { app } = await notesApp(t, { before: (server) => server.register(fastifyRateLimit, { max: 2 }) })
  const visit = () => app.inject({ url: '/notes', headers: { accept: 'text/html' } })
  assert.deepEqual([(await visit()).statusCode, (await visit()).statusCode], [200, 200])
  const { statusCode, body, headers } = await visit()
  assert.deepEqual([statusCode, text(body, 'h1')], [429, 'Too many requests'])
  assert.ok(Number(headers['retry-after']) > 0)
})
