import assert from 'node:assert/strict'
import { test } from 'node:test'
import { sql } from 'kysely'
import { defineModel } from 'magic-resource'
import { createIndexes, joinTransactions, kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { mysqlTest, needsMysql, openMysql, runSql } from '../../support/databases.js'

process.env.TZ = 'Pacific/Kiritimati'

const is = (field, value, predicate = 'eq') => [{ fields: [field], predicate, value }]
const invalid = (field) => ({ reason: 'invalid', fields: [field] })

/** Every connection is far from UTC, and cuts values down without an error. */
function laxSession(dialect) {
  const driver = dialect.createDriver()
  const acquire = driver.acquireConnection.bind(driver)
  driver.acquireConnection = async () => {
    const connection = await acquire()
    await connection.executeQuery({ sql: "set sql_mode = '', time_zone = '+09:30'", parameters: [] })
    return connection
  }
  return Object.assign(dialect, { createDriver: () => driver })
}

mysqlTest("MySQL's own types come back whole, and find their row", async ({ db, createTables }) => {
  await createTables({
    things: `flag tinyint(1), switch bit(1), mask bit(12), huge bigint unsigned, padded bigint(8) zerofill, built year,
      price decimal(30, 2), weight float, size enum('small', 'it''s big'), days set('mon', 'tue', 'a"b'), data json,
      code binary(2), opens time, name varchar(5) character set latin1`,
  })
  const store = kyselyStore(db, 'things')
  const values = {
    ...{ flag: true, switch: false, mask: 4095, huge: 2n ** 64n - 1n, padded: 12, built: 2024, weight: 0.1 },
    ...{
      price: '1234567890123456789012',
      size: "it's big",
      days: ['mon', 'a"b'],
      code: Buffer.from([0, 255]),
    },
    ...{ opens: '09:30', name: 'Größe' },
  }
  const row = await store.insert({ ...values, data: { list: [1, 'ü'] } })
  assert.deepEqual(row, { id: 1, ...values, price: `${values.price}.00`, data: { list: [1, 'ü'] } })
  for (const [name, value] of Object.entries(values))
    assert.equal(await store.count(is(name, [value], 'in')), 1, name)
  const near = { huge: 2n ** 64n - 2n, price: '1234567890123456789013', size: '2', name: '🙂', id: '1abc' }
  for (const [name, value] of Object.entries(near)) assert.equal(await store.count(is(name, value)), 0, name)

  const Thing = defineModel('things', { schema: z.object({ flag: z.int() }), store })
  assert.equal((await Thing.create({ flag: 7 })).flag, 7)
})

test('a session that is not strict still refuses what a column cannot hold', needsMysql, async (t) => {
  const { db, createTables } = await openMysql(t, laxSession)
  await createTables({
    things: `stock tinyint unsigned, price decimal(4, 2), size enum('s', 'm'), days set('mon'), note tinytext,
      name varchar(9) character set utf8mb3, seen timestamp null, low integer, constraint positive check (low > 0)`,
  })
  const store = kyselyStore(db, 'things')
  const { id } = await store.insert({})
  const unfit = {
    ...{ stock: -1, price: 100, size: '2', days: ['sun'], note: 'ü'.repeat(200) },
    ...{ name: "'note' 🙂", seen: new Date('1960-01-01'), low: 0 },
  }
  for (const [name, value] of Object.entries(unfit)) {
    await assert.rejects(store.insert({ [name]: value }), invalid(name), name)
    await assert.rejects(store.update(is('id', id), { [name]: value }), invalid(name), name)
  }
})

test("timestamps are in UTC whatever the session's zone, and zero dates stay", needsMysql, async (t) => {
  const { db, createTables } = await openMysql(t, laxSession)
  await createTables({ visits: 'zoned timestamp(3) null, plain datetime, day date, note text' })
  const store = kyselyStore(db, 'visits')
  const time = new Date('2025-12-31T23:59:59.750Z')
  const row = await store.insert({ zoned: time, plain: time })
  assert.deepEqual([row.zoned, row.plain], [time, new Date('2025-12-31T23:59:59Z')])
  const { rows } =
    await sql`select unix_timestamp(zoned) as unix, concat(plain) as plain from visits`.execute(db)
  assert.deepEqual(rows, [{ unix: String((+time / 1000).toFixed(3)), plain: '2025-12-31 23:59:59' }])
  const counts = ['eq', 'gteq', 'gt', 'lt'].map((predicate) => store.count(is('zoned', time, predicate)))
  assert.deepEqual(await Promise.all(counts), [1, 1, 0, 0])

  await runSql(db, "insert into visits values (2, 0, 0, '0000-00-00', null)")
  const [old] = await store.update(is('day', '0000-00-00'), { note: 'kept' })
  assert.deepEqual([old.day, old.plain], ['0000-00-00', '0000-00-00 00:00:00'])
  assert.match(old.zoned, /^0000-00-00 00:00:00/)
  const measures = ['zoned', 'plain', 'day'].map((column) => ({ kind: 'minimum', column }))
  assert.deepEqual((await store.aggregate({ where: [], measures }))[0].values, [time, row.plain, null])
})

mysqlTest('strings are equal only when spelt alike, except in a foreign key', async ({ db }) => {
  await runSql(
    db,
    'create table teams (code varchar(9) primary key)',
    `create table players (id serial primary key, name varchar(9), team varchar(9),
      foreign key (team) references teams (code) on delete cascade)`,
    "insert into teams values ('red')",
    "insert into players (name, team) values ('Rene', 'red'), ('rene', 'RED'), ('René', null), ('Rene ', null)",
  )
  const store = kyselyStore(db, 'players')
  assert.equal(await store.count(is('name', 'Rene')), 1)
  assert.equal(await store.count(is('name', 'ENE', 'cont')), 3)
  assert.equal(await store.count([{ ...is('name', 'ENE', 'cont')[0], loose: true }]), 4)
  assert.equal(await store.count([{ ...is('name', 'aeiou'.repeat(40), 'cont')[0], loose: true }]), 0)
  const groups = await store.aggregate({ where: [], measures: [{ kind: 'count' }], by: { column: 'name' } })
  assert.equal(groups.length, 4)

  const deleted = []
  const afterWrite = ({ before }) => void deleted.push(before.name)
  const Player = defineModel('players', { schema: z.object({ name: z.string() }), store, afterWrite })
  const Team = defineModel('teams', {
    schema: z.object({ code: z.string() }),
    store: kyselyStore(db, 'teams'),
    primaryKey: 'code',
    hasMany: { players: { model: () => Player, foreignKey: 'team' } },
  })
  await Team.destroy(await Team.find('red'))
  assert.deepEqual(deleted.sort(), ['Rene', 'rene'])
})

mysqlTest('a write gives its row, whatever makes the key, and if it changes nothing', async ({ db }) => {
  await runSql(
    db,
    "create table tokens (id char(36) primary key default (uuid()), note varchar(9) default 'none')",
    'create table links (a integer, b integer, weight double)',
    'create table shifts (day datetime, code char(3), note text, primary key (day, code))',
  )
  const [tokens, links, shifts] = ['tokens', 'links', 'shifts'].map((name) => kyselyStore(db, name))
  const [first, second] = [await tokens.insert({}), await tokens.insert({})]
  assert.notEqual(first.id, second.id)
  assert.deepEqual(await tokens.update(is('id', first.id), { note: 'none' }), [first])

  for (const b of [1, 2]) assert.deepEqual(await links.insert({ a: 1, b }), { a: 1, b, weight: null })
  assert.deepEqual(await links.update(is('b', 2), { b: 3, weight: 0.5 }), [{ a: 1, b: 3, weight: 0.5 }])

  const shift = await shifts.insert({ day: new Date(1500), code: 'a ' })
  assert.deepEqual(shift, { day: new Date(1000), code: 'a', note: null })
  assert.deepEqual(await shifts.update(is('code', 'a'), { code: 'b' }), [{ ...shift, code: 'b' }])
})

mysqlTest("a trigger's message is passed on, and tables that cannot undo take no writes", async ({ db }) => {
  await runSql(
    db,
    'create table notes (id serial primary key)',
    "create trigger closed before insert on notes for each row signal sqlstate '45000' set message_text = 'Closed'",
    'create table logs (id serial primary key) engine = MyISAM',
    'create view latest as select * from notes',
  )
  await assert.rejects(kyselyStore(db, 'notes').insert({}), { reason: 'invalid', explanation: 'Closed' })
  for (const name of ['logs', 'latest'])
    assert.equal((await kyselyStore(db, name).describe()).isReadOnly, true)
})

for (const [name, wrap] of Object.entries({ with: joinTransactions, without: undefined })) {
  test(`a transaction sees what others commit, ${name} joinTransactions`, needsMysql, async (t) => {
    const { db, createTables } = await openMysql(t, wrap)
    await createTables({ notes: 'body text' })
    const store = kyselyStore(db, 'notes')
    let begin: () => void
    const other = new Promise<void>((resolve) => (begin = resolve)).then(() => store.insert({}))
    const count = async () => {
      const before = await store.count([])
      begin()
      await other
      return [before, await store.count([])]
    }
    assert.deepEqual(await (wrap ? db.transaction().execute(count) : store.transaction(count)), [0, 1])
  })

  test(
    `nothing is written after a deadlock that is caught, ${name} joinTransactions`,
    needsMysql,
    async (t) => {
      const { db, createTables } = await openMysql(t, wrap)
      await createTables({ notes: 'body text' })
      await runSql(db, 'insert into notes (id) values (1), (2)')
      const store = kyselyStore(db, 'notes')
      const arrivals = []
      const bothLocked = Promise.all([1, 2].map(() => new Promise((resolve) => arrivals.push(resolve))))
      const cross = (own) =>
        store.transaction(async () => {
          await store.update(is('id', own), { body: `by ${own}` })
          arrivals.pop()()
          await bothLocked
          await store.update(is('id', 3 - own), { body: `by ${own}` }).catch(() => {})
          await store.insert({ body: `by ${own}` })
        })
      const outcomes = (await Promise.allSettled([cross(1), cross(2)])).map(({ status }) => status)
      assert.deepEqual(outcomes.toSorted(), ['fulfilled', 'rejected'])
      const bodies = (await store.select({ where: [] })).map(({ body }) => body)
      assert.deepEqual(bodies, Array(3).fill(`by ${outcomes.indexOf('fulfilled') + 1}`))
    },
  )
}

mysqlTest('createIndexes makes each index that can help, once', async ({ db, createTables, queries }) => {
  await createTables({ books: 'title varchar(255) not null, pages integer, body text, done boolean' })
  const columns = { title: 'string', pages: 'integer', body: 'string', done: 'boolean' } as const
  for (const _ of [1, 2]) await createIndexes(db, 'books', columns)
  assert.deepEqual(
    queries.filter((query) => query.startsWith('CREATE INDEX')),
    [
      'CREATE INDEX `books_title_sort` ON `books` (`title`, `id`)',
      'CREATE INDEX `books_pages_sort` ON `books` (`pages`, `id`)',
    ],
  )
})
