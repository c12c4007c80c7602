import assert from 'node:assert/strict'
import { test } from 'node:test'
import { kyselyStore } from 'magic-resource/kysely'
import { storeContract } from 'magic-resource/testing'
import { everyDatabaseTest, openSqlite, type TestDatabase } from '../../support/databases.js'

async function emptyStores({ db, kind, createTables }: TestDatabase) {
  const [flag, moment, list] = {
    sqlite: ['integer', 'text', 'text'],
    postgres: ['boolean', 'timestamptz', 'text[]'],
    mysql: ['boolean', 'timestamp(3) null', 'json'],
  }[kind]
  await createTables({
    authors: 'name varchar(99) not null unique',
    books: `title text not null, pages integer, price numeric(9, 2), available ${flag}, published_on date,
      printed_at ${moment}, tags ${list}, author_id integer references authors`,
  })
  return { authors: kyselyStore(db, 'authors'), books: kyselyStore(db, 'books') }
}

for (const { name, run } of storeContract) {
  everyDatabaseTest(name, async (database) => run(await emptyStores(database)))
}

test('the contract fails a store whose transactions undo nothing', async (t) => {
  const { authors, books } = await emptyStores(openSqlite(t))
  const careless = { ...books, withFields: undefined, transaction: (work) => work() }
  const undoing = storeContract.find(({ name }) => name.includes('undoes the writes'))
  await assert.rejects(async () => undoing?.run({ authors, books: careless }), { code: 'ERR_ASSERTION' })
})

test('the contract judges a description only where a store gives one', async (t) => {
  const { authors, books } = await emptyStores(openSqlite(t))
  const { run } = storeContract.find(({ name }) => name.includes('describes')) ?? assert.fail()
  const plain = { ...books, withFields: undefined, describe: undefined }
  await run({ authors, books: plain })
  const describe = async () => ({ primaryKey: ['id'], isReadOnly: false, generated: [], defaulted: [] })
  await assert.rejects(run({ authors, books: { ...plain, describe } }), { code: 'ERR_ASSERTION' })
})
