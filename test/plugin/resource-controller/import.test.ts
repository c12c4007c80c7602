import assert from 'node:assert/strict'
import { randomBytes } from 'node:crypto'
import { test } from 'node:test'
import swagger from '@fastify/swagger'
import { defineRoutes, refuse } from 'magic-resource'
import { resourceTests } from 'magic-resource/testing'
import readWorkbook from 'read-excel-file/node'
import { z } from 'zod'
import { up as createHistory } from '../../../plugin/cli/templates/history/migration.js'
import { databaseTest, openSqlite } from '../../support/databases.js'
import { pageForm } from '../../support/page-form.js'
import { priceList } from '../../support/price-list.js'
import { allBut, pageAfter, rules } from '../../support/shop.js'

const product = (sku, more = {}) => ({
  sku,
  name: 'Tea',
  price: 3,
  stock: 1,
  status: 'draft',
  active: 'true',
  ...more,
})
const confirmationIn = (page) => /name="confirm" value="([^"]+)"/.exec(page.body)?.[1]
const errorsOf = ({ rowErrors }) =>
  rowErrors.map(({ row, errors }) => [row, ...Object.entries(errors).flat(2)])
const notAllowed = 'You are not allowed to save this row.'

async function withProducts(database, t, options, ...products) {
  const list = await priceList(database, t, options)
  await list.insert(
    'products',
    ...products.map((each) => ({ ...each, active: database.kind === 'sqlite' ? 1 : true })),
  )
  return list
}

databaseTest(
  'the preview writes nothing and runs no hook, and the import runs them for each row',
  async (database, t) => {
    const calls = []
    const note = (name) => (given) => void calls.push(`${name} ${(given.r?.resource ?? given.after).sku}`)
    const model = {
      beforeSave: (values) => calls.push('beforeSave') && values,
      afterWrite: note('afterWrite'),
      afterCommit: note('committed'),
    }
    const controller = { afterSave: note('afterSave'), afterCommit: note('step') }
    const { send, stored, Product } = await withProducts(
      database,
      t,
      { model, controller },
      product('A'),
      product('B'),
    )
    const file = 'sku,name,price,tags\nA,Tea,3.00,\nB,Tea,4.5,"Salt, coarse, organic"\nC,Pot,,'
    database.queries.length = 0
    const preview = await send(file)
    assert.deepEqual(
      [preview.created, preview.updated, preview.unchanged, preview.imported],
      [1, 1, 1, false],
    )
    assert.deepEqual(preview.changes[0].fields.tag_ids, { before: '', after: 'Salt, coarse, Organic' })
    assert.deepEqual(
      database.queries.filter((query) => /^(insert|update|delete)/.test(query)),
      [],
    )
    assert.deepEqual(calls, [])

    assert.equal((await send(file, { confirm: preview.confirm })).imported, true)
    assert.deepEqual(await stored('sku', 'price', 'stock'), [
      ['A', 3, 1],
      ['B', 4.5, 1],
      ['C', null, 0],
    ])
    assert.equal((await Product.find(2, { include: ['tags'] })).tags.length, 2)
    assert.equal(
      calls.join(),
      'beforeSave,afterWrite B,afterSave B,beforeSave,afterWrite C,afterSave C,committed B,committed C,step B,step C',
    )
    assert.equal((await send(file)).unchanged, 3)
  },
)

databaseTest('one refused row undoes all, and each is named', async (database, t) => {
  const committed = []
  const model = {
    afterWrite({ after }) {
      if (after.stock > 99) throw refuse('No room', 'stock')
    },
    afterCommit: (event) => void committed.push(event),
  }
  const options = { model, controller: { import: true } }
  const { write, stored } = await withProducts(database, t, options, product('A'))
  const answer = await write('id,sku,name,stock\n1,A,New name,1\n,B,Pot,100\n,A,Twin,1\n,D,Cup,1')
  assert.equal(answer.status, 422)
  assert.deepEqual(errorsOf(answer), [
    [3, 'stock', 'No room'],
    [4, 'sku', 'is already taken'],
  ])
  assert.deepEqual([await stored('name'), committed], [['Tea'], []])
  assert.match(errorsOf(await write('id,name\n9,Ghost'))[0][2], /matches no record/)
})

databaseTest('where the data has changed since the preview, it asks again', async (database, t) => {
  const { send, stored, Product } = await withProducts(database, t, {}, product('A'))
  const file = 'sku,name,stock\nA,Tea,5\nB,Pot,1'
  const { confirm } = await send(file)
  await Product.update(await Product.find(1), { stock: 2 })
  const again = await send(file, { confirm })
  assert.deepEqual([again.status, again.changes[0].fields.stock], [409, { before: '2', after: '5' }])
  assert.deepEqual(await stored('stock'), [2])
  const both = await Promise.all([1, 2].map(() => send(file, { confirm: again.confirm })))
  assert.deepEqual(both.map(({ status }) => status).sort(), [200, 409])
  assert.deepEqual(await stored('stock'), [5, 1])
})

test('a form without JavaScript carries a large file, its columns and its answers to another process', async (t) => {
  const database = openSqlite(t)
  const first = await priceList(database, t)
  const second = await priceList({ ...database, createTables: async () => {} }, t)
  const note = randomBytes(1_200_000).toString('base64')
  const file = `Art.;name;EK;Remark\n007;<b>Tea</b>;1.200;${note}`
  const submit = (page, changes) =>
    second.post(undefined, { ...pageForm(second.app, page.body).values, ...changes })

  const unmapped = await first.post(file)
  assert.match(unmapped.body, /Row 2: Sku must be filled in/)
  const asking = await submit(unmapped, { 'columns[A]': 'sku', 'columns[C]': 'price' })
  assert.match(asking.body, /What does “1.200” mean in the column “EK”\?/)
  assert.equal(confirmationIn(asking), undefined)
  const ready = await submit(asking, { 'formats[C]': 'comma' })
  assert.doesNotMatch(ready.body, /<b>/)
  const remapped = await submit(ready, { confirm: confirmationIn(ready), 'columns[C]': '' })
  assert.equal(remapped.statusCode, 409)
  const done = await submit(ready, { confirm: confirmationIn(ready) })
  assert.match(await pageAfter(second.app, done), /Imported. New: 1, changed: 0, unchanged: 0./)
  assert.deepEqual(await first.stored('sku', 'price'), [['007', 1200]])
})

test('two columns for one field, or none for any, are errors', async (t) => {
  const { write } = await priceList(openSqlite(t), t)
  const twice = await write('sku,name,Price (net),Price (gross)\nA,Tea,1,2')
  assert.deepEqual(twice.errors, { price: ['is assigned to more than one column'] })
  assert.deepEqual((await write('a,b\n1,2')).errors, { '': ['No column is assigned to a field.'] })
})

test('a script sends objects, and what it leaves out stays', async (t) => {
  const { app, stored } = await withProducts(openSqlite(t), t, {}, product('A'), product('B'))
  const rows = [
    { sku: 'A', price: 1.125 },
    { sku: 'B', price: null, tag_ids: [1, 2] },
    { sku: 'C', name: 'Pot' },
  ]
  const answer = await app.inject({
    method: 'POST',
    url: '/products/import.json',
    payload: { rows, confirm: true },
  })
  assert.deepEqual([answer.json().updated, answer.json().created], [2, 1])
  assert.deepEqual(await stored('name', 'price'), [
    ['Tea', 1.125],
    ['Tea', null],
    ['Pot', null],
  ])
  assert.equal((await app.inject('/products/import.json')).statusCode, 405)
})

databaseTest(
  'hidden and trashed rows are neither shown nor changed, and new ones get the values of the scope',
  async (database, t) => {
    const options = { model: { softDelete: 'deleted_at' }, controller: { scope: () => ({ tenant_id: 1 }) } }
    const trashed = product('T', { tenant_id: 1, deleted_at: '2027-01-01 00:00:00' })
    const hidden = product('H', { tenant_id: 2, name: 'SECRET' })
    const { write, post, stored } = await withProducts(database, t, options, hidden, trashed)
    const file = 'sku,name\nH,Mine\nT,Back'
    const [taken, inTrash] = errorsOf(await write(file))
    assert.deepEqual(taken, [2, 'sku', 'is already taken'])
    assert.match(inTrash[2], /in the trash/)
    assert.doesNotMatch((await post(file)).body, /SECRET/)
    assert.deepEqual(errorsOf(await write('id,name\n1,Mine')), errorsOf(await write('id,name\n99,Mine')))
    await write('id,sku,name,tenant_id\n1,N,New,2')
    assert.deepEqual(await stored('name', 'tenant_id'), [
      ['SECRET', 2],
      ['New', 1],
    ])
  },
)

test('a list in `by` takes the values that the route fixes, and the parent cannot be changed', async (t) => {
  const options = { controller: { import: { by: ['category_id', 'name'] } } }
  const products = [product('A', { category_id: 1 }), product('B', { category_id: 2, name: 'Gouda' })]
  const { write, stored } = await withProducts(openSqlite(t), t, options, ...products)
  await write('name,sku,category\nTea,C,Tea\nGouda,D,Tea', {}, {}, '/categories/2/products/import')
  assert.deepEqual(await stored('sku', 'category_id'), [
    ['A', 1],
    ['D', 2],
    ['C', 2],
  ])
  await write('name,sku,category\nTea,E,Tea')
  assert.deepEqual(await stored('sku'), ['E', 'D', 'C'])
})

test('the ability is asked about the import, and about creating or updating each row', async (t) => {
  const authorize = allBut((cannot) => {
    cannot('update', 'products', { status: 'for_sale' })
    cannot('create', 'products', { stock: 13 })
  })
  const products = [product('A', { status: 'for_sale' }), product('B'), product('C', { status: 'for_sale' })]
  const { send } = await withProducts(openSqlite(t), t, { authorize }, ...products)
  const answer = await send(
    'sku,name,stock,status\nA,Tea,2,for_sale\nB,Tea,1,for_sale\nC,Tea,1,for_sale\nD,Pot,13,\nE,Pot,1,',
  )
  assert.deepEqual(
    errorsOf(answer),
    [2, 3, 5].map((row) => [row, '', notAllowed]),
  )
  assert.deepEqual([answer.unchanged, answer.created], [1, 1])

  const reader = await priceList(openSqlite(t), t, {
    authorize: rules((can) => can(['index', 'show'], 'all')),
  })
  assert.equal((await reader.post('sku,name\nA,Tea')).statusCode, 403)
  assert.doesNotMatch((await reader.app.inject('/products')).body, /Import/)
})

test('`fields`, `permit`, `assign`, `build`, `find` and `collections` apply as in a form', async (t) => {
  const controller = {
    fields: ['sku', 'name', 'stock', 'status', 'category'],
    permit: ['sku', 'name', 'price', 'status', 'category_id'],
    assign: () => ({ status: 'for_sale' }),
    build: () => list.Product.build({ stock: 7, available_on: null, checked_at: null }),
    find: (request) => (request.params.id === '2' ? null : list.Product.find(request.params.id)),
    collections: () => ({ category_id: { name: 'Tea' } }),
  }
  const list = await withProducts(
    openSqlite(t),
    t,
    { controller },
    product('A', { price: 777 }),
    product('B'),
  )
  const { app, send, post, write, stored } = list
  const template = await readWorkbook((await app.inject('/products/import?template=xlsx')).rawPayload)
  assert.deepEqual(template[0].data, [['Sku', 'Name', 'Price', 'Status', 'Category']])
  assert.equal(
    (await app.inject('/products/import?template=csv')).body,
    '\uFEFFSku,Name,Price,Status,Category\r\n',
  )

  // A right guess at a hidden value looks like a wrong one.
  const [right, wrong] = [await send('sku,price\nA,777'), await send('sku,price\nA,778')]
  assert.deepEqual({ ...right, confirm: '' }, { ...wrong, confirm: '' })
  assert.doesNotMatch((await post('sku,price\nA,1')).body, />777|Available on/)
  assert.deepEqual((await write('sku,x\nA,5', { 'columns[B]': 'stock' })).errors, {
    stock: ['is not a field that can be written here'],
  })
  assert.deepEqual(errorsOf(await write('sku,name,category\nA,Tea,Cheese\nB,Pot,\nC,Cup,Nothing')), [
    [2, 'category_id', 'is not one of the choices'],
    [3, '', notAllowed],
    [4, 'category_id', 'is not one of the choices'],
  ])
  await write('sku,name,stock,status\nC,Cup,99,draft')
  assert.deepEqual((await stored('stock', 'status'))[2], [7, 'for_sale'])
})

test('an association is not found by the name of a hidden record, nor guessed among namesakes', async (t) => {
  const authorize = allBut((cannot) => cannot('read', 'categories', { name: 'Cheese' }))
  const { send, insert } = await priceList(openSqlite(t), t, { authorize })
  await insert('categories', { name: 'Tea' })
  assert.deepEqual(errorsOf(await send('sku,name,category\nA,x,Cheese\nB,x,2\nC,x,Tea\nD,x,3')), [
    [2, 'category_id', 'is not one of the choices'],
    [3, 'category_id', 'is not one of the choices'],
    [4, 'category_id', 'fits more than one record'],
  ])
})

test('`collections` tells namesakes apart, and its labels stand for their values', async (t) => {
  const collections = () => ({ category_id: { id: [2, 3] }, name: [{ value: 'n1', label: 'First' }] })
  const { write, insert, stored } = await priceList(openSqlite(t), t, { controller: { collections } })
  await insert('categories', { name: 'Tea' })
  await write('sku,name,category\nA,first,Tea\nB,n1,Cheese')
  assert.deepEqual(await stored('name', 'category_id'), [
    ['n1', 3],
    ['n1', 2],
  ])
  assert.deepEqual(errorsOf(await write('sku,name\nC,Second')), [[2, 'name', 'is not one of the choices']])
})

test('the OpenAPI document describes the import, and the resource tests pass with it', async (t) => {
  const setUp = {
    before: async (app) =>
      void (await app.register(swagger, { openapi: { info: { title: 'Shop', version: '1' } } })),
  }
  const { app } = await priceList(openSqlite(t), t, { setUp })
  const { requestBody } = app.swagger().paths['/products/import'].post
  assert.ok(requestBody.content['application/json'].schema.properties.rows)
  for (const { skip, run } of await resourceTests(async () => (await priceList(openSqlite(t), t)).app))
    if (!skip) await run()
})

test('the history has an entry for each row that was written', async (t) => {
  const database = openSqlite(t)
  await createHistory(database.db)
  const { app, write } = await withProducts(
    database,
    t,
    { model: { history: true } },
    product('A'),
    product('B'),
  )
  await write('sku,name\nA,Renamed\nB,Tea\nC,Pot')
  const pages = await Promise.all([1, 2, 3].map(async (id) => (await app.inject(`/products/${id}`)).body))
  assert.deepEqual(
    pages.map((page) => /Changed|Created/.exec(page)?.[0]),
    ['Changed', undefined, 'Created'],
  )
})

test('a key that the schema lists is matched, and may be new', async (t) => {
  const options = {
    model: { primaryKey: 'sku', hasMany: {} },
    fields: { tag_ids: z.undefined().optional() },
    controller: { import: true },
  }
  const { write, stored } = await withProducts(openSqlite(t), t, options, product('007'))
  assert.deepEqual(errorsOf(await write('sku,name\n8,Pot\n8,Cup')), [[3, 'sku', 'is the same as in row 2']])
  await write('sku,name\n007,Renamed\n7,Pot')
  assert.deepEqual(await stored('sku', 'name'), [
    ['007', 'Renamed'],
    ['7', 'Pot'],
  ])
})

test('rows are matched by the value that the schema makes of a cell', async (t) => {
  const fields = { sku: z.string().toUpperCase() }
  const { send } = await withProducts(openSqlite(t), t, { fields }, product('A'))
  const answer = await send('sku,name\na,Tea\nb,Pot\nB,Cup')
  assert.deepEqual([answer.unchanged, answer.created], [1, 1])
  assert.deepEqual(errorsOf(answer), [[4, 'sku', 'is the same as in row 3']])
})

test('a wrong `import` stops the boot', async (t) => {
  const boot = (options) => priceList(openSqlite(t), t, options)
  await assert.rejects(
    boot({ controller: { import() {} } }),
    /"import" is a setting, and cannot be an action/,
  )
  await assert.rejects(boot({ controller: { import: { key: 'sku' } } }), /key/)
  const routes = defineRoutes(({ resources }) => ['products', 'categories'].map((name) => resources(name)))
  await assert.rejects(boot({ routes }), /needs the route action\('import'/)
})

test('an error in a list quotes the entries at fault', async (t) => {
  const authorize = allBut((cannot) => cannot('read', 'tags', { name: 'Organic' }))
  const { send, post } = await priceList(openSqlite(t), t, { authorize })
  const file =
    'sku,name,tags\nA,x,"Heavy, Salt, coarse, {{entry}}, Heavy"\nB,x,"Salt, coarse, 99"\nC,x,Organic'
  assert.deepEqual(errorsOf(await send(file)), [
    [2, 'tag_ids', '“Heavy” is not one of the choices', '“{{entry}}” is not one of the choices'],
    [3, 'tag_ids', '“99” is not one of the choices'],
    [4, 'tag_ids', '“Organic” is not one of the choices'],
  ])
  assert.match((await post(file)).body, /Tags: “99” is not one of the choices/)
})

test("a many-to-many goes by its target's plural, unless it has a label", async (t) => {
  const tags = { name_plural: 'Keywords' }
  const { send, app } = await priceList(openSqlite(t), t, { locales: { en: { tags } } })
  assert.match((await app.inject('/products/new')).body, />Keywords</)
  assert.equal((await send('sku,name,Keywords\nA,x,Organic')).changes[0].fields.tag_ids.after, 'Organic')
  const locales = { en: { tags, products: { label_tag_ids: 'Badges' } } }
  const labelled = await priceList(openSqlite(t), t, { locales })
  assert.match((await labelled.app.inject('/products/new')).body, />Badges</)
})
