import assert from 'node:assert/strict'
import { execute, existingDatabaseTest } from '../../support/existing-database.js'

const tables = `create table authors (id $key, name text not null, bio text);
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
    assert.match(app.read('app/models/author.ts'), /searchable: .*'bio'/)
    assert.doesNotMatch(first, /bio/)
    assert.equal(await check(), first)

    await execute(app.kind, app.url, statements.join('\n'))
    assert.match(await check(), /The database lacks no index\./)
  },
)

existingDatabaseTest(
  'check --database proposes indexes that start with the columns of the rules',
  `create table books (id $key, title text not null, pages integer, shop_id integer, owner_id integer, state text)`,
  async (app) => {
    await app.generate()
    app.write({
      'app/ability.ts': `export function addRules(can, user) {
        const own = { shop_id: user.shop_id, state: 'open' }
        can(['index', 'show'], 'books', own)
        can('destroy', 'books', { pages: user.pages })
      }`,
      'app/controllers/books/crud_controller.ts': `import { resourceController } from 'magic-resource'
        import { Book } from '../../models/book.js'
        export default resourceController(Book, { scope: ({ user }) => ({ owner_id: user.id }) })`,
    })
    const statements = (await app.cli('check', '--database')).stdout.match(/^CREATE INDEX .*;$/gm).join('\n')
    for (const column of ['shop_id', 'owner_id']) {
      assert.ok(statements.includes(`("${column}", "id")`), statements)
      assert.ok(statements.includes(`("${column}", (lower("title")), "id")`), statements)
    }
    assert.doesNotMatch(statements, /\("(?:state|pages)", \(lower\("title"/)

    await execute(app.kind, app.url, statements)
    assert.match((await app.cli('check', '--database')).stdout, /The database lacks no index\./)
  },
)
