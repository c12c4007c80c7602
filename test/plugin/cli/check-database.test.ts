import assert from 'node:assert/strict'
import { execute, existingDatabaseTest } from '../../support/existing-database.js'

const tables = `create table authors (id $key, name text not null);
  create table books (id $key, title text not null, pages integer, author_id integer references authors (id))`

existingDatabaseTest(
  'check --database prints the indexes that are lacking, and creates none',
  tables,
  async (app) => {
    await app.generate()
    const check = async () => (await app.cli('check', '--database')).stdout
    const first = await check()
    const statements = first.match(/^CREATE INDEX .*;$/gm)
    for (const terms of [/lower\("title"\)/, /\("author_id"/, /lower\("name"\)/])
      assert.match(statements.join('\n'), terms)
    assert.equal(await check(), first)

    await execute(app.kind, app.url, statements.join('\n'))
    assert.match(await check(), /The database lacks no index\./)
  },
)
