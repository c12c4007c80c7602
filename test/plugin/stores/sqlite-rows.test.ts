import assert from 'node:assert/strict'
import { test } from 'node:test'
import fc from 'fast-check'
import { type KyselyPlugin, OrderByItemNode, QueryNode, SelectionNode, SelectQueryNode, sql } from 'kysely'
import { defineModel } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { databaseTest, openSqlite, runSql } from '../../support/databases.js'

const byId = (id) => [{ fields: ['id'], predicate: 'eq' as const, value: id }]

const idle: KyselyPlugin = {
  transformQuery: ({ node }) => node,
  transformResult: async ({ result }) => result,
}

const types = ['integer', 'text', 'real', 'decimal(10,2)', 'date', 'datetime', 'boolean', 'json', 'blob', '']
const columns = types.map((_, index) => `c${index}`)

/** Values as SQL writes them, with those that a driver would round, cut off or take for something else. */
const literal = fc.oneof(
  fc.constantFrom(
    'null',
    "''",
    "x''",
    "x'00'",
    "x'1331'",
    '9e999',
    '-9e999',
    '3.0000000000000004',
    '1e15 + 0.5',
  ),
  fc.constantFrom(
    "'[1.5,2]'",
    "'a\",1.5]'",
    "'\\'",
    "'Inf,'",
    "'a' || char(0) || 'b'",
    "'2024-02-29 10:00:00'",
  ),
  fc.constantFrom("cast(x'ffff' as text)", "cast(x'3dd84200' as text)"),
  fc.integer().map(String),
  fc.bigInt({ min: -(2n ** 63n) + 1n, max: 2n ** 63n - 1n }).map(String),
  fc.double({ noNaN: true, noDefaultInfinity: true }).map((number) => number.toExponential(17)),
  fc.string({ unit: 'grapheme', maxLength: 6 }).map((text) => `'${text.replaceAll("'", "''")}'`),
)

for (const encoding of ['UTF-8', 'UTF-16le', 'UTF-16be']) {
  test(`a row is read and returned alike by selects, views and updates, whatever one of its cells holds (${encoding})`, async (t) => {
    const { db } = openSqlite(t)
    await runSql(
      db,
      `pragma encoding = '${encoding}'`,
      `create table things (id integer primary key, note text, ${columns.map((name, index) => `${name} ${types[index]}`)})`,
      'create view viewed as select * from things',
      "insert into things (id, note, c0, c2) values (1, 'Grüße', 7, 0.1), (2, 'two', 8, 2)",
    )
    const watched = kyselyStore(db.withPlugin(idle), 'things')
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...columns), literal, async (column, value) => {
        await runSql(
          db,
          `update things set ${columns.map((name) => `${name} = ${name === column ? value : null}`)} where id = 2`,
        )
        const expected = await watched.select({ where: [] })
        assert.deepEqual(await kyselyStore(db, 'viewed').select({ where: [] }), expected)
        assert.deepEqual(await kyselyStore(db, 'things').select({ where: [] }), expected)
        assert.deepEqual(await kyselyStore(db, 'things').select({ where: byId('2') }), [expected[1]])
        assert.deepEqual(await kyselyStore(db, 'things').update(byId(2), { note: 'two' }), [expected[1]])
      }),
      { seed: 19, numRuns: 150 },
    )
  })
}

test('a blob or a float is read exactly from a column that cannot be null, also beside a key that is', async (t) => {
  const { db } = openSqlite(t)
  await runSql(db, 'create table things (code text primary key, name text not null, count integer not null)')
  for (const [values, row] of [
    ["null, x'1331', 1", { code: null, name: Buffer.from('1331', 'hex'), count: 1 }],
    ["'a', 'b', x'1331'", { code: 'a', name: 'b', count: Buffer.from('1331', 'hex') }],
    ["'a', 'b', 3.0000000000000004", { code: 'a', name: 'b', count: 3.0000000000000004 }],
    ["'a', 'b', 1234567890123456.5", { code: 'a', name: 'b', count: 1234567890123456.5 }],
  ]) {
    await runSql(db, 'delete from things', `insert into things values (${values})`)
    assert.deepEqual(await kyselyStore(db, 'things').select({ where: [] }), [row])
  }
})

test('an unusual row is read whole, with one query', async (t) => {
  const { db, queries, createTables } = openSqlite(t)
  await createTables({
    things: "name text, token text default x'00ff', share integer default 0.30000000000000004",
  })
  const store = kyselyStore(db, 'things')
  const id = 2n ** 60n + 1n
  const row = { id, name: 'a', token: Buffer.from([0, 255]), share: 0.1 + 0.2 }
  assert.deepEqual(await store.insert({ id, name: 'a' }), row)
  queries.length = 0
  assert.deepEqual(await store.select({ where: [] }), [row])
  assert.equal(queries.length, 1)
})

test('a write returns its row as it wrote it, with the JSON of a default as a text', async (t) => {
  const { db, createTables } = openSqlite(t)
  await createTables({
    things: "name text, quoted text default (json_quote('x')), at datetime default 2460000.75",
  })
  await runSql(db, 'create trigger moves after insert on things begin delete from things; end')
  assert.deepEqual(await kyselyStore(db, 'things').insert({ name: 'a' }), {
    id: 1,
    name: 'a',
    quoted: '"x"',
    at: new Date('2023-02-25T06:00:00Z'),
  })
})

test('a column is read although the connection lacks its collation', async (t) => {
  const { db, createTables } = openSqlite(t)
  await createTables({ things: 'name text collate nocase, price real collate nocase' })
  await runSql(
    db,
    "insert into things values (1, 'a', 1.5)",
    'pragma writable_schema = on',
    "update sqlite_master set sql = replace(sql, 'nocase', 'localized')",
    'pragma writable_schema = reset',
  )
  await assert.rejects(runSql(db, 'select * from things order by name'), /no such collation/)
  assert.deepEqual(await kyselyStore(db, 'things').select({ where: [] }), [{ id: 1, name: 'a', price: 1.5 }])
})

test('a text with millions of escapes is read whole', async (t) => {
  const { db, createTables } = openSqlite(t)
  await createTables({ things: 'name text' })
  const [store, name] = [kyselyStore(db, 'things'), `1.5,${'\n'.repeat(4_000_000)}`]
  await store.insert({ name })
  assert.ok((await store.select({ where: [] }))[0].name === name)
})

test('wide tables and long lists keep every value in its place', async (t) => {
  const { db, createTables } = openSqlite(t)
  const names = Array.from({ length: 600 }, (_, index) => `c${index}`)
  await createTables({ things: names.map((name, index) => `${name} ${index % 2 ? 'real' : 'text'}`).join() })
  const store = kyselyStore(db, 'things')
  const rows = Array.from({ length: 40 }, (_, row) => ({
    id: row + 1,
    ...Object.fromEntries(
      names.map((name, index) => [name, index % 2 ? row + index / 4 : `é${row} ${index}`.repeat(9)]),
    ),
  }))
  for (const row of rows) assert.deepEqual(await store.insert(row), row)
  const read = await store.select({ where: [] })
  assert.deepEqual(read, rows)
  assert.deepEqual(Object.keys(read[0]), ['id', ...names])
})

test('a generated column that holds JSON stays a text', async (t) => {
  const { db, createTables } = openSqlite(t)
  await createTables({ things: 'name text, quoted text as (json_quote(name))' })
  const store = kyselyStore(db, 'things')
  await store.insert({ name: 'a' })
  assert.deepEqual(await store.select({ where: [] }), [{ id: 1, name: 'a', quoted: '"a"' }])
})

test('a moment of any year is read as JavaScript reads it', async (t) => {
  const { db, createTables } = openSqlite(t)
  await createTables({ things: 'at datetime' })
  const years = { min: new Date('1000-01-01Z'), max: new Date('9999-12-31Z'), noInvalidDate: true }
  const leaps = ['1900-03-01Z', '2000-02-29Z', '2000-03-01Z', '2100-02-28Z'].map((day) => new Date(day))
  const moments = [...fc.sample(fc.date(years), { seed: 24, numRuns: 2000 }), ...leaps]
  await sql`insert into things (at) select value from json_each(${JSON.stringify(moments)})`.execute(db)
  assert.deepEqual(
    (await kyselyStore(db, 'things').select({ where: [] })).map(({ at }) => at),
    moments,
  )
})

test('a day that does not exist stays a text, and every other is its moment', async (t) => {
  const { db, createTables } = openSqlite(t)
  await createTables({ things: 'at datetime' })
  const moments = [
    '2024-02-29T23:59:59.999Z',
    '1000-01-01 00:00:00',
    '0099-12-31T01:02:03Z',
    '2023-01-31 12:00:00.050',
  ]
  const others = ['2023-02-29 10:00:00', '2023-04-31 10:00:00', '2023-01-99 10:00:00', '2023-13-01 10:00:00']
  for (const text of [...moments, ...others]) await sql`insert into things (at) values (${text})`.execute(db)
  assert.deepEqual(
    (await kyselyStore(db, 'things').select({ where: [] })).map(({ at }) => at),
    [...moments.map((text) => new Date(text.replace(' ', 'T').replace(/Z?$/, 'Z'))), ...others],
  )
})

databaseTest(
  "the app's plugins see and narrow every query, each under an id of its own",
  async (database) => {
    await database.createTables({ things: 'name text, hidden integer' })
    await runSql(database.db, "insert into things (name, hidden) values ('a', 0), ('b', 1)")
    const asked = new Set()
    const db = database.db.withPlugin({
      transformQuery({ node, queryId }) {
        assert.ok(!asked.has(queryId))
        asked.add(queryId)
        const isNarrowed = ['SelectQueryNode', 'UpdateQueryNode'].includes(node.kind)
        return isNarrowed ? QueryNode.cloneWithWhere(node, sql`hidden = 0`.toOperationNode()) : node
      },
      async transformResult({ result, queryId }) {
        assert.ok(asked.has(queryId))
        return result
      },
    })
    const store = kyselyStore(db, 'things')
    const Thing = defineModel('things', { schema: z.object({ name: z.string() }), store })
    assert.equal((await Thing.find(1))?.name, 'a')
    assert.equal(await Thing.find(2), undefined)
    assert.deepEqual([(await Thing.all()).length, await Thing.count()], [1, 1])
    assert.deepEqual(await store.update(byId(2), { name: 'c' }), [])
  },
)

test('a plugin can add a cell and an order to a query', async (t) => {
  const { db, createTables } = openSqlite(t)
  await createTables({ things: 'name text' })
  await runSql(db, "insert into things values (1, 'a'), (2, 'b'), (10, 'c')")
  const masking: KyselyPlugin = {
    transformQuery({ node }) {
      if (!SelectQueryNode.is(node)) return node
      const secret = SelectionNode.create(sql`id = 2`.as('secret').toOperationNode())
      const order = OrderByItemNode.create(sql`"id" desc`.toOperationNode())
      return QueryNode.cloneWithOrderByItems(SelectQueryNode.cloneWithSelections(node, [secret]), [order])
    },
    transformResult: async ({ result }) => ({
      ...result,
      rows: result.rows.map((row) => (row.secret ? { ...row, name: '***' } : row)),
    }),
  }
  const rows = await kyselyStore(db.withPlugin(masking), 'things').select({ where: [] })
  assert.deepEqual(
    rows.map(({ name }) => name),
    ['c', '***', 'a'],
  )
})

databaseTest('a query by id still obeys its limit, its offset and its other conditions', async (database) => {
  await database.createTables({ things: 'name text' })
  const store = kyselyStore(database.db, 'things')
  await store.insert({ name: 'a' })
  const other = { fields: ['name'], predicate: 'eq' as const, value: 'b' }
  assert.equal((await store.select({ where: byId(1) })).length, 1)
  for (const query of [{ limit: 0 }, { offset: 1 }, { where: [...byId(1), other] }, { where: byId('1x') }])
    assert.deepEqual(await store.select({ where: byId(1), ...query }), [])
  await assert.rejects(store.select({ where: byId(1), sorts: [{ field: 'nmae', direction: 'asc' }] }), /nmae/)
})
