import assert from 'node:assert/strict'
import { test } from 'node:test'
import { CamelCasePlugin, sql } from 'kysely'
import { kyselyStore } from 'magic-resource/kysely'
import { modelStore } from '../../../plugin/stores/model-store.js'
import { databaseTest, needsPostgres, openPostgres, openSqlite, runSql } from '../../support/databases.js'

const storeOf = (db, table) => modelStore(kyselyStore(db, table), new Map())
const shapes = (keys) => keys.map(({ store, ...key }) => key)

async function schemaOf({ db, kind }) {
  return kind === 'sqlite' ? 'main' : (await sql`select current_schema() as name`.execute(db)).rows[0].name
}

databaseTest('a table has one id, however it is spelt', async (database, t) => {
  const { db, kind, createTables } = database
  await createTables({ order_lines: 'qty integer', orders: 'qty integer' })
  const schema = await schemaOf(database)
  const id = await storeOf(db, 'order_lines').tableId()
  assert.equal(await storeOf(db, `${schema}.order_lines`).tableId(), id)
  assert.equal(await storeOf(db.withSchema(schema), 'order_lines').tableId(), id)
  assert.equal(await storeOf(db.withPlugin(new CamelCasePlugin()), 'orderLines').tableId(), id)
  if (kind === 'sqlite') assert.equal(await storeOf(db, 'MAIN.Order_Lines').tableId(), id)
  for (const other of ['orders', 'missing', 'nowhere.order_lines'])
    assert.notEqual(await storeOf(db, other).tableId(), id)
  const elsewhere = openSqlite(t)
  await elsewhere.createTables({ order_lines: 'qty integer' })
  assert.notEqual(await storeOf(elsewhere.db, 'order_lines').tableId(), id)
})

databaseTest('foreign keys are seen from both ends, under the names that rows have', async (database) => {
  await runSql(
    database.db,
    'create table orders (shop_no integer, order_no integer, primary key (order_no, shop_no))',
    `create table "Line_1.a" (id integer primary key, in_order integer, in_shop integer,
      part_of integer references "Line_1.a" on delete set default on update cascade,
      foreign key (in_order, in_shop) references ORDERS on delete cascade)`,
  )
  const db = database.db.withPlugin(new CamelCasePlugin()).withSchema(await schemaOf(database))
  const orders = storeOf(db, 'orders')
  const referrers = await orders.transaction(() => orders.referrers())
  const toOrder = {
    columns: ['inOrder', 'inShop'],
    references: ['orderNo', 'shopNo'],
    onDelete: 'cascade',
    onUpdate: 'restrict',
  }
  const toLine = { columns: ['partOf'], references: ['id'], onDelete: 'set null', onUpdate: 'cascade' }
  assert.deepEqual(shapes(referrers), [toOrder])
  assert.deepEqual(await orders.foreignKeys(), [])

  const lines = referrers[0].store
  const keys = (await lines.foreignKeys()).toSorted((a, b) => a.columns.length - b.columns.length)
  assert.deepEqual(shapes(keys), [toLine, toOrder])
  assert.equal(keys[0].store, lines)
  assert.equal(await keys[1].store.tableId(), await orders.tableId())
  assert.deepEqual(shapes(await lines.referrers()), [toLine])

  await lines.insert({ id: 1 })
  await lines.update([], { partOf: 1 })
  assert.deepEqual(await lines.select({ where: [] }), [{ id: 1, inOrder: null, inShop: null, partOf: 1 }])
  assert.equal(await lines.delete([]), 1)
})

test('a key that SQLite does not enforce restricts, and one to a missing table is left out', async (t) => {
  const { db, createTables } = openSqlite(t)
  await runSql(db, 'pragma foreign_keys = off')
  await createTables({ orders: 'x', lines: 'a references Orders (ID) on delete cascade, b references gone' })
  assert.deepEqual(shapes(await storeOf(db, 'lines').foreignKeys()), [
    { columns: ['a'], references: ['id'], onDelete: 'restrict', onUpdate: 'restrict' },
  ])
})

test('a key between partitioned tables comes once', needsPostgres, async (t) => {
  const { db } = await openPostgres(t)
  const partitioned = (name, columns) => `create table ${name} (${columns}) partition by hash (id);
    create table ${name}_0 partition of ${name} for values with (modulus 2, remainder 0);
    create table ${name}_1 partition of ${name} for values with (modulus 2, remainder 1)`
  await runSql(
    db,
    partitioned('orders', 'id integer primary key'),
    partitioned('lines', 'id integer, a integer references orders, b integer'),
    ...[0, 1].map((part) => `alter table lines_${part} add foreign key (b) references orders`),
  )
  for (const keys of [await storeOf(db, 'orders').referrers(), await storeOf(db, 'lines').foreignKeys()])
    assert.deepEqual(
      keys.map(({ columns }) => columns),
      [['a'], ['b']],
    )
})

test('only a lock for a delete keeps new rows from referring to a row', needsPostgres, async (t) => {
  const { db, createTables } = await openPostgres(t)
  await createTables({ orders: 'qty integer', lines: 'order_id integer references orders' })
  const [orders, lines] = [kyselyStore(db, 'orders'), storeOf(db, 'lines')]
  await orders.insert({})
  await lines.insert({ order_id: 1 })
  const join = { store: lines, own: 'id', other: 'order_id', isToOne: false, where: [] }
  const query = {
    where: [{ some: join }, { countOf: [join], tests: [{ fields: [], predicate: 'gt', value: 0 }] }],
    sorts: [
      { field: 'id', direction: 'desc', via: [join], isCount: true },
      { field: 'id', direction: 'asc' },
    ],
    limit: 5,
    lock: true,
  }
  const refer = () =>
    db
      .transaction()
      .execute((other) =>
        runSql(other, 'set local lock_timeout = 50', 'insert into lines (order_id) values (1)'),
      )
  await db.transaction().execute(async (transaction) => {
    const locking = kyselyStore(transaction, 'orders')
    assert.equal((await locking.select(query)).length, 1)
    await refer()
    await locking.select({ ...query, forDelete: true })
    await assert.rejects(refer(), { code: '55P03' })
  })
})
