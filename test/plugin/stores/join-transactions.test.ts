import assert from 'node:assert/strict'
import { EventEmitter, once } from 'node:events'
import { test } from 'node:test'
import { setImmediate } from 'node:timers/promises'
import { sql } from 'kysely'
import { currentTransaction, joinTransactions, kyselyStore } from 'magic-resource/kysely'
import { needsPostgres, openPostgres, openSqlite, runSql } from '../../support/databases.js'

const undo = new Error('undo')
const plain = (dialect) => dialect

async function shop(database) {
  const { db, createTables } = database
  await createTables({ books: 'title text not null' })
  return {
    ...database,
    books: kyselyStore(db, 'books'),
    add: (title, on = db) => on.insertInto('books').values({ title }).execute(),
    titles: async () =>
      (await db.selectFrom('books').select('title').orderBy('title').execute()).map(({ title }) => title),
  }
}

function onBoth(name, run, wrap = joinTransactions) {
  test(`${name} (SQLite)`, async (t) => run(await shop(openSqlite(t, wrap)), t))
  test(`${name} (PostgreSQL)`, needsPostgres, async (t) => run(await shop(await openPostgres(t, wrap)), t))
}

onBoth('every kind of query on a joined db is undone with the transaction around it', async (shop) => {
  const { db, kind, books, add, titles, queries } = shop
  const work = books.transaction(async () => {
    const schema =
      kind === 'sqlite' ? 'main' : (await sql`select current_schema() as name`.execute(db)).rows[0].name
    await Promise.all([add('a'), add('b', db.withSchema(schema)), books.insert({ title: 'c' })])
    await sql`insert into books (title) values ('d')`.execute(db)
    await db
      .connection()
      .execute((connection) => books.transaction(() => add('e', connection)).then(() => add('f')))
    await db.transaction().execute((inner) => add('g', inner))
    for await (const { title } of db.selectFrom('books').selectAll().where('title', '=', 'a').stream())
      await add(title)
    assert.equal((await titles()).join(''), 'aabcdefg')
    throw undo
  })
  await assert.rejects(work, undo)
  assert.deepEqual(await titles(), [])
  const logged = (text) => queries.filter((query) => query.includes(text)).length
  assert.deepEqual(
    [logged("values ('d')"), queries.includes('begin'), queries.includes('rollback')],
    [1, true, true],
  )
})

onBoth('db.transaction() inside a transaction is a savepoint', async ({ db, books, add, titles }) => {
  await books.transaction(async () => {
    const write = (number) =>
      db.transaction().execute(async (inner) => {
        await add(`${number}a`, inner)
        await setImmediate()
        await books.transaction(() => add(`${number}b`))
        if (number % 2) await add(null)
      })
    await Promise.allSettled([write(1), setImmediate().then(() => add('beside')), write(2), write(3)])
    const controlled = await db.startTransaction().execute()
    await add('undone', controlled)
    await controlled.rollback().execute()
    await assert.rejects(db.transaction().setIsolationLevel('serializable').execute(titles), {
      code: 'FST_MAGIC_NESTED_ISOLATION_LEVEL',
    })
  })
  assert.deepEqual(await titles(), ['2a', '2b', 'beside'])
})

onBoth('a store works inside db.connection(), where migrations run', async ({ db, books, add, titles }) => {
  await db.connection().execute(async (connection) => {
    const failing = books.transaction(() => add('undone').then(() => Promise.reject(undo)))
    await Promise.all([assert.rejects(failing, undo), books.transaction(() => add('a')), add('b')])
    await add('c', connection)
  })
  assert.deepEqual(await titles(), ['a', 'b', 'c'])
})

onBoth('concurrent transactions on a joined db keep apart', async ({ books, add, titles }) => {
  const write = (number) =>
    books.transaction(async () => {
      await add(`${number}`.padStart(2, '0'))
      await setImmediate()
      if (number % 10) throw undo
    })
  await Promise.allSettled([...Array(30).keys()].map(write))
  assert.deepEqual(await titles(), ['00', '10', '20'])
})

onBoth('code that outlives a transaction goes back to the pool', async ({ books, add, titles }) => {
  const ending = new EventEmitter()
  let late: unknown
  const work = books.transaction(async () => {
    late = once(ending, 'ended').then(() => add('late'))
    void add('not awaited')
    throw undo
  })
  await assert.rejects(work, undo)
  ending.emit('ended')
  await late
  assert.deepEqual(await titles(), ['late'])
})

onBoth(
  "a store joins the app's own transaction, and tells of its real end",
  async ({ db, books, titles }) => {
    const told = []
    const save = (store, title) =>
      store.transaction(async () => {
        await store.insert({ title })
        store.afterTransaction(async (isCommitted) => void told.push([title, isCommitted, await titles()]))
      })
    const failing = db.transaction().execute(async () => {
      await save(books, 'a')
      throw undo
    })
    await assert.rejects(failing, undo)
    await db.transaction().execute(async (transaction) => {
      await save(books, 'b')
      await save(kyselyStore(transaction, 'books'), 'c')
      assert.equal(told.length, 1)
    })
    assert.deepEqual(told, [
      ['a', false, []],
      ['b', true, ['b', 'c']],
      ['c', true, ['b', 'c']],
    ])
  },
)

for (const [kind, wrap] of Object.entries({ joined: joinTransactions, plain })) {
  onBoth(
    `on a ${kind} db, listeners run after the outermost transaction, whatever one of them throws`,
    async ({ db, books, add, titles }, t) => {
      const warn = t.mock.method(process, 'emitWarning', () => {})
      const listen = (name) =>
        books.afterTransaction(async (isCommitted) => {
          assert.equal(currentTransaction(db), db)
          await add(`${name} ${isCommitted}`)
          await books.transaction(() => books.count([]))
          throw undo
        })
      await books.transaction(async () => {
        listen('a')
        await books.transaction(async () => listen('b'))
        await assert.rejects(books.transaction(async () => Promise.reject(listen('c'))))
        assert.equal(await books.count([]), 0)
      })
      assert.deepEqual(await titles(), ['a true', 'b true', 'c false'])
      assert.deepEqual(
        warn.mock.calls.map((call) => call.arguments[0]),
        [undo, undo, undo],
      )
    },
    wrap,
  )

  test(
    `on a ${kind} db, PostgreSQL reports no success after a failed query was caught`,
    needsPostgres,
    async (t) => {
      const { db, books, add, titles } = await shop(await openPostgres(t, wrap))
      const told = []
      async function careless() {
        await books.insert({ title: 'a' })
        books.afterTransaction(async (isCommitted) => void told.push(isCommitted))
        await add(null, wrap === plain ? currentTransaction(db) : db).catch(() => {})
      }
      await assert.rejects(books.transaction(careless), /aborted/)
      await books.transaction(() => assert.rejects(books.transaction(careless), /aborted/))
      assert.deepEqual([told, await titles()], [[false, false], []])
    },
  )
}

test('once SQLite has rolled back by itself, a joined db writes nothing more', async (t) => {
  const { db, books, add, titles } = await shop(openSqlite(t, joinTransactions))
  await runSql(
    db,
    "create trigger stop after insert on books when new.title = 'x' begin select raise(rollback, 'no'); end",
  )
  const work = async () => {
    await add('a')
    await db
      .transaction()
      .execute(() => add('x'))
      .catch(() => {})
    await add('b').catch(() => {})
  }
  await assert.rejects(books.transaction(work))
  await assert.rejects(db.transaction().execute(work))
  await add('c')
  assert.deepEqual(await titles(), ['c'])
})

test('on SQLite, a query that waits for its own transaction fails, and no other does', async (t) => {
  const { db, books, add, titles } = await shop(openSqlite(t))
  const mistake = {
    code: 'FST_MAGIC_QUERY_OUTSIDE_TRANSACTION',
    message: /joinTransactions.*currentTransaction/,
  }
  const slow = books.transaction(async () => {
    await assert.rejects(add('lost', db.withSchema('main')), mistake)
    await books.insert({ title: 'slow' })
  })
  await Promise.all([slow, setImmediate().then(() => add('queued'))])
  await assert.rejects(
    db.transaction().execute(() => books.insert({ title: 'lost' })),
    mistake,
  )
  let notAwaited: unknown
  await books.transaction(async () => {
    notAwaited = add('after')
  })
  await notAwaited
  assert.deepEqual(await titles(), ['after', 'queued', 'slow'])
})
