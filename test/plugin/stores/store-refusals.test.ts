import assert from 'node:assert/strict'
import { test } from 'node:test'
import { defineModel } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { databaseTest, needsPostgres, openPostgres, openSqlite, runSql } from '../../support/databases.js'
import { codes } from '../models/library.js'

const schema = z.object({ qty: z.int() })
const message = 'Only 9 are in stock'

for (const action of ['abort', 'fail', 'rollback']) {
  test(`what a trigger of SQLite raises with ${action} is a message on the form`, async (t) => {
    const { db, createTables } = openSqlite(t)
    await createTables({ orders: 'qty integer' })
    await runSql(
      db,
      `create trigger stock after insert on orders when new.qty > 9 begin select raise(${action}, '${message}'); end`,
    )
    const Order = defineModel('orders', { schema, store: kyselyStore(db, 'orders') })
    const save = () => Order.save(Order.build(), { qty: 10 })
    assert.deepEqual({ ...(await save()).errors }, { '': [{ message }] })
    const nested = Order.transaction(async () => {
      assert.deepEqual({ ...(await save()).errors }, { '': [{ message }] })
      await Order.create({ qty: 2 })
      throw new Error('undo')
    })
    await assert.rejects(nested, (error) => !(error instanceof assert.AssertionError))
    await Order.create({ qty: 1 })
    assert.equal(await Order.count(), 1)
  })
}

for (const [when, trigger, using, path] of [
  ['at once', 'trigger stock before insert on orders', '', ''],
  [
    'with a code and a column',
    'trigger stock before insert on orders',
    "using errcode = 'U0001', column = 'qty'",
    'qty',
  ],
  ['at the commit', 'constraint trigger stock after insert on orders initially deferred', '', ''],
]) {
  test(`what a trigger of PostgreSQL raises ${when} is a message on the form`, needsPostgres, async (t) => {
    const { db, createTables } = await openPostgres(t)
    await createTables({ orders: 'qty integer' })
    await runSql(
      db,
      `create function stock() returns trigger language plpgsql as $$ begin raise '${message}' ${using}; end $$`,
      `create ${trigger} for each row execute function stock()`,
    )
    const Order = defineModel('orders', { schema, store: kyselyStore(db, 'orders') })
    assert.deepEqual({ ...(await Order.save(Order.build(), { qty: 10 })).errors }, { [path]: [{ message }] })
    assert.equal(await Order.count(), 0)
  })
}

test('a row that a trigger drops is not reported as saved', async (t) => {
  const { db, createTables } = openSqlite(t)
  await createTables({ orders: 'qty integer' })
  await runSql(db, 'create trigger quiet before insert on orders begin select raise(ignore); end')
  await assert.rejects(kyselyStore(db, 'orders').insert({ qty: 1 }), { reason: 'policy' })
})

databaseTest('a refusal names the column of a check, an index or a foreign key', async ({ db }) => {
  await runSql(
    db,
    'create table owners (no integer primary key)',
    `create table pets (legs integer check (legs < 9), "Tag No" text unique, "Tag" text,
      owner integer references owners)`,
  )
  const pets = kyselyStore(db, 'pets')
  await pets.insert({ 'Tag No': 'a' })
  await assert.rejects(pets.insert({ legs: 9 }), { reason: 'invalid', fields: ['legs'] })
  await assert.rejects(pets.insert({ 'Tag No': 'a' }), { reason: 'unique', fields: ['Tag No'] })
  await assert.rejects(pets.insert({ owner: 1 }), { reason: 'foreign_key', fields: ['owner'] })
})

test('domains, ranges, partitions and check options refuse with a message', needsPostgres, async (t) => {
  const { db } = await openPostgres(t)
  await runSql(
    db,
    `create domain year as integer not null check (value > 1900);
    create table films (id serial, year year, run int4range) partition by range (year);
    create table old_films partition of films for values from (minvalue) to (2000);
    create view early as select * from films where year < 1950 with check option`,
  )
  const refusal = async (table, input) => {
    const schema = z.object({ year: z.int().nullable(), run: z.string().optional() })
    const Film = defineModel('films', { schema, store: kyselyStore(db, table) })
    return codes((await Film.save(Film.build(), input)).errors)
  }
  assert.deepEqual(await refusal('films', { year: 1800 }), { year: ['invalid'] })
  assert.deepEqual(await refusal('films', { year: null }), { year: ['required'] })
  assert.deepEqual(await refusal('films', { year: 1950, run: '[9,1)' }), { '': ['refused'] })
  assert.deepEqual(await refusal('films', { year: 2020 }), { '': ['refused'] })
  assert.deepEqual(await refusal('early', { year: 1960 }), { '': ['refused'] })
})

test('row-level security refuses a write, and a missing grant stays an error', needsPostgres, async (t) => {
  const { db, createTables } = await openPostgres(t)
  await createTables({ orders: 'qty integer' })
  // The built-in role can read every table and write none, and is subject to policies.
  const role = 'pg_read_all_data'
  await runSql(
    db,
    `grant insert, update on orders to ${role}; grant usage on orders_id_seq to ${role};
    alter table orders enable row level security;
    create policy reading on orders for select using (qty <> 5);
    create policy adding on orders for insert with check (qty < 9);
    create policy changing on orders for update using (true) with check (qty < 9)`,
  )
  await db.transaction().execute(async (transaction) => {
    await runSql(transaction, `set local role ${role}`)
    const orders = kyselyStore(transaction, 'orders')
    const refuses = (write, expected) => assert.rejects(orders.transaction(write), expected)
    await orders.insert({ qty: 1 })
    await refuses(() => orders.insert({ qty: 9 }), { reason: 'policy', fields: [] })
    await refuses(() => orders.insert({ qty: 5 }), { reason: 'policy' })
    await refuses(() => orders.update([], { qty: 9 }), { reason: 'policy' })
    await refuses(() => orders.delete([]), { code: '42501' })
  })
})
