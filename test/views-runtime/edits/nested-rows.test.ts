import assert from 'node:assert/strict'
import { sql } from 'kysely'
import { defineModel, defineRoutes, resourceController } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { buildApp } from '../../support/app.js'
import { databaseTest } from '../../support/databases.js'
import { openForm, pageForm } from '../../support/page-form.js'

/** Orders with lines whose key is the order and a number, and notes with an id. */
async function shop({ db, createTables, queries }, t, draw = ({ resources }) => resources('orders')) {
  const run = async (statement) => (await sql.raw(statement).execute(db)).rows
  await createTables({ orders: 'name text', notes: 'order_id integer, body text, stars integer' })
  await run('create table lines (order_id integer, no integer, item text, primary key (order_id, no))')
  await run("insert into orders (name) values ('first'), ('second')")
  await run("insert into notes (order_id, body, stars) values (1, '', null), (1, 'b', 99)")
  await run("insert into lines values (1, 1, 'a'), (1, 2, null), (2, 1, 'z')")
  const note = z.object({ body: z.string().nullable(), stars: z.int().max(5).default(3) })
  const line = z.object({ no: z.int(), item: z.string().min(1) })
  const Order = defineModel('orders', {
    schema: z.object({ name: z.string().min(1), notes: z.array(note), lines: z.array(line) }),
    store: kyselyStore(db, 'orders'),
    hasMany: { notes: () => Note, lines: () => Line },
  })
  const belongsTo = { order: () => Order }
  const Note = defineModel('notes', {
    schema: note.extend({ order_id: z.int() }),
    store: kyselyStore(db, 'notes'),
    belongsTo,
  })
  const Line = defineModel('lines', {
    schema: line,
    store: kyselyStore(db, 'lines'),
    primaryKey: ['order_id', 'no'],
    belongsTo,
  })
  const app = await buildApp(t, {
    routes: defineRoutes(draw),
    models: [Order, Note, Line],
    controllers: { 'orders::crud': resourceController(Order), 'notes::crud': resourceController(Note) },
  })
  queries.length = 0
  return {
    app,
    edit: () => openForm(app, '/orders/1/edit'),
    rows: async (table) => (await run(`select * from ${table} order by 1, 2`)).map(Object.values),
    writes: () => queries.filter((query) => /^(update|insert|delete)/.test(query)),
  }
}

databaseTest('of nested rows, only the edited fields are written, also after a 422', async (database, t) => {
  const { app, edit, rows, writes } = await shop(database, t)
  assert.equal((await (await edit()).submit()).statusCode, 303)
  assert.deepEqual(writes(), [])

  const refused = await (await edit()).submit({ 'order[name]': '', 'order[notes][1][body]': 'B' })
  assert.equal((await pageForm(app, refused.body).submit({ 'order[name]': 'first' })).statusCode, 303)
  assert.deepEqual(await rows('notes'), [
    [1, 1, '', null],
    [2, 1, 'B', 99],
  ])
  assert.equal(writes().length, 1)
})

databaseTest(
  'two editors of nested rows keep each other’s edits, additions and removals',
  async (database, t) => {
    const { edit, rows } = await shop(database, t)
    const [first, second] = [await edit(), await edit()]
    await first.submit({
      'order[notes][0][_destroy]': '1',
      'order[notes][1][stars]': '1',
      'order[notes][9][body]': 'c',
    })
    assert.equal((await second.submit({ 'order[notes][1][body]': 'B' })).statusCode, 303)
    assert.deepEqual(await rows('notes'), [
      [2, 1, 'B', 1],
      [3, 1, 'c', 3],
    ])
    assert.equal((await second.submit({ 'order[notes][1][stars]': '2' })).statusCode, 409)
  },
)

databaseTest(
  'an edit of a row that someone has removed is kept, and can be saved as a new row',
  async (database, t) => {
    const { app, edit, rows } = await shop(database, t)
    const [first, second] = [await edit(), await edit()]
    await first.submit({ 'order[notes][0][_destroy]': '1' })
    const refused = await second.submit({ 'order[notes][0][body]': 'mine' })
    assert.equal(refused.statusCode, 409)
    assert.equal((await pageForm(app, refused.body).submit()).statusCode, 303)
    assert.deepEqual(await rows('notes'), [
      [2, 1, 'b', 99],
      [3, 1, 'mine', 3],
    ])
  },
)

databaseTest(
  'nested rows with a key of several columns are changed, removed and added',
  async (database, t) => {
    const { edit, rows } = await shop(database, t)
    const added = (no) => ({
      'order[lines][5][_key]': '',
      'order[lines][5][no]': no,
      'order[lines][5][item]': 'c',
    })
    assert.equal((await (await edit()).submit(added('2'))).statusCode, 422)
    assert.equal(
      (await (await edit()).submit({ 'order[lines][0][_key]': '2_1', 'order[lines][0][item]': 'x' }))
        .statusCode,
      409,
    )
    await (await edit()).submit({
      'order[lines][0][_destroy]': '1',
      'order[lines][1][item]': 'b',
      ...added('3'),
    })
    assert.deepEqual(await rows('lines'), [
      [1, 2, 'b'],
      [1, 3, 'c'],
      [2, 1, 'z'],
    ])
  },
)

databaseTest(
  'a form that offers another parent posts to a route that does not fix it',
  async (database, t) => {
    const { app, rows } = await shop(database, t, ({ resources }) => {
      resources('orders', () => resources('notes'))
      resources('notes')
    })
    assert.equal((await openForm(app, '/orders/1/notes/1/edit')).values['note[order_id]'], undefined)
    await (await openForm(app, '/notes/1/edit')).submit({ 'note[order_id]': '2' })
    assert.deepEqual((await rows('notes'))[0], [1, 2, '', null])
  },
)

databaseTest('a form never offers the parent that its only route fixes', async (database, t) => {
  const { app } = await shop(database, t, ({ resources }) => {
    resources('orders', () => resources('notes', { only: 'update' }))
    resources('notes', { except: 'update' })
  })
  const { action, values } = await openForm(app, '/notes/1/edit')
  assert.deepEqual([action, values['note[order_id]']], ['/orders/1/notes/1', undefined])
})

databaseTest('removing a row that someone has edited shows it again, and asks', async (database, t) => {
  const { app, edit, rows } = await shop(database, t)
  const [first, second] = [await edit(), await edit()]
  await first.submit({ 'order[notes][0][body]': 'theirs' })
  const removal = {
    'order[notes][0][body]': null,
    'order[notes][0][stars]': null,
    'order[notes][0][_destroy]': '1',
  }
  const invalid = await second.submit({ ...removal, 'order[name]': '' })
  assert.equal(invalid.statusCode, 409)
  const again = pageForm(app, invalid.body)
  assert.equal(again.values['order[notes][0][body]'], 'theirs')
  assert.equal((await rows('notes')).length, 2)
  assert.equal((await again.submit({ ...removal, 'order[name]': 'new' })).statusCode, 303)
  assert.deepEqual(await rows('notes'), [[2, 1, 'b', 99]])
})
