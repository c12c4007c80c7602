import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { test } from 'node:test'
import { Kysely, SqliteDialect, sql } from 'kysely'
import Database from 'libsql'
import { currentTransaction, kyselyStore } from 'magic-resource/kysely'
import { databaseTest } from '../../support/databases.js'

databaseTest('stores on instances made from one db share a transaction', async (database) => {
  const { db, kind, createTables } = database
  await createTables({ books: 'title text', authors: 'name text' })
  const current = sql<{ name: string }>`select current_schema() as name`
  const schema = kind === 'sqlite' ? 'main' : (await current.execute(db)).rows[0].name
  const books = kyselyStore(db.withSchema(schema), 'books')
  const authors = kyselyStore(db.withSchema(schema), 'authors')
  const work = books.transaction(async () => {
    await authors.transaction(() => authors.delete([]))
    await currentTransaction(db).insertInto('authors').values({ name: 'Ann' }).execute()
    assert.equal(await authors.count([]), 1)
    assert.doesNotMatch(currentTransaction(db).selectFrom('books').selectAll().compile().sql, /\./)
    throw new Error('undo')
  })
  await assert.rejects(work, /undo/)
  assert.equal(await authors.count([]), 0)
})

function sharedFile(t, timeout: number) {
  const folder = mkdtempSync(join(tmpdir(), 'locks-'))
  const file = join(folder, 'shop.db')
  const database = new Database(file, { timeout })
  database.exec('pragma journal_mode = wal; create table books (id integer primary key, title text)')
  const db = new Kysely<{ books: { title: string } }>({ dialect: new SqliteDialect({ database }) })
  t.after(() => db.destroy().then(() => rmSync(folder, { recursive: true })))
  const books = kyselyStore(db, 'books')
  const readAndWrite = () => books.transaction(async () => books.insert({ title: await books.count([]) }))
  return { file, books, readAndWrite }
}

test('a transaction on SQLite waits for the lock of another process', async (t) => {
  const { file, books, readAndWrite } = sharedFile(t, 30_000)
  const script = `const db = new (require('libsql'))(process.argv[1])
    db.exec("begin immediate; insert into books (title) values ('first')")
    console.log('locked')
    setTimeout(() => db.exec('commit'), 400)`
  await once(spawn(process.execPath, ['-e', script, file]).stdout, 'data')
  assert.equal((await readAndWrite()).title, '1')
  assert.equal(await books.count([]), 2)
})

test('after a time-out on a lock of SQLite, the next write works', async (t) => {
  const { file, books, readAndWrite } = sharedFile(t, 10)
  const other = new Database(file)
  t.after(() => other.close())
  const errors: unknown[] = []
  for (const write of [readAndWrite, () => books.insert({}), () => books.delete([])]) {
    other.exec('begin immediate')
    await write().catch((error) => errors.push(error))
    other.exec('commit')
    await readAndWrite()
  }
  assert.deepEqual(errors.map(String), Array(3).fill('SqliteError: database is locked'))
  assert.equal(other.prepare('select * from books').all().length, 3)
})
