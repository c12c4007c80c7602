import assert from 'node:assert/strict'
import { once } from 'node:events'
import { Agent, get, request } from 'node:http'
import { join } from 'node:path'
import { test } from 'node:test'
import { Kysely, MysqlDialect, PostgresDialect, sql } from 'kysely'
import Database from 'libsql'
import { defineModel, defineRoutes, resourceController } from 'magic-resource'
import { cancelSlowQueries, joinTransactions, kyselyStore, sqliteProcesses } from 'magic-resource/kysely'
import mysql from 'mysql2'
import pg from 'pg'
import { z } from 'zod'
import { buildApp, listen } from '../../support/app.js'
import { mysqlUrl, needsMysql, needsPostgres, postgresUrl, runSql } from '../../support/databases.js'
import { folderWith } from '../../support/files.js'

const thousand = sql`(with recursive n (i) as (select 1 union all select i + 1 from n where i < 1000) select i from n)`
const endless = sql`select sum(a.i + b.i + c.i + d.i) from ${thousand} a, ${thousand} b, ${thousand} c, ${thousand} d`
const never = 600_000

/** A promise with the function that fulfils it. */
function signal() {
  let send = (_value?) => {}
  const sent = new Promise((resolve) => {
    send = resolve
  })
  return { send, sent }
}

/** Each gives a dialect, and a function that has another connection lock the first note until its result is called. */
const databases = {
  async SQLite(t) {
    const file = join(folderWith(t, {}), 'app.sqlite')
    const setup = 'pragma busy_timeout = 300; pragma journal_mode = wal'
    async function lock() {
      const other = new Database(file)
      other.exec('begin immediate')
      return () => other.exec('rollback')
    }
    return { dialect: sqliteProcesses({ file, setup }), lock }
  },
  async PostgreSQL(t) {
    const connectionString = await postgresUrl(t)
    async function lock() {
      const other = new pg.Client(connectionString)
      await other.connect()
      await other.query('begin; select * from notes where id = 1 for update')
      return () => other.end()
    }
    return {
      dialect: new PostgresDialect({ pool: cancelSlowQueries(new pg.Pool({ connectionString })) }),
      lock,
    }
  },
  async MySQL(t) {
    const uri = await mysqlUrl(t)
    async function lock() {
      const other = mysql.createConnection(uri).promise()
      await other.query('begin')
      await other.query('select * from notes where id = 1 for update')
      return () => other.end()
    }
    return { dialect: new MysqlDialect({ pool: cancelSlowQueries(mysql.createPool(uri)) }), lock }
  },
}

async function notesApp(t, open, limits, steps = (_db) => ({})) {
  const { dialect, lock } = await open(t)
  // biome-ignore lint/suspicious/noExplicitAny: the test makes its own table
  const db = new Kysely<any>({ dialect: joinTransactions(dialect) })
  t.after(() => db.destroy())
  await runSql(
    db,
    'create table notes (id integer primary key, title text)',
    "insert into notes values (1, 'old')",
  )
  const Note = defineModel('notes', {
    schema: z.object({ title: z.string() }),
    store: kyselyStore(db, 'notes'),
  })
  const app = await buildApp(t, {
    routes: defineRoutes(({ resources }) => resources('notes')),
    models: [Note],
    controllers: { 'notes::crud': resourceController(Note, steps(db)) },
    limits,
  })
  const save = (title) => app.inject({ method: 'PATCH', url: '/notes/1.json', payload: { note: { title } } })
  const title = async () => (await app.inject('/notes/1.json')).json().title
  return { app, db, lock, save, title }
}

for (const [name, open] of Object.entries(databases)) {
  const options = { PostgreSQL: needsPostgres, MySQL: needsMysql }[name] ?? {}

  test(
    `saves that wait for a lock end with 503, and other pages are served meanwhile (${name})`,
    options,
    async (t) => {
      const { lock, save, title } = await notesApp(t, open, { waitTime: 1500 })
      await title()
      const unlock = await lock()
      const statuses: number[] = []
      const saves = Array.from({ length: 12 }, async () => statuses.push((await save('new')).statusCode))
      for (let turn = 0; turn < 5; turn++) assert.equal(await title(), 'old')
      assert.ok(statuses.length < saves.length)
      await Promise.all(saves)
      await unlock()
      assert.deepEqual(new Set(statuses), new Set([503]))
      assert.equal((await save('later')).statusCode, 200)
    },
  )

  test(`a slow query ends with a 503 page, and holds up no other request (${name})`, options, async (t) => {
    const started = signal()
    const { app, title } = await notesApp(t, open, { queryTime: 1000 }, (db) => ({
      async index() {
        started.send()
        await endless.execute(db)
      },
    }))
    const slow = app.inject({ url: '/notes', headers: { accept: 'text/html' } }).then((response) => response)
    await started.sent
    assert.equal(await Promise.race([slow, title()]), 'old')
    const { statusCode, body } = await slow
    assert.equal(statusCode, 503)
    assert.match(body, /Busy right now.*limits\.queryTime/s)
  })

  test(`slow queries on every connection are all stopped (${name})`, options, async (t) => {
    const { app } = await notesApp(t, open, { queryTime: 300, waitTime: never }, (db) => ({
      index: () => endless.execute(db),
    }))
    const responses = await Promise.all(Array.from({ length: 11 }, () => app.inject('/notes.json')))
    assert.deepEqual(new Set(responses.map(({ statusCode }) => statusCode)), new Set([503]))
  })

  test(
    `a client that leaves has its query stopped and its transaction undone (${name})`,
    options,
    async (t) => {
      const [started, failed] = [signal(), signal()]
      const { app, save, title } = await notesApp(t, open, { queryTime: never, waitTime: never }, (db) => ({
        async afterSave({ r }) {
          if (r.input.title !== 'slow') return
          started.send()
          await endless.execute(db).catch((error) => {
            failed.send(error.code)
            throw error
          })
        },
      }))
      const headers = { 'content-type': 'application/json' }
      const client = request(`${await listen(app)}/notes/1.json`, { method: 'PATCH', headers })
      client.on('error', () => {}).end('{"note":{"title":"slow"}}')
      await started.sent
      client.destroy()
      assert.equal(await failed.sent, 'FST_MAGIC_CLIENT_LEFT')
      assert.equal(await title(), 'old')
      assert.equal((await save('later')).statusCode, 200)
    },
  )
}

function indexApp(t, index, limits) {
  const routes = defineRoutes(({ resources }) => resources('notes', { only: ['index'] }))
  const server = { forceCloseConnections: 'idle', keepAliveTimeout: never }
  return buildApp(t, { routes, controllers: { 'notes::crud': { index } }, limits }, { server })
}

test('a job that a request has started is not held to its limits', async (t) => {
  const [answered, counted] = [signal(), signal()]
  const slow = sql`with recursive n (i) as (select 1 union all select i + 1 from n where i < 500000) select count(*) as total from n`
  const { db } = await notesApp(t, databases.SQLite, {})
  function index() {
    answered.sent.then(() => slow.execute(db)).then(counted.send, counted.send)
    return {}
  }
  const app = await indexApp(t, index, { queryTime: 1 })
  await (await fetch(`${await listen(app)}/notes`)).text()
  answered.send()
  assert.deepEqual((await counted.sent).rows, [{ total: 500_000 }])
})

async function closingApp(t, closeTime) {
  const [started, finish] = [signal(), signal()]
  async function index() {
    started.send()
    return { done: await finish.sent }
  }
  const app = await indexApp(t, index, { closeTime })
  const client = get(`${await listen(app)}/notes`, { agent: new Agent({ keepAlive: true }) })
  await started.sent
  return { app, client, finish }
}

test('closing answers the request in flight, and does not wait for its keep-alive connection', async (t) => {
  const { app, client, finish } = await closingApp(t, never)
  const closed = app.close()
  setTimeout(finish.send, 50, true)
  const [response] = await once(client, 'response')
  assert.deepEqual([response.resume().statusCode, response.headers.connection], [200, 'close'])
  await closed
})

test('closing cuts off a request that takes longer than limits.closeTime', async (t) => {
  const { app, client } = await closingApp(t, 50)
  const [[error]] = await Promise.all([once(client, 'error'), app.close()])
  assert.equal(error.code, 'ECONNRESET')
})
