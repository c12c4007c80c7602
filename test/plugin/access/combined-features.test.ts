import assert from 'node:assert/strict'
import { databaseTest } from '../../support/databases.js'
import { openForm } from '../../support/page-form.js'
import { richDesk } from './rich-desk.js'

databaseTest(
  "a nested resource's row without a parent is nobody's, and no edit can make it so",
  async (database, t) => {
    const { app, send, rows } = await richDesk(database, t)
    const blanked = await (await openForm(app, '/comments/1/edit')).submit({ 'comment[ticket_id]': '' })
    assert.equal(blanked.statusCode, 422)
    assert.equal((await rows('comments'))[0].ticket_id, 1)

    assert.equal((await send('DELETE', '/tickets/2', undefined, 2)).statusCode, 204)
    assert.equal((await send('GET', '/comments/2')).statusCode, 404)
  },
)

databaseTest(
  'a flat route in another context opens no row of a hidden parent in this one',
  async (database, t) => {
    const { insert, page } = await richDesk(database, t, {
      controllers: { users: { related: ['comments'] } },
      routes: ({ resources }) =>
        resources('comments', { context: 'admin', path: 'admin/comments', only: 'index' }),
    })
    await insert('comments', { body: 'SECRET', ticket_id: 2, author_id: 1 })
    assert.match(await page('/users/1'), /Our comment/)
    assert.doesNotMatch(await page('/users/1'), /SECRET/)
  },
)

databaseTest(
  "a nested row's permit holds for its links, and its form offers no more",
  async (database, t) => {
    const { app, send, rows } = await richDesk(database, t, { controllers: { notes: { permit: ['body'] } } })
    const notes = [{ id: 1, body: 'New', memo: 'x', tag_ids: [], customer: null }]
    assert.equal((await send('PATCH', '/tickets/1', { notes })).statusCode, 200)
    const [{ body, memo, customer_id }] = await rows('notes')
    assert.deepEqual([body, memo, customer_id, (await rows('note_tags')).length], ['New', null, 1, 2])

    const controls = Object.keys((await openForm(app, '/tickets/1/edit')).values).join()
    assert.match(controls, /\[notes]\[0]\[body]/)
    assert.doesNotMatch(controls, /memo|tag_ids/)
  },
)

for (const [way, displayName] of Object.entries({
  'a field': (ticket) => `${ticket.subject} (${ticket.assignee?.email})`,
  'a name': (ticket) => `${ticket.subject} (${ticket.assignee})`,
})) {
  databaseTest(`a name tells no hidden field of another record, through ${way}`, async (database, t) => {
    const { page } = await richDesk(database, t, {
      models: { tickets: { displayName }, users: { displayName: ({ email }) => email } },
      controllers: { users: { fields: ['name'] } },
    })
    for (const url of ['/tickets/1', '/comments/1', '/comments/1/edit']) {
      assert.match(await page(url), /#1/, url)
      assert.doesNotMatch(await page(url), /user1@/, url)
    }
  })
}

databaseTest('a hidden foreign key cannot be read from its other side', async (database, t) => {
  const { send, page } = await richDesk(database, t, {
    controllers: { tickets: { fields: ['subject', 'comments'] }, comments: { fields: ['body'] } },
  })
  assert.doesNotMatch(await page('/users/1'), /Our ticket/)
  assert.equal((await send('GET', '/users?q[tickets_count_eq]=7')).statusCode, 400)
  assert.match(await page('/tickets/1'), /Our comment/)
})

databaseTest('a new record gets the tenant that all of several rules insist on', async (database, t) => {
  const { send, rows } = await richDesk(database, t, {
    rules(can, cannot, own) {
      can('manage', 'tickets', { ...own, assignee_id: 1 })
      for (const status of ['spam', 'archived']) cannot('manage', 'tickets', { status })
    },
  })
  assert.equal((await send('POST', '/tickets', { subject: 'New' })).statusCode, 201)
  const { tenant_id, assignee_id } = (await rows('tickets')).at(-1)
  assert.deepEqual([tenant_id, assignee_id], [1, null])
})

databaseTest('without JavaScript, the picker takes a name that reads an association', async (database, t) => {
  const displayName = (ticket) => `${ticket.subject} (${ticket.assignee?.name})`
  const { app, insert } = await richDesk(database, t, { models: { tickets: { displayName } } })
  await insert(
    'tickets',
    ...Array.from({ length: 320 }, (_, n) => ({ subject: `Printer ${n}`, tenant_id: 1, assignee_id: 1 })),
  )
  const answer = await (await openForm(app, '/comments/1/edit')).submit({
    'comment[_find_ticket_id]': 'Printer 31',
  })
  assert.equal(answer.statusCode, 422)
  assert.match(answer.body, /Printer 319 \(Our user\)/)
})

databaseTest('a tab looks only at visible rows of an association', async (database, t) => {
  const tabs = { answered: { comments_count: { gt: 0 } } }
  const { insert, page } = await richDesk(database, t, { controllers: { tickets: { tabs } } })
  await insert('tickets', { subject: 'Quiet', tenant_id: 1 })
  await insert('comments', { body: 'Among us', kind: 'internal', ticket_id: 3 })
  assert.deepEqual((await page('/tickets')).match(/>(Our ticket|Quiet)</g), ['>Our ticket<'])
})

databaseTest('JSON that is sent back keeps the link to a hidden nested record', async (database, t) => {
  const { send, rows } = await richDesk(database, t)
  await database.db.updateTable('tickets').set({ customer_id: 2 }).execute()
  const { customer } = (await send('GET', '/tickets/1')).json()
  assert.equal(customer, null)
  assert.equal((await send('PUT', '/tickets/1', { customer, subject: 'New' })).statusCode, 200)
  assert.equal((await rows('tickets'))[0].customer_id, 2)
})
