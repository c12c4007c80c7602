import assert from 'node:assert/strict'
import { test } from 'node:test'
import { type } from 'arktype'
import * as v from 'valibot'
import { z } from 'zod'
import { json } from '../../plugin/resource-controller/library-app.js'
import { form } from '../../support/app.js'
import { databaseTest, openSqlite } from '../../support/databases.js'
import { elements } from '../../support/html.js'
import { pageForm } from '../../support/page-form.js'
import { thingsApp } from './things-app.js'

const hosts = z.array(z.object({ host: z.string(), password: z.string().optional() }))

databaseTest('a rename leaves each stored value as it is, valid or not', async (database, t) => {
  const cases = {
    a: [z.string().nullable(), 'text', "''"],
    b: [z.string(), 'text', 'null'],
    c: [z.string().optional(), "text not null default ''", "''"],
    d: [z.string(), 'text', "'a\r\nb'"],
    e: [z.boolean().optional(), 'boolean', 'null'],
    f: [z.int().default(5), 'integer', 'null'],
    g: [z.array(z.string()).nullable(), 'json', 'null'],
    h: [z.array(z.number().nullable()), 'json', "'[1,null,3]'"],
    i: [z.json(), 'json', "'[1,2]'"],
    j: [hosts, 'json', `'[{"host":"h","password":"pw","extra":1}]'`],
    k: [z.date().nullable(), 'timestamp', "'infinity'"],
    l: [z.enum(['a', 'b']), 'text', "'old'"],
  }
  const part = (index) => Object.fromEntries(Object.entries(cases).map(([name, each]) => [name, each[index]]))
  const columns = Object.entries(part(1)).map((column) => column.join(' '))
  const { insert, raw, edit, updates } = await thingsApp(database, t, columns.join(), part(0))
  await insert(part(2))
  const before = await raw(Object.keys(cases))

  assert.equal((await (await edit()).submit({ 'thing[name]': 'new' })).statusCode, 303)
  assert.deepEqual(await raw(Object.keys(cases)), before)
  assert.match(updates().join(), /^update "things" set "name" = \S+ where/)
})

for (const [library, schema] of Object.entries({
  Zod: z
    .object({ name: z.string(), low: z.int().min(10), high: z.int() })
    .refine(({ low, high }) => low < high, 'upside down'),
  Valibot: v.pipe(
    v.object({ name: v.string(), low: v.pipe(v.number(), v.minValue(10)), high: v.number() }),
    v.check(({ low, high }) => low < high, 'upside down'),
  ),
})) {
  test(`a rule across fields sees an untouched value that is no longer valid (${library})`, async (t) => {
    const { insert, edit, Thing } = await thingsApp(openSqlite(t), t, 'low integer, high integer', schema)
    await insert({ low: '5', high: '9' })
    const page = await edit()
    assert.match((await page.submit({ 'thing[high]': '4' })).body, /upside down/)
    assert.equal((await page.submit({ 'thing[low]': '6' })).statusCode, 422)
    assert.equal((await page.submit({ 'thing[high]': '6' })).statusCode, 303)
    assert.deepEqual({ ...(await Thing.find(1)) }, { id: 1, name: 'old', low: 5, high: 6 })
  })
}

test('an ArkType schema keeps untouched values too', async (t) => {
  const schema = type({ name: 'string', note: 'string | null', 'seen_at?': 'Date' })
  const { insert, edit, raw } = await thingsApp(
    openSqlite(t),
    t,
    'note text, seen_at datetime, is_admin integer',
    schema,
  )
  await insert({ note: "''", seen_at: "'2025-03-09 20:00:00'", is_admin: '0' })
  const before = await raw(['note', 'seen_at', 'is_admin'])
  assert.equal(
    (await (await edit()).submit({ 'thing[name]': 'new', 'thing[is_admin]': '1' })).statusCode,
    303,
  )
  assert.deepEqual(await raw(['note', 'seen_at', 'is_admin']), before)
})

databaseTest(
  'a form without an edit runs no UPDATE, and leaves updated_at and lock_version alone',
  async (database, t) => {
    const columns = 'note text, updated_at timestamp, lock_version integer'
    const model = { beforeSave: (values) => ({ ...values, note: 'saved' }) }
    const { insert, edit, updates } = await thingsApp(
      database,
      t,
      columns,
      { note: z.string().trim() },
      { model },
    )
    await insert({ note: "' a '", lock_version: '3' })
    assert.equal((await (await edit()).submit()).statusCode, 303)
    assert.deepEqual(updates(), [])
  },
)

databaseTest('an edit inside a JSON column keeps its other keys, entries and digits', async (database, t) => {
  const shape = {
    settings: z.object({ a: z.string(), b: z.int().default(1) }),
    hosts,
    sizes: z.array(z.number().nullable()),
  }
  const { insert, edit, run } = await thingsApp(database, t, 'settings json, hosts json, sizes json', shape)
  await insert({
    settings: `'{"a":"x","ext":1234567890123456789}'`,
    hosts: `'[{"host":"h","password":"pw","extra":1},{"host":null}]'`,
    sizes: "'[1,null,3]'",
  })
  const changes = { 'thing[settings][a]': 'y', 'thing[hosts][0][host]': 'i', 'thing[sizes][]': ['1', '4'] }
  assert.equal((await (await edit()).submit(changes)).statusCode, 303)
  assert.deepEqual(
    await run('select cast(settings as text) a, cast(hosts as text) b, cast(sizes as text) c from things'),
    [
      {
        a: '{"a":"y","ext":1234567890123456789}',
        b: '[{"host":"i","password":"pw","extra":1},{"host":null}]',
        c: '[1,null,4]',
      },
    ],
  )
})

databaseTest('rows with their own id in a JSON column can be removed and added', async (database, t) => {
  const links = z.array(z.object({ id: z.int(), url: z.string() }))
  const { app, insert, edit, Thing } = await thingsApp(database, t, 'links json', { links })
  await insert({ links: `'[{"id":1,"url":"a"},{"id":2,"url":"b"}]'` })
  const added = { 'thing[links][7][id]': '3', 'thing[links][7][url]': 'c' }
  await (await edit()).submit({ 'thing[links][0][_destroy]': '1', ...added })
  assert.deepEqual((await Thing.find(1)).links, [
    { id: 2, url: 'b' },
    { id: 3, url: 'c' },
  ])

  await app.inject(
    json('PATCH', '/things/1', { links: [{ id: 2, _destroy: true }, { id: 3 }, { id: 4, url: 'd' }] }),
  )
  assert.deepEqual((await Thing.find(1)).links, [
    { id: 3, url: 'c' },
    { id: 4, url: 'd' },
  ])
})

databaseTest('JSON of any shape is edited as text, and what is no JSON is an error', async (database, t) => {
  const shape = { data: z.json(), labels: z.record(z.string(), z.int()).nullable() }
  const { app, insert, edit, Thing } = await thingsApp(database, t, 'data json, labels json', shape)
  await insert({ data: `'{"a":[1]}'` })
  const page = await edit()
  assert.deepEqual(JSON.parse(page.values['thing[data]']), { a: [1] })

  const refused = await page.submit({ 'thing[data]': '{"a":', 'thing[labels]': '{"x":"1"}' })
  assert.deepEqual(
    elements(refused.body, 'textarea').map((each) => [each.text, each['aria-invalid']]),
    [
      ['{"a":', 'true'],
      ['{"x":"1"}', 'true'],
    ],
  )
  await pageForm(app, refused.body).submit({ 'thing[data]': '["", "2"]', 'thing[labels]': '{"x":1}' })
  assert.deepEqual({ ...(await Thing.find(1)) }, { id: 1, name: 'old', data: ['', '2'], labels: { x: 1 } })
})

test('a JSON body keeps its empty texts and line breaks', async (t) => {
  const shape = { tags: z.array(z.string()), note: z.string().nullable(), body: z.string() }
  const { app, Thing } = await thingsApp(openSqlite(t), t, 'tags json, note text, body text', shape)
  const values = { name: 'n', tags: ['a', '', 'c'], note: '', body: 'a\r\nb' }
  await app.inject(json('POST', '/things', values))
  assert.deepEqual({ ...(await Thing.find(1)) }, { id: 1, ...values })
})

test('a select for an enum with a default has a blank choice only to show a stored null', async (t) => {
  const { app, insert } = await thingsApp(openSqlite(t), t, 'kind text', {
    kind: z.enum(['a', 'b']).default('a'),
  })
  await insert({ kind: "'b'" })
  await insert({ kind: 'null' })
  const choices = async (url) => elements((await app.inject(url)).body, 'option').map(({ value }) => value)
  assert.deepEqual(await choices('/things/new'), ['a', 'b'])
  assert.deepEqual(await choices('/things/1/edit'), ['a', 'b'])
  assert.deepEqual(await choices('/things/2/edit'), ['', 'a', 'b'])
})

test('a request that does not say what it showed writes all that it sends', async (t) => {
  const { app, insert, Thing } = await thingsApp(openSqlite(t), t, 'note text', {
    note: z.string().nullable(),
  })
  await insert({ note: "''" })
  await app.inject(form('/things/1', { _method: 'patch', 'thing[name]': 'old', 'thing[note]': '' }))
  assert.equal((await Thing.find(1)).note, null)
})

test('forging what a form showed neither stores an invalid value nor reaches a field that is not permitted', async (t) => {
  const shape = { qty: z.int().max(9), secret: z.string() }
  const controller = { permit: ['name', 'qty'] }
  const { app, insert, edit, Thing } = await thingsApp(openSqlite(t), t, 'qty integer, secret text', shape, {
    controller,
  })
  await insert({ qty: '1', secret: "'s'" })
  await insert({ qty: '100', secret: "'t'" })
  const other = await edit(2)
  const forged = { ...other.values, 'thing[name]': 'new', 'thing[secret]': 'mine' }
  forged['thing[_shown]'] += ' secret:0000000000'

  assert.equal((await app.inject(form('/things/1', forged))).statusCode, 303)
  assert.deepEqual({ ...(await Thing.find(1)) }, { id: 1, name: 'new', qty: 1, secret: 's' })
  assert.equal((await app.inject(form('/things', { ...forged, _method: 'post' }))).statusCode, 422)
  for (const shown of ['', '1', '2 qty:x', '1 =x qty qty= %zz:::', '1 __proto__:a constructor=1']) {
    assert.equal((await other.submit({ 'thing[_shown]': shown })).statusCode, 422)
  }
})

test('what a form carries makes neither its page nor its request twice as large', async (t) => {
  const { app, insert, edit } = await thingsApp(openSqlite(t), t, 'hosts json, body text', {
    hosts,
    body: z.string(),
  })
  const rows = Array.from({ length: 200 }, (_, index) => ({ host: `h${index}` }))
  await insert({ hosts: `'${JSON.stringify(rows)}'`, body: `'${'x'.repeat(500)}'` })
  const { body } = await app.inject('/things/1/edit')
  const { pairs } = await edit()
  const size = (some) => String(new URLSearchParams(some)).length
  assert.ok(body.length < 1.25 * body.replace(/<input[^>]*\[_shown\][^>]*>/g, '').length)
  assert.ok(size(pairs) < 2 * size(pairs.filter(([name]) => !name.endsWith('[_shown]'))))
})

test('a readOnly field shows in the edit form, is left out of the new one, and is never written', async (t) => {
  const { app, insert, edit, Thing } = await thingsApp(
    openSqlite(t),
    t,
    'code text',
    { code: z.string().min(1) },
    { model: { readOnly: ['code'] } },
  )
  await insert({ code: "'A'" })
  const controls = async (url) =>
    elements((await app.inject(url)).body, 'input').filter(({ id }) => id === 'thing_code')
  assert.deepEqual(
    (await controls('/things/1/edit')).map(({ value, disabled }) => [value, disabled]),
    [['A', '']],
  )
  assert.deepEqual(await controls('/things/new'), [])
  await (await edit()).submit({ 'thing[code]': 'B', 'thing[name]': 'new' })
  await Thing.create({ name: 'made', code: 'C' })
  assert.deepEqual(
    (await Thing.all()).map(({ name, code }) => [name, code]),
    [
      ['new', 'A'],
      ['made', null],
    ],
  )
})

test('a schema whose fields cannot be read is named at boot, and saves nothing that it lets through', async (t) => {
  const schema = { '~standard': { version: 1, vendor: 'open', validate: (value) => ({ value }) } }
  const { app, Thing } = await thingsApp(openSqlite(t), t, 'is_admin integer', schema)
  assert.match(app.logs[0].msg, /The model "things".*open gives no JSON Schema/)
  const response = await app.inject(json('POST', '/things', { name: 'n', is_admin: 1 }))
  assert.equal(response.json().code, 'FST_MAGIC_UNREADABLE_SCHEMA')
  assert.equal(await Thing.count(), 0)
})
