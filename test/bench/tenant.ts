import assert from 'node:assert/strict'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { AbilityBuilder, createMongoAbility } from '@casl/ability'
import Fastify from 'fastify'
import { type Dialect, Kysely, PostgresDialect, sql } from 'kysely'
import magicResource, { caslAbility, defineModel, defineRoutes, resourceController } from 'magic-resource'
import { createIndexes, joinTransactions, kyselyStore, sqliteProcesses } from 'magic-resource/kysely'
import pg from 'pg'
import { z } from 'zod'
import { postgresUrl, runSql } from '../support/databases.js'
import { median } from './compare.js'

const size = Number(process.env.ROWS ?? 1_000_000)
const rounds = 9

/** Nine of ten tickets belong to the first tenant. Each of the first tenth has ten comments. */
async function fill(db, isPostgres: boolean) {
  const key = isPostgres ? 'serial primary key' : 'integer primary key'
  await runSql(
    db,
    `create table tickets (id ${key}, tenant_id integer not null, title text not null)`,
    `create table comments (id ${key}, ticket_id integer not null, body text not null)`,
    `with recursive n (i) as (select cast(1 as bigint) union all select i + 1 from n where i < ${size})
      insert into tickets select i, case when i % 10 = 0 then 2 + i / 10 % 100 else 1 end, 'Printer jams in room B' || (i * 104729 % 1000003) from n`,
    `insert into comments select id, id % ${size / 10} + 1, 'Comment ' || id from tickets`,
    'create index comments_ticket on comments (ticket_id)',
  )
  await createIndexes(db, 'tickets', { id: 'integer', title: 'string' }, { within: 'tenant_id' })
  await runSql(db, isPostgres ? 'vacuum analyze tickets, comments' : 'analyze')
}

function ticketsApp(db) {
  const Comment = defineModel('comments', {
    schema: z.object({ ticket_id: z.int(), body: z.string() }),
    store: kyselyStore(db, 'comments'),
    belongsTo: { ticket: () => Ticket },
  })
  const Ticket = defineModel('tickets', {
    schema: z.object({ title: z.string() }),
    store: kyselyStore(db, 'tickets'),
    searchable: ['title'],
    hasMany: { comments: () => Comment },
  })
  function authorize() {
    const { can, build } = new AbilityBuilder(createMongoAbility)
    can('manage', 'tickets', { tenant_id: 1 })
    can('manage', 'comments')
    return caslAbility(build())
  }
  return Fastify().register(magicResource, {
    root: import.meta.dirname,
    routes: defineRoutes(({ resources }) => resources('tickets', () => resources('comments'))),
    models: [Ticket, Comment],
    controllers: {
      'tickets::crud': resourceController(Ticket),
      'comments::crud': resourceController(Comment),
    },
    authorize,
  })
}

/** Each page's URL, with the fewest and quickest queries that a person would write for it. The last gives its rows. */
function pagesOn(isPostgres: boolean) {
  const own = sql`from tickets where tenant_id = ${1}`
  const having = (text: string) =>
    sql`${own} and title ${sql.raw(isPostgres ? 'ilike' : 'like')} ${`%${text}%`}`
  const counted = (rows) => sql`select count(*) from (select 1 ${rows} limit 10001) as counted`
  const first = (rows, order = 'id') => sql`select * ${rows} order by ${sql.raw(order)} limit 25`
  return {
    'the index': ['/tickets', counted(own), first(own)],
    'a sort': ['/tickets?q[s]=title+desc', counted(own), first(own, 'lower(title) desc, id desc')],
    'a search with many matches': [
      '/tickets?q[any_cont]=printer',
      counted(having('printer')),
      first(having('printer')),
    ],
    'a search with few': ['/tickets?q[any_cont]=b104729', first(having('b104729'))],
    'the last page': ['/tickets?page=last', sql`select count(*) ${own}`, first(own, 'id desc')],
    'a related list': [
      '/tickets/7',
      sql`select * ${own} and id = ${7}`,
      sql`select count(*) from comments where ticket_id = ${7}`,
      sql`select * from comments where ticket_id = ${7} order by id limit 10`,
    ],
  }
}

async function compare(dialect: Dialect, name: string) {
  let queryTime = 0
  function log({ queryDurationMillis, query }) {
    queryTime += queryDurationMillis
    if (process.env.SHOW_SQL)
      console.log(`    ${queryDurationMillis.toFixed(2)} ms: ${query.sql.replace(/\s+/g, ' ')}`)
  }
  const db = new Kysely({ dialect: joinTransactions(dialect), log })
  await fill(db, name === 'PostgreSQL')
  const app = ticketsApp(db)
  async function timed<T>(work: () => Promise<T>) {
    queryTime = 0
    const start = performance.now()
    return { result: await work(), page: performance.now() - start, queries: queryTime }
  }
  for (const [label, [url, ...queries]] of Object.entries(pagesOn(name === 'PostgreSQL'))) {
    const ours = () => timed(async () => (await app.inject(url)).body)
    const byHand = () =>
      timed(async () => {
        let rows = []
        for (const query of queries) ({ rows } = await query.execute(db))
        return rows
      })
    const [{ result: page }, { result: rows }] = [await ours(), await byHand()]
    const texts = (html: string) => new Set(html.match(/(?<=>)(?:Printer jams in room B|Comment )\d+(?=<)/g))
    const shown = texts(page.split('<tbody>').at(-1))
    assert.deepEqual(shown, new Set(rows.map(({ title, body }) => title ?? body)), label)
    const turns: number[][] = []
    for (const end = performance.now() + 8000; performance.now() < end || turns.length < rounds; ) {
      const [own, theirs] = [await ours(), await byHand()]
      turns.push([own.page, own.queries, theirs.queries, own.queries / theirs.queries])
    }
    const [whole, own, theirs, ratio] = [0, 1, 2, 3].map((at) =>
      median(turns.map((turn) => turn[at])).toFixed(2),
    )
    console.log(
      `  ${name}, ${label}: queries ${own} against ${theirs} ms, ${ratio} times; the whole page ${whole} ms`,
    )
  }
  await db.destroy()
}

/** The default pages under a tenant's rule, against SQL by hand. PostgreSQL needs `TEST_DATABASE_URL`. */
export async function benchTenant() {
  const folder = mkdtempSync(join(tmpdir(), 'magic-resource-'))
  const cleanUps = [() => rmSync(folder, { recursive: true })]
  try {
    await compare(
      sqliteProcesses({ file: join(folder, 'app.sqlite'), setup: 'pragma journal_mode = wal' }),
      'SQLite',
    )
    if (!process.env.TEST_DATABASE_URL) return
    const connectionString = await postgresUrl({ after: (cleanUp) => cleanUps.push(cleanUp) })
    await compare(new PostgresDialect({ pool: new pg.Pool({ connectionString }) }), 'PostgreSQL')
  } finally {
    for (const cleanUp of cleanUps) await cleanUp()
  }
}
