import assert from 'node:assert/strict'
import { test } from 'node:test'
import { defineController, R } from 'magic-resource'
import { databaseTest, openSqlite } from '../../support/databases.js'
import { text } from '../../support/html.js'
import { openForm } from '../../support/page-form.js'
import { json } from '../resource-controller/library-app.js'
import { byAbility, helpDesk, rules } from './help-desk.js'

const narrowed = (more) => ({
  authorize: () =>
    rules((can, cannot) => {
      byAbility(can)
      more(can, cannot)
    }),
})
const statusOf = async (app, ...request) => (await app.inject(json(...request))).statusCode

databaseTest(
  'hidden records that a visible one refers to are not named, counted or found, and stay',
  async (database, t) => {
    const { app, Ticket, Tagging } = await helpDesk(database, t)
    await Ticket.update(await Ticket.find(1), { assignee_id: 2, tag_ids: [1, 2] })
    for (const url of ['/tickets', '/tickets/1', '/tickets/1/edit'])
      assert.doesNotMatch((await app.inject(url)).body, /SECRET/)
    for (const query of ['assignee_email_cont]=SECRET', 'tags_name_cont]=SECRET', 'tags_count_eq]=2'])
      assert.deepEqual((await app.inject(`/tickets.json?q[${query}`)).json(), [])
    assert.deepEqual((await app.inject('/tickets/1.json')).json().tag_ids, [1])
    const saved = await (await openForm(app, '/tickets/1/edit')).submit({ 'ticket[tag_ids][]': [] })
    assert.equal(saved.statusCode, 303)
    assert.equal((await Ticket.find(1)).assignee_id, 2)
    assert.deepEqual(
      (await Tagging.all({ where: { ticket_id: 1 } })).map(({ tag_id }) => tag_id),
      [2],
    )
  },
)

databaseTest(
  'an update is judged by its new values too, and a new record gets the values of its rule',
  async (database, t) => {
    const { app, Ticket } = await helpDesk(
      database,
      t,
      narrowed((_can, cannot) => cannot('update', 'tickets', { status: 'closed' })),
    )
    assert.equal(await statusOf(app, 'PATCH', '/tickets/1', { status: 'closed' }), 403)
    assert.equal((await Ticket.find(1)).status, 'Ours status')
    assert.equal(await statusOf(app, 'POST', '/tickets', { status: 'closed' }), 201)
    assert.equal((await Ticket.find(3)).tenant_id, 1)
    assert.equal(await statusOf(app, 'PATCH', '/tickets/3', { status: 'open' }), 403)
  },
)

databaseTest('a rule may go through associations, which nobody includes', async (database, t) => {
  const { app } = await helpDesk(
    database,
    t,
    narrowed((_can, cannot) => cannot(['update', 'create'], 'comments', { 'ticket.status': 'Ours status' })),
  )
  assert.equal(await statusOf(app, 'GET', '/comments/1'), 200)
  assert.equal(await statusOf(app, 'PATCH', '/comments/1', { body: 'x' }), 403)
  assert.equal(await statusOf(app, 'POST', '/tickets/1/comments', { body: 'x' }), 403)
})

databaseTest("nested rows obey their own resource's rules", async (database, t) => {
  const { app, Note } = await helpDesk(database, t, {
    ...narrowed((_can, cannot) => cannot(['destroy', 'update'], 'notes', { body: 'Ours body' })),
    overrides: { notes: { scope: () => ({ tenant_id: 1, body: { not_eq: 'Out' } }) } },
  })
  const save = (notes) => statusOf(app, 'PATCH', '/tickets/1', { notes })
  assert.equal(await save([{ id: 1, _destroy: true }]), 403)
  assert.equal(await save([{ id: 1, body: 'Changed' }]), 403)
  assert.equal(await save([{ body: 'Out' }]), 422)
  assert.equal(await save([{ id: 1, body: 'Ours body' }, { body: 'New' }]), 200)
  assert.deepEqual(
    (await Note.all({ where: { ticket_id: 1 } })).map(({ body, tenant_id }) => [body, tenant_id]),
    [
      ['Ours body', 1],
      ['New', 1],
    ],
  )
})

test('a page without a controller and a hand-written action are closed until the ability opens them', async (t) => {
  const closed = await helpDesk(
    openSqlite(t),
    t,
    narrowed((_can, cannot) => cannot('show', 'files')),
  )
  const open = await helpDesk(
    openSqlite(t),
    t,
    narrowed((can) => can('index', 'reports')),
  )
  const statuses = async ({ app }) => [
    (await app.inject('/report')).statusCode,
    (await app.inject('/files/1')).statusCode,
  ]
  assert.deepEqual(
    [await statuses(closed), await statuses(open)],
    [
      [403, 403],
      [200, 200],
    ],
  )
})

test('strictAccess: true changes nothing, and false stops the boot with the upgrade step', async (t) => {
  const { app } = await helpDesk(openSqlite(t), t, { strictAccess: true })
  assert.doesNotMatch((await app.inject('/tickets')).body, /SECRET/)
  await assert.rejects(
    helpDesk(openSqlite(t), t, { strictAccess: false }),
    /remove the option, and give every model/,
  )
})

test("r.visibleRows narrows a query of the app's own", async (t) => {
  const index = async ({ r }) =>
    (await desk.Comment.all({ where: { ...(await r.visibleRows(desk.Comment)) } })).map(String)
  const desk = await helpDesk(openSqlite(t), t, {
    scoped: true,
    controllers: { 'reports::crud': defineController({ index }) },
  })
  assert.deepEqual((await desk.app.inject('/report')).json(), ['Ours body'])
})

test('a rule that cannot become a query is an error, and no list', async (t) => {
  for (const conditions of [
    { subject: { $regex: 'Ours' } },
    { tenant_id: undefined },
    { subject: { $gt: 'a' } },
  ]) {
    const { app } = await helpDesk(
      openSqlite(t),
      t,
      narrowed((_can, cannot) => cannot('index', 'tickets', conditions)),
    )
    assert.equal((await app.inject('/tickets')).json().code, 'FST_MAGIC_UNQUERYABLE_RULE')
  }
})

databaseTest(
  'fields hides a field from pages, JSON, filters, sorts, paths, names and input',
  async (database, t) => {
    const state = { fields: ['name'] }
    const views = {
      'reports/index': () => null,
      'tickets/show': () => (
        <p>
          <R.FieldValue name="assignee.email" /> <R.FieldValue name="assignee_id" />
        </p>
      ),
    }
    const { app, User } = await helpDesk(database, t, {
      authorize: undefined,
      views,
      overrides: { users: { fields: () => state.fields } },
    })
    for (const url of ['/users', '/users.json', '/users/1', '/users/1.json', '/users/1/edit', '/tickets/1'])
      assert.doesNotMatch((await app.inject(url)).body, /Ours email/, url)
    for (const url of [
      '/users.json?q[email_cont]=Ours',
      '/users.json?q[name_or_email_cont]=Ours e',
      '/tickets.json?q[assignee_email_cont]=Ours',
    ])
      assert.equal((await app.inject(url)).statusCode, 400, url)
    assert.deepEqual(
      (await app.inject('/users.json?q[s]=email desc')).json().map(({ id }) => id),
      [1, 2],
    )
    await app.inject(json('PATCH', '/users/1', { name: 'New', email: 'new' }))
    assert.deepEqual({ ...(await User.find(1)) }, { id: 1, name: 'New', email: 'Ours email', tenant_id: 1 })
    state.fields = ['email']
    assert.equal(text((await app.inject('/tickets/1')).body, 'p'), 'Ours email #1')
    assert.equal(text((await app.inject('/tickets/new')).body, 'select'), '#1#2')
  },
)

test('collections binds any field that it names, lists too', async (t) => {
  const collections = () => ({ status: ['open'], tag_ids: [{ id: 1 }] })
  const { app } = await helpDesk(openSqlite(t), t, {
    overrides: { tickets: { collections } },
  })
  const save = (values) => statusOf(app, 'PATCH', '/tickets/1', values)
  assert.deepEqual(
    [await save({ status: 'x' }), await save({ tag_ids: [1, 2] }), await save({ status: 'open' })],
    [422, 422, 200],
  )
})

test('shared reaches pages, layouts and error pages, and is asked once', async (t) => {
  let calls = 0
  const shared = async ({ url }) => ({ url, calls: ++calls })
  const Layout = ({ r, children }) => (
    <main>
      <b>{`${r.shared.url} ${r.shared.calls}`}</b>
      {children}
    </main>
  )
  const { app } = await helpDesk(openSqlite(t), t, {
    shared,
    views: { 'reports/index': () => null, 'layouts/application': Layout },
  })
  const seen = async (url) => text((await app.inject({ url, headers: { accept: 'text/html' } })).body, 'b')
  assert.deepEqual([await seen('/tickets'), await seen('/tickets/2')], ['/tickets 1', '/tickets/2 2'])
})
