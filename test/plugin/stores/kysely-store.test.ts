import assert from 'node:assert/strict'
import { test } from 'node:test'
import fc from 'fast-check'
import { CamelCasePlugin, sql } from 'kysely'
import { defineModel } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { databaseTest, needsPostgres, openPostgres } from '../../support/databases.js'
import { codes } from '../models/library.js'

// A driver that reads or writes local times gives itself away far from UTC.
process.env.TZ = 'Pacific/Kiritimati'

databaseTest(
  "values come back in the schema's types, from any fitting column",
  async ({ db, createTables }) => {
    await createTables({
      things: `flag boolean, bit integer, day date, midnight date, moment timestamp, zoned timestamptz, written text,
      iso timestamptz, opens time, tags text, numbers jsonb, visits json, address jsonb, big bigint, amount numeric, zip text`,
    })
    const schema = z.object({
      flag: z.boolean(),
      bit: z.boolean(),
      day: z.iso.date(),
      midnight: z.date(),
      moment: z.date(),
      zoned: z.date(),
      written: z.date(),
      iso: z.iso.datetime(),
      opens: z.iso.time(),
      tags: z.array(z.string()),
      numbers: z.array(z.number()),
      visits: z.array(z.date()),
      address: z.object({ city: z.string(), since: z.date() }),
      big: z.bigint(),
      amount: z.number(),
      zip: z.string(),
    })
    const Thing = defineModel('things', { schema, store: kyselyStore(db, 'things') })
    const moment = new Date('2025-03-09T23:30:15.250Z')
    const values = {
      ...{ flag: false, bit: true, day: '2025-03-09', midnight: new Date('2025-03-09'), opens: '09:30' },
      ...{ moment, zoned: moment, written: moment, iso: moment.toISOString(), visits: [moment] },
      ...{ tags: ['a', '"b"'], numbers: [1, 2.5], address: { city: 'Bonn', since: moment } },
      ...{ big: 2n ** 53n + 1n, amount: 1234.56, zip: '01234' },
    }
    await Thing.create(values)
    const thing = await Thing.findBy({
      big: values.big,
      bit: true,
      moment,
      written: moment,
      opens: '09:30:00',
    })
    assert.deepEqual({ ...thing }, { id: 1, ...values })
    assert.match(JSON.stringify(thing), /"big":"9007199254740993"/)
  },
)

databaseTest('any text is found by any part of itself, and by nothing else', async ({ db, createTables }) => {
  await createTables({ notes: 'body text' })
  const store = kyselyStore(db, 'notes')
  const text = fc.string({ unit: fc.constantFrom(...'aAüÜ%_\\*?[]^-\'"🙂 '), minLength: 1, maxLength: 3 })
  const property = fc.asyncProperty(text, text, text, async (left, right, value) => {
    const body = left + right
    await store.delete([])
    await store.insert({ body })
    for (const part of [value, left, right]) {
      for (const [predicate, method] of [
        ['cont', 'includes'],
        ['start', 'startsWith'],
        ['end', 'endsWith'],
      ] as const) {
        const found = await store.count([{ fields: ['body'], predicate, value: part }])
        assert.equal(found === 1, body.toLowerCase()[method](part.toLowerCase()))
      }
    }
  })
  await fc.assert(property, { seed: 5, numRuns: 40 })
})

databaseTest("a model works through Kysely's CamelCasePlugin", async (database) => {
  await database.createTables({
    book_shelves: 'room_name text unique, is_full boolean, lock_version integer, created_at timestamp',
  })
  const db = database.db.withPlugin(new CamelCasePlugin())
  const Shelf = defineModel('book_shelves', {
    schema: z.object({ roomName: z.string(), isFull: z.boolean() }),
    store: kyselyStore(db, 'bookShelves'),
    order: 'roomName',
  })
  await Shelf.update(await Shelf.create({ roomName: 'Hall', isFull: false }), { isFull: true })
  const { createdAt, ...shelf } = { ...(await Shelf.findBy({ isFull: true })) } as Record<string, unknown>
  assert.deepEqual(shelf, { id: 1, roomName: 'Hall', isFull: true, lockVersion: 1 })
  assert.ok(createdAt instanceof Date)
  const { errors } = await Shelf.save(Shelf.build(), { roomName: 'Hall', isFull: true })
  assert.deepEqual(codes(errors), { roomName: ['taken'] })
})

databaseTest('a missing table is an error until a migration has made it', async ({ db, createTables }) => {
  const store = kyselyStore(db, 'books')
  await assert.rejects(store.count([]), { code: 'FST_MAGIC_UNKNOWN_TABLE' })
  await createTables({ books: 'title text' })
  assert.deepEqual(await store.insert({}), { id: 1, title: null })
})

databaseTest("a store on the app's own transaction writes inside it", async ({ db, createTables }) => {
  await createTables({ books: 'title text' })
  const work = db.transaction().execute(async (transaction) => {
    const store = kyselyStore(transaction, 'books')
    await store.transaction(() => store.insert({ title: 'Emma' }))
    throw new Error('undo')
  })
  await assert.rejects(work, /undo/)
  assert.equal(await kyselyStore(db, 'books').count([]), 0)
})

test(
  "PostgreSQL's stricter types give no match or a field error, never an exception",
  needsPostgres,
  async (t) => {
    const { db } = await openPostgres(t)
    await sql`create type mood as enum ('calm', 'wild');
    create table pets (id uuid primary key default gen_random_uuid(), name varchar(3), legs smallint,
      weight numeric(3, 1), mood mood, moods mood[])`.execute(db)
    const Pet = defineModel('pets', {
      schema: z
        .object({
          name: z.string(),
          legs: z.int(),
          weight: z.number(),
          mood: z.string(),
          moods: z.array(z.string()),
        })
        .partial(),
      store: kyselyStore(db, 'pets'),
    })
    const pet = await Pet.create({ name: '🙂🙂🙂', mood: 'calm', moods: ['wild'] })
    assert.deepEqual((await Pet.find(pet.id))?.moods, ['wild'])
    assert.equal(await Pet.find('abc'), undefined)
    assert.deepEqual([await Pet.count({ mood: 'sad' }), await Pet.count({ mood: ['calm', 'sad'] })], [0, 1])
    const refusal = async (input) => codes((await Pet.save(pet, input)).errors)
    assert.deepEqual(await refusal({ name: 'Fido' }), { name: ['invalid'] })
    assert.deepEqual(await refusal({ legs: 40_000 }), { legs: ['invalid'] })
    assert.deepEqual(await refusal({ weight: 100 }), { '': ['refused'] })
    assert.deepEqual(await refusal({ mood: 'sad' }), { '': ['refused'] })
  },
)

test('kyselyStore refuses what is not a Kysely instance for a database that it knows', () => {
  assert.throws(() => kyselyStore({} as never, 'books' as never), { code: 'FST_MAGIC_UNSUPPORTED_DATABASE' })
})

databaseTest('a where may have thousands of alternatives', async ({ db, createTables }) => {
  await createTables({ seats: 'aisle integer, place integer' })
  const schema = z.object({ aisle: z.int(), place: z.int() })
  const Seat = defineModel('seats', { schema, store: kyselyStore(db, 'seats') })
  for (const place of [2999, 3000]) await Seat.create({ aisle: 1, place })
  assert.equal(await Seat.count(Array.from({ length: 3000 }, (_, place) => ({ aisle: 1, place }))), 1)
})

test(
  'a number that a real cannot hold is still a bound, and an error of its field',
  needsPostgres,
  async (t) => {
    const { db, createTables } = await openPostgres(t)
    await createTables({ parcels: 'weight real' })
    const schema = z.object({ weight: z.number() })
    const Parcel = defineModel('parcels', {
      schema,
      store: kyselyStore(db, 'parcels'),
      searchable: ['weight'],
    })
    for (const weight of [0, 0.1]) await Parcel.create({ weight })
    const total = async (q) => (await Parcel.search({ q })).total
    assert.equal(await total({ weight_lt: '1e300' }), 2)
    assert.equal(await total({ weight_gt: '1e-300' }), 1)
    assert.equal(await total({ weight_in: ['1e300', '0.1'] }), 1)
    assert.deepEqual(codes((await Parcel.save(Parcel.build(), { weight: 1e300 })).errors), {
      weight: ['invalid'],
    })
  },
)

databaseTest("concurrent saves inside the app's own transaction do not undo each other", async (database) => {
  await database.createTables({ tags: 'name text unique' })
  const schema = z.object({ name: z.string() })
  await database.db.transaction().execute(async (transaction) => {
    const Tag = defineModel('tags', { schema, store: kyselyStore(transaction, 'tags') })
    await Tag.create({ name: 'a' })
    await Promise.all(['b', 'a', 'c'].map((name) => Tag.save(Tag.build(), { name })))
    assert.deepEqual((await Tag.all({ order: 'name' })).map(String), ['a', 'b', 'c'])
  })
})
