import assert from 'node:assert/strict'
import { test } from 'node:test'
import { z } from 'zod'
import { databaseTest, openSqlite } from '../../support/databases.js'
import { elements } from '../../support/html.js'
import { pageForm } from '../../support/page-form.js'
import { thingsApp } from './things-app.js'

const errors = ({ body }) =>
  elements(body, 'p')
    .filter((each) => each.class === 'mr-error')
    .map(({ text }) => text)
const hosts = z.array(z.object({ host: z.string(), port: z.int() }))

databaseTest('edits of different fields both hold, also inside one JSON column', async (database, t) => {
  const shape = { qty: z.int(), size: z.object({ w: z.int(), h: z.int() }) }
  const { insert, edit, Thing } = await thingsApp(database, t, 'qty integer, size json', shape)
  await insert({ qty: '1', size: `'{"w":1,"h":1}'` })
  const [first, second] = [await edit(), await edit()]
  await first.submit({ 'thing[qty]': '9', 'thing[size][w]': '2' })
  await second.submit({ 'thing[name]': 'new', 'thing[size][h]': '3' })
  assert.deepEqual({ ...(await Thing.find(1)) }, { id: 1, name: 'new', qty: 9, size: { w: 2, h: 3 } })
})

databaseTest(
  'the second to change a field gets 409, sees both values, and can save again',
  async (database, t) => {
    const shape = { qty: z.int(), kind: z.enum(['for_sale', 'let', 'sold']), note: z.string() }
    const { app, insert, edit, Thing } = await thingsApp(
      database,
      t,
      'qty integer, kind text, note text',
      shape,
    )
    await insert({ qty: '1', kind: "'let'", note: "'n'" })
    const [first, second] = [await edit(), await edit()]
    await first.submit({ 'thing[name]': '<b>A</b>', 'thing[kind]': 'for_sale', 'thing[qty]': '9' })

    const refused = await second.submit({ 'thing[name]': 'B', 'thing[kind]': 'sold', 'thing[note]': 'typed' })
    assert.equal(refused.statusCode, 409)
    assert.deepEqual(
      errors(refused).map((message) => /“(.*)”/.exec(message)[1]),
      ['<b>A</b>', 'For sale'],
    )
    assert.equal((await Thing.find(1)).note, 'n')
    const again = pageForm(app, refused.body)
    assert.deepEqual(
      ['name', 'kind', 'note', 'qty'].map((name) => again.values[`thing[${name}]`]),
      ['B', 'sold', 'typed', '9'],
    )
    assert.equal((await again.submit()).statusCode, 303)
    assert.deepEqual({ ...(await Thing.find(1)) }, { id: 1, name: 'B', qty: 9, kind: 'sold', note: 'typed' })
  },
)

test('the same change by both is no conflict, and a 422 in between hides none', async (t) => {
  const { app, insert, edit } = await thingsApp(openSqlite(t), t, 'qty integer', { qty: z.int() })
  await insert({ qty: '1' })
  const [first, second] = [await edit(), await edit()]
  const shownAgain = pageForm(app, (await second.submit({ 'thing[qty]': '2', 'thing[name]': '' })).body)
  await first.submit({ 'thing[qty]': '9' })
  assert.equal((await second.submit({ 'thing[qty]': '9' })).statusCode, 303)
  assert.equal((await shownAgain.submit({ 'thing[name]': 'old' })).statusCode, 409)
})

databaseTest('of two saves at the same moment, none is lost without a word', async (database, t) => {
  const arrived = []
  const model = {
    async beforeSave(values) {
      if (arrived.length < 2)
        await new Promise((resolve) => arrived.push(resolve) === 2 && arrived.map((go) => go()))
      return values
    },
  }
  const shape = { size: z.object({ w: z.int(), h: z.int() }) }
  const { insert, edit, Thing } = await thingsApp(database, t, 'size json', shape, { model })
  await insert({ size: `'{"w":1,"h":1}'` })
  const pages = [await edit(), await edit()]
  const together = async (...edits) =>
    (await Promise.all(edits.map((each, index) => pages[index].submit(each))))
      .map(({ statusCode }) => statusCode)
      .sort()

  assert.deepEqual(await together({ 'thing[size][w]': '2' }, { 'thing[size][h]': '3' }), [303, 303])
  assert.deepEqual((await Thing.find(1)).size, { w: 2, h: 3 })
  arrived.length = 0
  assert.deepEqual(await together({ 'thing[name]': 'A' }, { 'thing[name]': 'B' }), [303, 409])
})

test('a row without an id is found again after someone has added and removed others', async (t) => {
  const { insert, edit, Thing } = await thingsApp(openSqlite(t), t, 'hosts json', { hosts })
  await insert({ hosts: `'[{"host":"a","port":1},{"host":"b","port":2,"key":"k"}]'` })
  const [first, second] = [await edit(), await edit()]
  await first.submit({ 'thing[hosts][0]': null, 'thing[hosts][5][host]': 'c', 'thing[hosts][5][port]': '3' })
  assert.equal((await second.submit({ 'thing[hosts][1][port]': '20' })).statusCode, 303)
  assert.deepEqual((await Thing.find(1)).hosts, [
    { host: 'b', port: 20, key: 'k' },
    { host: 'c', port: 3 },
  ])
})

test('removing a row without an id from a list that has changed asks again, with the list as it is', async (t) => {
  const { app, insert, edit, Thing } = await thingsApp(openSqlite(t), t, 'hosts json', { hosts })
  await insert({ hosts: `'[{"host":"a","port":1},{"host":"b","port":2}]'` })
  const [first, second] = [await edit(), await edit()]
  await first.submit({ 'thing[hosts][5][host]': 'c', 'thing[hosts][5][port]': '3' })
  const refused = await second.submit({ 'thing[hosts][0]': null })
  assert.equal(refused.statusCode, 409)

  const again = pageForm(app, refused.body)
  const [name] = again.pairs.find(([, value]) => value === 'a')
  assert.equal((await again.submit({ [name.replace('[host]', '')]: null })).statusCode, 303)
  assert.deepEqual(
    (await Thing.find(1)).hosts.map(({ host }) => host),
    ['b', 'c'],
  )
})

test('with a lock_version, any older form gets 409', async (t) => {
  const { app, insert, edit, Thing } = await thingsApp(
    openSqlite(t),
    t,
    'qty integer, lock_version integer',
    { qty: z.int() },
  )
  await insert({ qty: '1', lock_version: '0' })
  const [first, second] = [await edit(), await edit()]
  await first.submit({ 'thing[qty]': '9' })
  const refused = await second.submit({ 'thing[name]': 'new' })
  assert.equal(refused.statusCode, 409)
  await pageForm(app, refused.body).submit()
  assert.deepEqual({ ...(await Thing.find(1)) }, { id: 1, name: 'new', qty: 9, lock_version: 2 })
})

test('with a lock_version, each changed field is named with both values, and saving again does what is said', async (t) => {
  const columns = 'qty integer, note text, lock_version integer'
  const { app, insert, edit, Thing } = await thingsApp(openSqlite(t), t, columns, {
    qty: z.int(),
    note: z.string(),
  })
  await insert({ qty: '1', note: "'n'", lock_version: '0' })
  const [first, second] = [await edit(), await edit()]
  await first.submit({ 'thing[name]': 'theirs', 'thing[qty]': '9' })
  const refused = await second.submit({ 'thing[name]': 'mine', 'thing[note]': 'typed' })
  assert.deepEqual(errors(refused), [
    'was changed to “theirs” by someone else. Save again to replace that with yours',
    'was changed from “1” to “9” by someone else. That change stays',
  ])
  assert.equal((await pageForm(app, refused.body).submit()).statusCode, 303)
  assert.deepEqual(
    { ...(await Thing.find(1)) },
    { id: 1, name: 'mine', qty: 9, note: 'typed', lock_version: 2 },
  )
})
