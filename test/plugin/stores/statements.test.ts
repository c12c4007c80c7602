import assert from 'node:assert/strict'
import { test } from 'node:test'
import { Kysely, SqliteDialect, SqliteQueryCompiler } from 'kysely'
import Database from 'libsql'
import { kyselyStore } from 'magic-resource/kysely'
import { databaseTest, runSql } from '../../support/databases.js'

const is = (field, predicate, value) => ({ fields: [field], predicate, value })

databaseTest(
  'a logger is told the kind and the table of each query, and no value is in its text',
  async (database) => {
    await database.createTables({ things: 'name text' })
    await runSql(database.db, "insert into things (name) values ('a')")
    const store = kyselyStore(database.db, 'things')
    await store.columns()
    database.compiled.length = 0

    await store.select({ where: [is('id', 'eq', 4711)] })
    await store.count([is('name', 'eq', 'secret')])
    await store.update([is('id', 'eq', 4711)], { name: 'secret' })
    assert.deepEqual(
      database.compiled
        .map((each) => ({ ...each }))
        .map(({ query }: { query }) => [
          query.kind,
          (query.table ?? query.from.froms[0]).table.identifier.name,
        ]),
      ['SelectQueryNode', 'SelectQueryNode', 'UpdateQueryNode'].map((kind) => [kind, 'things']),
    )
    for (const { sql } of database.compiled) assert.doesNotMatch(sql, /4711|secret/)
  },
)

class NumberingCompiler extends SqliteQueryCompiler {
  override getCurrentParameterPlaceholder() {
    return `?${this.numParameters}`
  }
}

class ConvertingCompiler extends SqliteQueryCompiler {
  override addParameter(value) {
    super.addParameter(typeof value === 'bigint' ? Number(value) : value)
  }
}

test("another driver's compiler writes the placeholders and the parameters", async (t) => {
  for (const [Compiler, ending, parameters] of [
    [NumberingCompiler, '= ?1', [7n]],
    [ConvertingCompiler, '= ?', [7]],
  ] as const) {
    const dialect = new SqliteDialect({ database: new Database(':memory:') })
    const logged = []
    const db = new Kysely({
      dialect: Object.assign(dialect, { createQueryCompiler: () => new Compiler() }),
      log: ({ query }) => void logged.push(query),
    })
    t.after(() => db.destroy())
    await runSql(
      db,
      'create table things (id integer primary key, size integer)',
      'insert into things values (1, 7)',
    )
    const rows = await kyselyStore(db, 'things').select({ where: [is('size', 'eq', 7)] })
    assert.deepEqual(rows, [{ id: 1, size: 7 }])
    assert.ok(logged.at(-1).sql.endsWith(ending))
    assert.deepEqual(logged.at(-1).parameters, parameters)
  }
})

databaseTest("a store on a transaction of the app's runs nothing once that has ended", async (database) => {
  await database.createTables({ things: 'name text' })
  const transaction = await database.db.startTransaction().execute()
  const store = kyselyStore(transaction, 'things')
  await store.insert({ name: 'a' })
  await transaction.commit().execute()
  await assert.rejects(store.update([], { name: 'b' }), /already committed/)
  assert.deepEqual(await kyselyStore(database.db, 'things').select({ where: [] }), [{ id: 1, name: 'a' }])
})
