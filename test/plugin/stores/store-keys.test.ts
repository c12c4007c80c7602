import assert from 'node:assert/strict'
import { test } from 'node:test'
import type { CompiledQuery, KyselyPlugin, RootOperationNode } from 'kysely'
import { defineModel } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { needsPostgres, openPostgres, openSqlite, runSql } from '../../support/databases.js'

/** A column's type, and keys that are easily taken for each other. */
type Keys = [type: string, ...literals: string[]]

const big = ['9007199254740992', '9007199254740993', '1']
const moments = ["'2025-03-09 20:00:00.123456'", "'2025-03-09 20:00:00.123457'", "'2025-03-09 20:00:00.123'"]
const everywhere: Keys[] = [
  ['integer', '0', '-1'],
  ['bigint', ...big],
  ['numeric(20)', ...big],
  ['double precision', '0.1', '1e-7', '1e21'],
  ['text', "''", "'a'", "'A'", "'1'", "'01'", "'ü'"],
  ['uuid', "'0b0e6a58-9c1f-4f0e-8d57-3f2a1c9d7e01'", "'0b0e6a58-9c1f-4f0e-8d57-3f2a1c9d7e02'"],
  ['date', "'2025-03-09'", "'2025-03-10'"],
  ['time', "'09:30:00'", "'09:30:01'"],
  ['timestamp', ...moments],
  ['boolean', 'true', 'false'],
]
const keys: Record<string, Keys[]> = {
  sqlite: [
    ...everywhere,
    ['integer', ...big],
    ['int', '1', '1.5', "'abc'", "''"],
    ['', ...big, "'a'", "x'00ff'"],
    ['blob', "x'00ff'", "x'00fe'", "'text'", "x''"],
    ['date', "'2025-03-09 10:00:00'", "'2025-03-09'", "'soon'"],
    ['datetime', '1704164645', '1704164645001', '2460311.5', "'2024-01-02T05:04:06+02:00'", "'soon'"],
  ],
  postgres: [
    ...everywhere,
    ['bytea', "'\\x00ff'", "'\\x00fe'", "''"],
    ['numeric', '0.10000000000000000001', '0.1'],
    ['timestamptz', ...moments, "'1890-01-01'"],
    ['timestamptz', "'2025-03-09'", "'infinity'", "'0044-03-15 BC'"],
    ['char(3)', "'a'", "'ab'"],
    ['inet', "'10.0.0.1'", "'10.0.0.0/8'", "'::1'"],
    ['cidr', "'10.0.0.0/8'", "'10.0.0.0/9'"],
    ['interval', "'1 day'", "'1 year 2 mons -3 days 04:05:06.5'"],
    ['mood', "'calm'", "'wild'"],
    ['temper', "'calm'", "'wild'"],
  ],
}

const textOf = (key) => (Buffer.isBuffer(key) ? key.toString('hex') : (key.toJSON?.() ?? String(key)))

async function open(t, kind: string) {
  if (kind === 'sqlite') return openSqlite(t).db
  const { db } = await openPostgres(t)
  await runSql(db, "create type mood as enum ('calm', 'wild'); create domain temper as mood")
  return db
}

for (const kind of ['sqlite', 'postgres']) {
  const options = kind === 'postgres' ? needsPostgres : {}

  test(`a key of any type names its own row, by its value and by its text (${kind})`, options, async (t) => {
    const db = await open(t, kind)
    for (const [index, [type, ...literals]] of keys[kind].entries()) {
      const rows = literals.map((literal, place) => `(${literal}, '${place}')`)
      await runSql(
        db,
        `create table t${index} (no ${type} primary key, name text)`,
        `insert into t${index} values ${rows}`,
      )
      const store = kyselyStore(db, `t${index}`)
      const Thing = defineModel('things', { schema: z.object({ name: z.string() }), store, primaryKey: 'no' })
      const things = await Thing.all({ order: 'name' })
      for (const given of [things.map(({ no }) => no), things.map(({ no }) => textOf(no))])
        assert.equal(await Thing.count({ no: given }), literals.length, type)
      for (const thing of things) {
        const message = `${type} ${literals[Number(thing.name)]}`
        for (const no of [thing.no, textOf(thing.no)])
          assert.deepEqual((await Thing.all({ where: { no } })).map(String), [thing.name], message)
        await Thing.destroy(await Thing.update(thing, { name: 'x' }))
        assert.equal(await Thing.count(), literals.length - Number(thing.name) - 1, message)
      }
      for (const no of ['nothing', '\0', '1e999', '99999999999999999999999', '2025-02-30', '1 day1 day'])
        assert.equal(await Thing.count({ no }), 0)
    }
  })

  test(`the index of a key finds its row (${kind})`, options, async (t) => {
    const db = await open(t, kind)
    for (const [index, [type, literal]] of keys[kind].entries()) {
      if (type === 'boolean') continue
      await runSql(
        db,
        `create table t${index} (no ${type} primary key, name text)`,
        `insert into t${index} values (${literal}, '')`,
      )
      let last: RootOperationNode | undefined
      const spy: KyselyPlugin = {
        transformQuery: ({ node }) => (last = node),
        transformResult: async ({ result }) => result,
      }
      const store = kyselyStore(db.withPlugin(spy), `t${index}`)
      const [{ no }] = await store.select({ where: [] })
      await store.select({ where: [{ fields: ['no'], predicate: 'eq', value: textOf(no) }] })
      const query: CompiledQuery = db.getExecutor().compileQuery(last ?? assert.fail(), { queryId: '' })
      const { rows } = await db.transaction().execute(async (transaction) => {
        if (kind === 'postgres') await runSql(transaction, 'set local enable_seqscan = off')
        const explain = kind === 'sqlite' ? 'explain query plan' : 'explain'
        return transaction.executeQuery({ ...query, sql: `${explain} ${query.sql}` })
      })
      assert.doesNotMatch(JSON.stringify(rows), /SCAN t\d|Seq Scan/, type)
    }
  })
}

test('small ids are numbers, and big ones bigints', async (t) => {
  const { db } = openSqlite(t)
  await runSql(db, 'create table a (id integer primary key)', 'insert into a values (1), (9007199254740992)')
  const store = kyselyStore(db, 'a')
  assert.deepEqual(await store.insert({}), { id: 9007199254740993n })
  assert.deepEqual(await store.select({ where: [], limit: 1 }), [{ id: 1 }])
})
