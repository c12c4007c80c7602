import assert from 'node:assert/strict'
import { defineModel } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { form } from '../../support/app.js'
import { databaseTest, runSql } from '../../support/databases.js'
import { elements } from '../../support/html.js'
import { allBut, pageAfter, rules, shop } from '../../support/shop.js'

const confirmed = { status: 'confirmed' }

for (const [name, options] of Object.entries({
  'the ability forbids': { authorize: allBut((cannot) => cannot('destroy', 'orders', confirmed)) },
  'a scope hides': { controllers: { orders: { scope: () => ({ status: 'draft' }) } } },
})) {
  databaseTest(`no cascade takes a row that ${name}`, async (database, t) => {
    const { app, send, column } = await shop(database, t, options)
    assert.equal((await send('DELETE', '/customers/1')).statusCode, 403)
    const page = await pageAfter(app, await app.inject(form('/customers/1', { _method: 'delete' })))
    assert.match(page, /would also delete or change other records/)
    assert.deepEqual((await send('POST', '/customers/bulk', { do: 'destroy', all: true })).json(), {
      count: 1,
      skipped: 1,
    })
    assert.deepEqual([await column('customers'), await column('orders')], [[1], [1, 2]])
  })
}

databaseTest(
  'a key that is set to null, or follows its record, needs the right to update',
  async (database, t) => {
    const { send, column } = await shop(database, t, {
      authorize: allBut((cannot) => cannot('update', 'orders', confirmed)),
    })
    await runSql(database.db, "update orders set referrer_code = 'B' where id = 2")
    assert.equal((await send('DELETE', '/customers/2')).statusCode, 403)
    assert.equal((await send('PATCH', '/customers/2', { code: 'Z' })).statusCode, 403)
    assert.deepEqual(await column('orders', 'referrer_code'), [null, 'B', null])
  },
)

databaseTest(
  'rules are asked beyond a table without a model, and not of rows without a controller',
  async (database, t) => {
    const { send, insert, column } = await shop(database, t, {
      authorize: rules((can) => can('manage', ['customers', 'orders'])),
    })
    await runSql(database.db, 'alter table products add visit_id integer references visits on delete cascade')
    await insert('visits', { customer_id: 2 })
    await runSql(database.db, 'update products set visit_id = 1')
    await insert('lines', { order_id: 1 })
    await insert('taggings', { order_id: 1, tag_id: 1 })
    assert.equal((await send('DELETE', '/customers/2')).statusCode, 403)
    assert.equal((await send('DELETE', '/customers/1')).statusCode, 204)
    assert.deepEqual([await column('products'), await column('lines')], [[1], []])
  },
)

databaseTest(
  'a person is asked first, with the numbers, and again where those have changed',
  async (database, t) => {
    const { app, insert, column } = await shop(database, t)
    await insert('visits', { customer_id: 1 })
    await insert('lines', { order_id: 1 })
    const listed = ({ body }) => elements(body, 'li').flatMap(({ text }) => (/^\d/.test(text) ? text : []))
    const confirm = ({ body }) => {
      const fields = elements(body, 'input').map(({ name, value }) => [name, value])
      return app.inject(form(elements(body, 'form')[0].action, fields))
    }
    const asked = await app.inject(form('/customers/1', { _method: 'delete' }))
    assert.deepEqual([asked.statusCode, listed(asked).sort()], [200, ['1 visit', '2 orders']])
    const bulk = await app.inject(form('/customers/bulk', { do: 'destroy', all: '1' }))
    assert.deepEqual(listed(bulk).sort(), ['1 visit', '3 orders'])

    await insert('orders', { customer_id: 1 })
    const again = await confirm(asked)
    assert.deepEqual([again.statusCode, await column('customers')], [409, [1, 2]])
    assert.equal((await confirm(again)).headers.location, '/customers')
    assert.deepEqual(await column('orders'), [3])
  },
)

databaseTest('nested rows and links go with their record, without a question', async (database, t) => {
  const { app, send } = await shop(database, t)
  await send('PATCH', '/orders/1', { tag_ids: [1], lines: [{ quantity: 1 }] })
  assert.equal((await app.inject(form('/orders/1', { _method: 'delete' }))).statusCode, 303)
})

databaseTest('each row of a tree, a circle or a diamond runs its hook once', async ({ db, createTables }) => {
  await createTables({
    nodes: 'parent_id integer references nodes on delete cascade',
    files: 'node_id integer references nodes on delete cascade',
    links:
      'node_id integer references nodes on delete cascade, file_id integer references files deferrable initially deferred',
  })
  await runSql(
    db,
    'insert into nodes (parent_id) values (null), (1), (2), (2), (null)',
    'update nodes set parent_id = 3 where id = 1',
    'insert into files (node_id) values (4)',
    'insert into links (node_id, file_id) values (1, 1)',
  )
  const seen = []
  const [Node] = ['nodes', 'files'].map((name) =>
    defineModel(name, {
      schema: z.object({}),
      store: kyselyStore(db, name),
      afterWrite: ({ kind, before }) => void seen.push(`${kind} ${name} ${before.id}`),
    }),
  )
  await Node.destroy(await Node.find(1))
  assert.deepEqual(seen.sort(), ['destroy files 1', ...[1, 2, 3, 4].map((id) => `destroy nodes ${id}`)])
  assert.equal(await Node.count(), 1)
})

databaseTest(
  'rows that a trigger deletes obey their rules, where a hasMany names them',
  async (database, t) => {
    const { db, kind } = database
    const made = await shop(database, t, {
      authorize: allBut((cannot) => cannot('destroy', 'products')),
      models: { customers: { hasMany: { gifts: { model: () => made.Product, foreignKey: 'price' } } } },
    })
    const sweep = 'delete from products where price = old.id;'
    await runSql(
      db,
      'update products set price = 2',
      ...(kind === 'sqlite'
        ? [`create trigger sweep after delete on customers begin ${sweep} end`]
        : [
            `create function sweep() returns trigger language plpgsql as $$ begin ${sweep} return old; end $$`,
            'create trigger sweep after delete on customers for each row execute function sweep()',
          ]),
    )
    assert.equal((await made.send('DELETE', '/customers/2')).statusCode, 403)
    assert.deepEqual(await made.column('products'), [1])
  },
)
