import assert from 'node:assert/strict'
import { test } from 'node:test'
import { defineRoutes } from 'magic-resource'
import { buildApp } from '../../support/app.js'

const authorize = () => ({ can: () => true })

async function usersApp(t, options = {}, server = {}) {
  const app = await buildApp(
    t,
    {
      routes: defineRoutes(({ resources }) => {
        resources('users', { only: ['index', 'destroy'] })
        resources('admins', { only: 'index', constraints: { subdomain: 'admin' } })
      }),
      controllers: {
        'users::crud': { index: ({ r }) => r.urlTo('index'), destroy: () => 'gone' },
        'admins::crud': { index: ({ r }) => r.urlTo('index') },
      },
      views: { 'layouts/application': () => 'private layout' },
      ...options,
    },
    { server, after: (app) => void app.setNotFoundHandler(app.magicResource.notFoundHandler) },
  )
  const remove = (headers, remoteAddress = '127.0.0.1') =>
    app.inject({ method: 'DELETE', url: '/users/1', headers, remoteAddress })
  const url = async (headers, path = '/users') => {
    const answer = await app.inject({ url: path, headers })
    return answer.statusCode === 200 ? answer.body : answer.json().code
  }
  return { app, remove, url }
}

test('an app without authorize answers on localhost', async (t) => {
  const { remove } = await usersApp(t)
  for (const host of ['localhost', 'LOCALHOST.:3000', 'shop.localhost', '127.1.2.3:80', '[::1]:3000'])
    for (const address of ['127.0.0.1', '::1', '::ffff:127.0.0.1'])
      assert.equal((await remove({ host }, address)).body, 'gone', `${host} from ${address}`)
})

for (const trustProxy of [false, true]) {
  test(`it refuses other hosts and addresses, and names the setting (trustProxy: ${trustProxy})`, async (t) => {
    const { remove } = await usersApp(t, {}, { trustProxy })
    for (const [headers, address] of [
      [{ host: 'other.example' }],
      [{ host: 'localhost.other.example' }],
      [{ host: '127.0.0.1.other.example' }],
      [{ host: 'localhost:1@other.example' }],
      [{ host: '0.0.0.0:3000' }],
      [{ host: 'other.example', 'x-forwarded-host': 'localhost' }],
      [{ 'x-forwarded-host': 'other.example' }],
      [{ 'x-forwarded-for': '192.0.2.1' }],
      [{ forwarded: 'for=192.0.2.1;proto=https' }],
      [{}, '192.0.2.1'],
      [{ 'x-forwarded-for': '127.0.0.1' }, '192.0.2.1'],
    ]) {
      const answer = await remove(headers, address)
      assert.equal(answer.statusCode, 403, JSON.stringify(headers))
      assert.match(answer.json().message, /"authorize".*"hosts"/)
    }
  })
}

test('a refused browser gets the reason and nothing of the layout, at an unknown URL too', async (t) => {
  const { app } = await usersApp(t)
  for (const url of ['/users', '/nowhere']) {
    const { statusCode, body } = await app.inject({
      url,
      headers: { host: 'other.example', accept: 'text/html' },
    })
    assert.equal(statusCode, 403)
    assert.match(body, /^This request for the host "other\.example".*"hosts"\.$/)
  }
})

test('hosts lists the names that an app answers to, and authorize alone opens all', async (t) => {
  const names = ['shop.example', 'a.b.shop.example:8080', 'myshop.example']
  const hosts = ['Shop.example', '*.shop.example']
  for (const [options, expected] of [
    [{ hosts }, [200, 200, 403]],
    [{ hosts, authorize }, [200, 200, 403]],
    [{ hosts: ['*'] }, [200, 200, 200]],
    [{ authorize }, [200, 200, 200]],
    [{ origin: 'https://shop.example' }, [403, 403, 403]],
  ]) {
    const { remove } = await usersApp(t, options)
    const answers = await Promise.all(names.map((host) => remove({ host }, '192.0.2.1')))
    assert.deepEqual(
      answers.map(({ statusCode }) => statusCode),
      expected,
    )
  }
  await assert.rejects(usersApp(t, { hosts: ['https://shop.example'] }), /without a scheme or port/)
})

test('without authorize or hosts, listening on all interfaces fails and leaves no port open', async (t) => {
  const { app } = await usersApp(t)
  await assert.rejects(app.listen({ host: '0.0.0.0', port: 0 }), {
    code: 'FST_MAGIC_NOT_LOCAL',
    message: /"hosts"/,
  })
  assert.equal(app.server.listening, false)

  const { app: second } = await usersApp(t)
  const outcomes: unknown[] = []
  await new Promise((resolve) =>
    second.listen({ host: '0.0.0.0', port: 0 }, (error) => resolve(outcomes.push(error?.code))),
  )
  assert.deepEqual(outcomes, ['FST_MAGIC_NOT_LOCAL'])
})

test('r.urlTo repeats only a host that is local or listed', async (t) => {
  const unknown = 'FST_MAGIC_UNKNOWN_ORIGIN'
  for (const options of [{ authorize }, { hosts: ['*'] }]) {
    const { url } = await usersApp(t, options, { trustProxy: true })
    assert.equal(await url({ host: 'localhost:3000' }), 'http://localhost:3000/users')
    assert.equal(await url({ host: 'other.example' }), unknown)
    assert.equal(await url({ 'x-forwarded-host': 'other.example' }), unknown)
    assert.equal(await url({ host: 'admin.other.example' }, '/admins'), unknown)
  }
  const { url } = await usersApp(t, { hosts: ['shop.example'] }, { trustProxy: true })
  const forwarded = (protocol) => ({ 'x-forwarded-host': 'shop.example', 'x-forwarded-proto': protocol })
  assert.equal(await url(forwarded('https')), 'https://shop.example/users')
  assert.equal(await url(forwarded('https://other.example/#')), 'http://shop.example/users')
})

test('r.urlTo starts with the option origin, except on another listed host', async (t) => {
  const { url } = await usersApp(t, {
    origin: 'https://shop.example/',
    hosts: ['*', '*.shop.example', 'shop.example'],
  })
  for (const host of ['localhost', 'other.example', 'shop.example:81'])
    assert.equal(await url({ host }), 'https://shop.example/users')
  assert.equal(await url({ host: 'admin.shop.example' }, '/admins'), 'https://admin.shop.example/admins')
})
