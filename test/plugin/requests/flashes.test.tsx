import assert from 'node:assert/strict'
import { test } from 'node:test'
import fastifyCookie from '@fastify/cookie'
import { agency } from '../../support/agency.js'
import { elements } from '../../support/html.js'

const views = {
  'layouts/application': ({ r }) => r.flashes.map(({ kind, text }) => <p class={kind}>{text}</p>),
  'users/index': () => null,
}

/** A client that keeps cookies, as a browser does. */
async function visitor(t, setup = {}) {
  const { respond, app } = await agency(t, { views }, setup)
  const cookies = {}
  async function visit(action = (_request, _reply): unknown => undefined) {
    const response = await respond({ url: '/users', cookies }, action)
    for (const { name, value, maxAge } of response.cookies) {
      if (maxAge === 0) delete cookies[name]
      else cookies[name] = value
    }
    return elements(response.body, 'p').map((p) => `${p.class}: ${p.text}`)
  }
  return { visit, cookies, app }
}

const flashing =
  (...texts) =>
  (request) => {
    for (const text of texts) request.r.flash('notice', text)
    return request.r.redirectTo('index')
  }

test('a flash is shown once, exactly, on the next page, past redirects and JSON', async (t) => {
  const { visit } = await visitor(t)
  await visit(flashing('<b>"Größe"; 100%\n', 'second'))
  await visit(flashing())
  await visit(() => ({ some: 'json' }))
  assert.deepEqual(await visit(), ['notice: <b>"Größe"; 100%\n', 'notice: second'])
  assert.deepEqual(await visit(), [])
})

test('a flash of a request that renders a page is shown on that page alone', async (t) => {
  const { visit, cookies } = await visitor(t)
  assert.deepEqual(await visit(({ r }) => r.flash('alert', 'now')), ['alert: now'])
  assert.deepEqual(cookies, {})
})

test('a flash too long for a cookie is shortened visibly, with a warning', async (t) => {
  const { visit, cookies, app } = await visitor(t)
  await visit(flashing('日'.repeat(5000)))
  assert.ok(cookies.magic_flash.length < 4000)
  assert.match((await visit())[0], /^notice: 日{500,}…$/)
  assert.match(app.logs[0].msg, /shortened/)
})

test('a cookie that we did not write is ignored', async (t) => {
  const { visit, cookies } = await visitor(t)
  for (const value of ['%', 'null', '{}', '[1]', '[[{},{}]]']) {
    Object.assign(cookies, { magic_flash: Buffer.from(value).toString('base64url') })
    assert.deepEqual([await visit(), cookies], [[], {}])
  }
})

for (const when of ['before', 'after']) {
  test(`flashes and the cookies of @fastify/cookie, registered ${when}, both arrive`, async (t) => {
    const { visit, cookies } = await visitor(t, { [when]: (app) => app.register(fastifyCookie) })
    await visit((request, reply) => reply.setCookie('own', '1') && flashing('hello')(request))
    assert.deepEqual([await visit(), cookies], [['notice: hello'], { own: '1' }])
  })
}
