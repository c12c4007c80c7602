import assert from 'node:assert/strict'
import { test } from 'node:test'
import { sql } from 'kysely'
import { defineModel } from 'magic-resource'
import { kyselyStore, matchRowSecurity, randomKey } from 'magic-resource/kysely'
import { z } from 'zod'
import {
  everyDatabaseTest,
  needsPostgres,
  openPostgres,
  openSqlite,
  runSql,
} from '../../support/databases.js'

const whole = new Date('2025-06-01T12:00:00Z')
const broken = new Date('2025-06-01T12:00:00.250Z')

const stored = async (db, column, table) =>
  (await sql.raw(`select ${column} as value from ${table} order by id`).execute(db)).rows.map(
    ({ value }) => value,
  )

const owners = {
  'Django and Rails': ['2025-01-01 09:00:00.123456', '2025-06-01 12:00:00', '2025-06-01 12:00:00.250000'],
  SQLAlchemy: ['2025-01-01 09:00:00.000000', '2025-06-01 12:00:00.000000', '2025-06-01 12:00:00.250000'],
  Laravel: ['2025-01-01 09:00:00', '2025-06-01 12:00:00', '2025-06-01 12:00:00'],
  Sequelize: [
    '2025-01-01 09:00:00.123 +00:00',
    '2025-06-01 12:00:00.000 +00:00',
    '2025-06-01 12:00:00.250 +00:00',
  ],
  "Prisma's adapters": [
    '2025-01-01T09:00:00.123+00:00',
    '2025-06-01T12:00:00.000+00:00',
    '2025-06-01T12:00:00.250+00:00',
  ],
  Prisma: [1735722000000, 1748779200000, 1748779200250],
}

for (const [owner, [sample, ...expected]] of Object.entries(owners)) {
  test(`a timestamp is written in the way of ${owner}, in a column that is still empty too`, async (t) => {
    const { db, createTables } = openSqlite(t)
    await createTables({ events: 'at datetime, ends datetime' })
    await db.insertInto('events').values({ at: sample }).execute()
    const events = kyselyStore(db, 'events')
    for (const at of [whole, broken]) await events.insert({ at, ends: at })
    for (const column of ['at', 'ends'])
      assert.deepEqual((await stored(db, column, 'events')).slice(1), expected)
    assert.equal(await events.count([{ fields: ['at'], predicate: 'gteq', value: whole }]), 2)
  })
}

test('most rows decide the format, and trailing zeros stay off where they are off', async (t) => {
  const { db, createTables } = openSqlite(t)
  await createTables({ events: 'at datetime' })
  const rows = [
    '2025-05-01T00:00:00.000Z',
    '2025-01-01 09:00:00.1234567+02:00',
    '2025-01-01 09:00:00.12+01:00',
  ]
  await db
    .insertInto('events')
    .values(rows.map((at) => ({ at })))
    .execute()
  await kyselyStore(db, 'events').insert({ at: broken })
  assert.equal((await stored(db, 'at', 'events'))[3], '2025-06-01 12:00:00.25+00:00')
})

test('timestampFormat decides for a table or for a column, and a wrong option is an error', async (t) => {
  const { db, createTables } = openSqlite(t)
  await createTables({ events: 'at datetime' })
  await kyselyStore(db, 'events', { timestampFormat: 'milliseconds' }).insert({ at: whole })
  await kyselyStore(db, 'events', { timestampFormat: { at: 'YYYY-MM-DD HH:mm:ss' } }).insert({ at: whole })
  assert.deepEqual(await stored(db, 'at', 'events'), [1748779200000, '2025-06-01 12:00:00'])
  for (const options of [{ timestampFormat: 'DD.MM.YYYY' }, { default: {} }, { defaults: { id: 1 } }])
    assert.throws(() => kyselyStore(db, 'events', options), { code: 'FST_MAGIC_INVALID_STORE_OPTION' })
})

test('a time of day has the seconds of Django, or the date of Rails', async (t) => {
  const { db, createTables } = openSqlite(t)
  await createTables({ shifts: 'django time, rails time' })
  await db.insertInto('shifts').values({ django: '08:00:00', rails: '2000-01-01 08:00:00' }).execute()
  const row = await kyselyStore(db, 'shifts').insert({ django: '14:30', rails: '14:30' })
  assert.deepEqual(row, { id: 2, django: '14:30', rails: '14:30' })
  assert.equal(
    (await stored(db, "django || ' and ' || rails", 'shifts'))[1],
    '14:30:00 and 2000-01-01 14:30:00',
  )
})

test('randomKey makes keys of the usual formats', () => {
  const cases = [
    [['uuid'], /^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/],
    [['uuid7'], /^01[\da-f]{6}-[\da-f]{4}-7[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/],
    [['cuid'], /^c[\da-z]{24}$/],
    [['cuid2'], /^[a-z][\da-z]{23}$/],
    [['ulid'], /^01[\dA-HJKMNP-TV-Z]{24}$/],
    [['base64url', 21], /^[\w-]{21}$/],
  ]
  for (const [args, pattern] of cases) {
    assert.match(randomKey(...args), pattern)
    assert.notEqual(randomKey(...args), randomKey(...args))
  }
  assert.throws(() => randomKey('hex'), /and a length/)
})

everyDatabaseTest('defaults fill the key of a new row, and never that of an old one', async ({ db }) => {
  await runSql(db, 'create table notes (id varchar(30) primary key, name text)')
  const store = kyselyStore(db, 'notes', { defaults: { id: () => randomKey('cuid') } })
  const Note = defineModel('notes', { schema: z.object({ name: z.string() }), store })
  const note = await Note.create({ name: 'A' })
  assert.match(note.id, /^c\w{24}$/)
  assert.deepEqual(await store.update([], { name: 'B' }), [{ id: note.id, name: 'B' }])
  assert.equal((await store.insert({ id: 'own' })).id, 'own')
})

everyDatabaseTest('a column that no model uses may be dropped at any time', async ({ db, createTables }) => {
  await createTables({ notes: 'name text, a text, b text, c text' })
  const Note = defineModel('notes', {
    schema: z.object({ name: z.string() }),
    store: kyselyStore(db, 'notes'),
  })
  const note = await Note.create({ name: 'A' })
  await runSql(db, 'alter table notes drop column a')
  assert.deepEqual({ ...(await Note.find(1)) }, { id: 1, name: 'A', b: null, c: null })
  await runSql(db, 'alter table notes drop column b')
  assert.deepEqual(Object.keys(await Note.create({ name: 'B' })), ['id', 'name', 'c'])
  assert.equal(await Note.count(), 2)
  await runSql(db, 'alter table notes drop column c')
  assert.deepEqual({ ...(await Note.update(note, { name: 'C' })) }, { id: 1, name: 'C' })
})

test('a new table gets row-level security only where others have it', needsPostgres, async (t) => {
  const { db, createTables } = await openPostgres(t)
  await createTables({ theirs: 'a text', open: 'a text', ours: 'a text', kysely_migration: 'a text' })
  async function secured() {
    await matchRowSecurity(db, 'ours')
    const { rows } = await sql`select relname from pg_class
      where relrowsecurity and relnamespace = current_schema()::regnamespace order by 1`.execute(db)
    return rows.map(({ relname }) => relname)
  }
  assert.deepEqual(await secured(), [])
  await runSql(db, 'alter table theirs enable row level security')
  assert.deepEqual(await secured(), ['kysely_migration', 'ours', 'theirs'])
})
