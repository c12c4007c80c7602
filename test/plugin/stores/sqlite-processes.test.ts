import assert from 'node:assert/strict'
import { join } from 'node:path'
import { test } from 'node:test'
import { Kysely, sql } from 'kysely'
import { defineModel } from 'magic-resource'
import { createIndexes, joinTransactions, kyselyStore, sqliteProcesses } from 'magic-resource/kysely'
import { z } from 'zod'
import { runSql } from '../../support/databases.js'
import { folderWith } from '../../support/files.js'

async function open(t, file = join(folderWith(t, {}), 'app.sqlite')) {
  const setup = 'pragma journal_mode = wal; pragma foreign_keys = on'
  // biome-ignore lint/suspicious/noExplicitAny: the test makes its own table
  const db = new Kysely<any>({ dialect: joinTransactions(sqliteProcesses({ file, setup, readers: 1 })) })
  t.after(() => db.destroy())
  await runSql(db, 'create table notes (id integer primary key, title text unique, big bigint, bytes blob)')
  const Note = defineModel('notes', {
    schema: z.object({ title: z.string(), big: z.bigint().optional() }),
    store: kyselyStore(db, 'notes'),
  })
  const titles = async () => (await Note.all()).map(({ title }) => title)
  return { db, Note, titles }
}

for (const file of [undefined, ':memory:']) {
  test(`values, refusals and transactions pass through the processes of ${file ?? 'a file'}`, async (t) => {
    const { db, Note, titles } = await open(t, file)
    const { id } = await Note.create({ title: 'Köln', big: 2n ** 63n - 1n })
    await db
      .updateTable('notes')
      .set({ bytes: Buffer.from([0, 255]) })
      .execute()
    const { big, bytes } = await Note.find(id)
    assert.deepEqual([big, [...bytes]], [2n ** 63n - 1n, [0, 255]])
    await assert.rejects(Note.create({ title: 'Köln' }), /taken/)
    await Note.transaction(async () => {
      await db.insertInto('notes').values({ title: 'kept' }).execute()
      const undone = db.transaction().execute(async () => {
        await Note.create({ title: 'undone' })
        assert.deepEqual(await titles(), ['Köln', 'kept', 'undone'])
        throw new Error('Undone')
      })
      await assert.rejects(undone, /Undone/)
    })
    assert.deepEqual(await titles(), ['Köln', 'kept'])
    // As in a migration.
    await db.connection().execute(async (own) => {
      await createIndexes(own, 'notes', { title: 'string' })
      await Note.create({ title: 'migrated' })
      await own.schema.dropTable('notes').execute()
    })
  })
}

test('a select does not wait for an open transaction, and sees only what is committed', async (t) => {
  const { db, titles } = await open(t)
  const transaction = await db.startTransaction().execute()
  await transaction.insertInto('notes').values({ title: 'new' }).execute()
  assert.deepEqual(await titles(), [])
  await transaction.commit().execute()
  assert.deepEqual(await titles(), ['new'])
})

test('a stream that is left early lets go of its snapshot', async (t) => {
  const { db, Note } = await open(t)
  await runSql(
    db,
    'with recursive n (i) as (select 1 union all select i + 1 from n where i < 500) insert into notes (title) select i from n',
  )
  const ids: number[] = []
  for await (const { id } of db.selectFrom('notes').select('id').orderBy('id').stream(100))
    if (ids.push(id) === 150) break
  await Note.create({ title: 'later' })
  assert.deepEqual([ids.at(-1), await Note.count()], [150, 501])
})

test("a transaction's stream gives all its rows, though other queries run between them", async (t) => {
  const { db, Note, titles } = await open(t)
  await runSql(db, "insert into notes (title) values ('a'), ('b'), ('c')")
  await db.transaction().execute(async (transaction) => {
    for await (const { id } of transaction.selectFrom('notes').select('id').orderBy('id').stream(1))
      await Note.update(await Note.find(id), { title: `Note ${id}` })
  })
  assert.deepEqual(await titles(), ['Note 1', 'Note 2', 'Note 3'])
})

test('a query that ends its process fails alone', async (t) => {
  const { db, titles } = await open(t)
  // libsql cannot bind a boolean.
  await assert.rejects(sql`select ${true}`.execute(db), { code: 'FST_MAGIC_SQLITE_PROCESS_ENDED' })
  assert.deepEqual(await titles(), [])
})
