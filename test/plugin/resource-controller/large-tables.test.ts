import assert from 'node:assert/strict'
import { test } from 'node:test'
import { AbilityBuilder, createMongoAbility } from '@casl/ability'
import { caslAbility, defineModel, defineRoutes, resourceController } from 'magic-resource'
import { createIndexes, kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { buildApp } from '../../support/app.js'
import { databaseTest, openSqlite, runSql } from '../../support/databases.js'
import { elements } from '../../support/html.js'

const numbers = (count) =>
  `with recursive n (i) as (select 1 union all select i + 1 from n where i < ${count})`

/** The user's tenant has 10,800 of 12,000 tickets. Every seventh has no rank. */
async function ticketsApp({ db, createTables }, t, options = {}) {
  await createTables({
    tickets: 'tenant_id integer not null, title text not null, rank integer',
    comments: 'ticket_id integer not null, body text not null',
  })
  await runSql(
    db,
    `${numbers(12_000)} insert into tickets select i, case when i % 10 = 0 then 2 else 1 end, 'Ticket ' || i, nullif(i % 7, 0) from n`,
    `${numbers(24)} insert into comments select i, 9 + i % 2, 'Comment ' || i from n`,
    'create index comments_ticket on comments (ticket_id)',
  )
  await createIndexes(db, 'tickets', { id: 'integer', title: 'string' }, { within: 'tenant_id' })
  await runSql(db, 'analyze tickets')
  const Comment = defineModel('comments', {
    schema: z.object({ ticket_id: z.int(), body: z.string() }),
    store: kyselyStore(db, 'comments'),
    belongsTo: { ticket: () => Ticket },
  })
  const Ticket = defineModel('tickets', {
    schema: z.object({ title: z.string(), rank: z.int().nullable() }),
    store: kyselyStore(db, 'tickets'),
    searchable: ['title', 'rank', 'comments_count'],
    hasMany: { comments: () => Comment },
  })
  const { can, build } = new AbilityBuilder(createMongoAbility)
  can('manage', 'tickets', { tenant_id: 1 })
  can('manage', 'comments')
  const app = await buildApp(t, {
    routes: defineRoutes(({ resources, post }) =>
      resources('tickets', () => {
        post('bulk', { on: 'collection' })
        resources('comments')
      }),
    ),
    models: [Ticket, Comment],
    controllers: {
      'tickets::crud': resourceController(Ticket, { bulkActions: ['destroy'] }),
      'comments::crud': resourceController(Comment),
    },
    authorize: () => caslAbility(build()),
    ...options,
  })
  return { app, Ticket, page: async (url) => (await app.inject(url)).body }
}

databaseTest(
  'the default index stops counting at 10,000, and all else gets the exact number',
  async (database, t) => {
    const { app, page } = await ticketsApp(database, t)
    const first = await page('/tickets')
    assert.match(first, /More than 10,000 entries.*All that match \(10,000\+\)/s)
    const last = elements(first, 'a').find(({ href }) => href.includes('page=last'))
    assert.match(await page(last.href), /10,?800 entries.*>Ticket 11999</s)
    assert.match(await page('/tickets?q[rank_null]=1'), /1,?543 entries/)
    assert.equal((await app.inject('/tickets.json')).headers['x-total-count'], '10800')

    const own = await ticketsApp(openSqlite(t), t, {
      views: { 'tickets/index': ({ total }) => `${total} in all` },
    })
    assert.match(await own.page('/tickets'), /10800 in all/)
  },
)

databaseTest('the last pages are read from the end, and hold the same rows', async (database, t) => {
  const { app, Ticket } = await ticketsApp(database, t)
  for (const order of ['title desc', 'rank asc', 'rank desc', 'comments_count asc']) {
    const all = await Ticket.all({ where: { tenant_id: 1 }, order })
    for (const page of [153, 155]) {
      const shown = (await app.inject(`/tickets.json?q[s]=${order}&per_page=70&page=${page}`)).json()
      const ids = (records) => records.map(({ id }) => id)
      assert.deepEqual(ids(shown), ids(all.slice((page - 1) * 70, page * 70)))
      assert.ok(!database.compiled.at(-1).parameters.includes((page - 1) * 70))
    }
  }
})

databaseTest(
  "under a tenant's rule, the index and a sort walk an index that starts with the tenant",
  async (database, t) => {
    const { page } = await ticketsApp(database, t)
    await page('/tickets?q[s]=title+desc')
    const plan = await database.planOf(database.compiled.findLast(({ sql }) => /order by/.test(sql)))
    assert.match(plan, /tickets_tenant_id_title_sort/)
    assert.doesNotMatch(plan, /TEMP B-TREE|Sort Key/)
  },
)

test("a related list looks up its own ticket, and does not list the tenant's", async (t) => {
  const database = openSqlite(t)
  const { page } = await ticketsApp(database, t)
  assert.match(await page('/tickets/9'), />Comment 20</)
  for (const query of database.compiled.filter(({ sql }) => /^select.* from "comments"/s.test(sql)))
    assert.doesNotMatch(await database.planOf(query), /LIST SUBQUERY|SCAN/)
})

test('a record that many tables refer to has a few lists, and links to the others', async (t) => {
  const { db, createTables, queries } = openSqlite(t)
  const names = [...'abcdefghi'].map((letter) => `${letter}_notes`)
  await createTables({
    users: 'name text',
    ...Object.fromEntries(names.map((name) => [name, 'user_id integer, body text'])),
  })
  await runSql(db, "insert into users values (1, 'Ann')", "insert into i_notes values (1, 1, 'The last')")
  const schema = z.object({ user_id: z.int(), body: z.string() })
  const notes = names.map((name) => defineModel(name, { schema, store: kyselyStore(db, name) }))
  const User = defineModel('users', {
    schema: z.object({ name: z.string() }),
    store: kyselyStore(db, 'users'),
    hasMany: Object.fromEntries(names.map((name, index) => [name, () => notes[index]])),
  })
  const models = [User, ...notes]
  const app = await buildApp(t, {
    routes: defineRoutes(({ resources }) => {
      for (const name of ['users', ...names]) resources(name)
    }),
    models,
    controllers: Object.fromEntries(
      ['users', ...names].map((name, index) => [`${name}::crud`, resourceController(models[index])]),
    ),
  })
  await app.inject('/users/1')
  queries.length = 0
  const links = elements((await app.inject('/users/1')).body, 'a').filter(({ href }) =>
    href.includes('_page=1'),
  )
  assert.deepEqual([queries.length, links.length], [7, 3])
  assert.match((await app.inject(links[2].href)).body, /id="i_notes_page".*The last/s)
})

databaseTest(
  'a bulk action on two-column keys asks an ability without where a few times for each row',
  async ({ db, compiled }, t) => {
    async function cost(count) {
      const name = `seats_${count}`
      await runSql(
        db,
        `create table ${name} (hall integer, place integer, state text, primary key (hall, place))`,
        `${numbers(count)} insert into ${name} select i % 7, i, 'free' from n`,
      )
      const Seat = defineModel('seats', {
        schema: z.object({ hall: z.int(), place: z.int(), state: z.string() }),
        store: kyselyStore(db, name),
        primaryKey: ['hall', 'place'],
      })
      let asked = 0
      const can = (_action, seat) => ++asked > 0 && (typeof seat === 'string' || seat.state === 'free')
      const app = await buildApp(t, {
        routes: defineRoutes(({ resources, post }) =>
          resources('seats', () => post('bulk', { on: 'collection' })),
        ),
        models: [Seat],
        controllers: { 'seats::crud': resourceController(Seat, { bulkActions: ['destroy'] }) },
        authorize: () => ({ can }),
      })
      compiled.length = 0
      await app.inject({
        method: 'POST',
        url: '/seats/bulk',
        payload: { do: 'destroy', all: true, count },
      })
      assert.equal(await Seat.count(), 0)
      return [asked, compiled.reduce((sum, { parameters }) => sum + parameters.length, 0)]
    }
    const [few, many] = [await cost(20), await cost(120)]
    for (const at of [0, 1]) assert.ok(many[at] < few[at] * 6.5, `${few} against ${many}`)
  },
)
