import assert from 'node:assert/strict'
import { test } from 'node:test'
import { setImmediate as later } from 'node:timers/promises'
import { defineController, defineRoutes } from 'magic-resource'
import { agency, User } from '../../support/agency.js'
import { buildApp, form } from '../../support/app.js'

const routes = defineRoutes(({ resources }) => resources('users', { only: ['index', 'show', 'destroy'] }))
const views = { 'users/index': () => 'index', 'users/show': ({ resource }) => `user ${resource?.id}` }

function withController(t, controller, setup = {}) {
  const controllers = { 'users::crud': defineController({ destroy: () => 'gone', ...controller }) }
  return buildApp(t, { routes, views, controllers, defaultViews: false }, setup)
}

test('an action that does not reply gets the page of its name, and a page needs no action', async (t) => {
  const app = await withController(t, {
    async show({ r, params }) {
      r.resource = new User({ id: params.id })
    },
  })
  const { body, headers } = await app.inject('/users/7')
  assert.deepEqual([body, headers['content-type']], ['user 7', 'text/html; charset=utf-8'])
  assert.equal((await app.inject('/users')).body, 'index')
})

test('returned JSX is an HTML fragment, and any other value is sent as Fastify would', async (t) => {
  const { respond } = await agency(t)
  const sent = async (value) => {
    const { body, headers } = await respond('/users', () => value)
    return [body, headers['content-type'].split(';')[0]]
  }
  assert.deepEqual(await sent(<p>{'<'}</p>), ['<p>&lt;</p>', 'text/html'])
  assert.deepEqual(await sent([false, <i />, 'a']), ['<i></i>a', 'text/html'])
  assert.deepEqual(await sent({ type: 'p', props: {} }), ['{"type":"p","props":{}}', 'application/json'])
  assert.deepEqual(await sent(Object.create(null)), ['{}', 'application/json'])
  assert.deepEqual(await sent([]), ['[]', 'application/json'])
  assert.deepEqual(await sent(null), ['null', 'application/json'])
  assert.deepEqual(await sent('<b>'), ['<b>', 'text/plain'])
})

test('hooks run in order, for the actions they name, with the Fastify instance as this', async (t) => {
  const seen: string[] = []
  const app = await withController(t, {
    before: [
      async () => void seen.push(await later('all')),
      { only: ['show'], run: () => void seen.push('only') },
      {
        except: ['show'],
        run: (_request, _reply, done) => later().then(() => seen.push('except') && done()),
      },
      function () {
        seen.push(typeof this.magicResource)
      },
    ],
  })
  await app.inject('/users/1')
  await app.inject('/users')
  assert.deepEqual(seen, ['all', 'only', 'object', 'all', 'except', 'object'])
})

const replies = {
  'redirects without returning': ({ r }) => void r.redirectTo('index'),
  'sends without returning': async (_request, reply) => void reply.code(302).send(),
  'returns the reply': (_request, reply) => reply.redirect('/'),
  'renders a page': ({ r }) => void r.renderPage('index', { status: 302 }),
  'replies and never calls done': (_request, reply, _done) => void later().then(() => reply.redirect('/')),
}

for (const [how, hook] of Object.entries(replies)) {
  test(`a hook that ${how} ends the request, also behind a slow onSend hook`, async (t) => {
    let hasRun = false
    const before = (server) => server.addHook('onSend', () => later())
    const app = await withController(t, { before: [hook], show: () => (hasRun = true) }, { before })
    assert.equal((await app.inject('/users/1')).statusCode, 302)
    assert.deepEqual([hasRun, app.logs], [false, []])
  })
}

test("_method counts only on POST, and the target action's hooks run", async (t) => {
  const app = await withController(t, {
    before: [{ only: ['destroy'], run: (_, reply) => reply.code(401).send() }],
  })
  assert.equal((await app.inject(form('/users/1', { _method: 'delete' }))).statusCode, 401)
  assert.equal((await app.inject('/users/1?_method=delete')).body, 'user undefined')
})

test('assigning no record answers 404', async (t) => {
  const { respond } = await agency(t)
  for (const resource of [null, undefined]) {
    assert.equal((await respond('/users/1', ({ r }) => Object.assign(r, { resource }))).statusCode, 404)
  }
})

test('assigning the wrong kind of value says what to write', async (t) => {
  const { run } = await agency(t)
  const assign = (values) => run('/users', ({ r }) => void Object.assign(r, values))
  await assert.rejects(assign({ resource: Promise.resolve({}) }), /Put await before it/)
  await assert.rejects(assign({ resources: Promise.resolve([]) }), /Put await before it/)
  await assert.rejects(assign({ resource: [] }), /goes in r\.resources/)
  await assert.rejects(assign({ resources: { rows: [] } }), /takes an array/)
})

test("r.input is what was submitted under the resource's singular name", async (t) => {
  const { run } = await agency(t)
  const input = (fields) => run(form('/properties', fields), ({ r }) => ({ ...r.input }))
  assert.deepEqual(await input({ 'property[title]': 'Loft', other: 'x' }), { title: 'Loft' })
  assert.deepEqual(await input({ property: 'text' }), {})
  assert.deepEqual(await input({}), {})
})

test('a format that the action does not serve gets 406', async (t) => {
  const app = await withController(t, {
    show: ({ params }) => (params.format === 'json' ? { id: 1 } : undefined),
  })
  const status = async (url, accept = '*/*') => (await app.inject({ url, headers: { accept } })).statusCode
  assert.deepEqual([await status('/users/1.json'), await status('/users/1.html')], [200, 200])
  assert.deepEqual([await status('/users/1.xml'), await status('/users', 'application/json')], [406, 406])
})

test('a route with neither action nor page stops the boot, naming the files to create', async (t) => {
  await assert.rejects(buildApp(t, { routes, views, controllers: { 'users::crud': { destory() {} } } }), {
    code: 'FST_MAGIC_MISSING_ACTION',
    message: /app\/controllers\/users\/crud_controller\.ts.*app\/views\/users\/crud\/destroy\.tsx.*"destory"/,
  })
})

const wrongControllers = [
  [{ before: () => {} }, /before must be an array/],
  [{ befor: [] }, /Did you mean "before"/],
  [{ before: [undefined] }, /Write a function/],
  [{ before: [{ onyl: ['show'], run() {} }] }, /takes run, only and except/],
  [{ before: [{ only: ['shwo'], run() {} }] }, /Did you mean "show"/],
  [{ csrf: 'off' }, /Write csrf: false/],
] as const

for (const [controller, message] of wrongControllers) {
  test(`a wrong controller stops the boot: ${message.source}`, async (t) => {
    await assert.rejects(withController(t, controller), { code: 'FST_MAGIC_INVALID_CONTROLLER', message })
  })
}

test('a hook that returns JSX answers with it, and the action does not run', async (t) => {
  const app = await withController(t, { before: [() => <p>Denied</p>] })
  assert.equal((await app.inject({ method: 'DELETE', url: '/users/1' })).body, '<p>Denied</p>')
})

test("a hook under another framework's name stops the boot", async (t) => {
  for (const name of ['beforeAction', 'before_action', 'preHandler']) {
    await assert.rejects(withController(t, { [name]() {} }), /would never run\. Write before: \[hook\]/)
  }
})
