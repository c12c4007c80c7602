import assert from 'node:assert/strict'
import { test } from 'node:test'
import fc from 'fast-check'
import { CamelCasePlugin } from 'kysely'
import { defineModel } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { databaseTest, openSqlite, runSql } from '../../support/databases.js'
import { shop } from '../../support/shop.js'

const decimal = z.string().meta({ format: 'decimal' }).nullish()
const all = (column) => ({ sum: column, average: column, minimum: column, maximum: column })

/** A model of one column, `value`, that holds these values. */
async function modelOf({ db, createTables }, type, field, values, name = 'things') {
  await createTables({ [name]: `value ${type}` })
  if (values.length > 0)
    await db
      .insertInto(name)
      .values(values.map((value) => ({ value })))
      .execute()
  return defineModel(name, { schema: z.object({ value: field }), store: kyselyStore(db, name) })
}

databaseTest('decimals add exactly, however they are stored', async (database) => {
  for (const [index, type] of ['text', 'numeric(12, 2)', 'double precision'].entries()) {
    const Thing = await modelOf(database, type, decimal, ['0.10', '0.20', null], `things${index}`)
    const zero = index < 2 ? '0' : ''
    assert.deepEqual(
      await Thing.aggregate(all('value')),
      { count: 3, sum: `0.3${zero}`, average: '0.15', minimum: `0.1${zero}`, maximum: `0.2${zero}` },
      type,
    )
  }
})

databaseTest(
  'decimals in text keep all their digits, compare as numbers, and skip what is no number',
  async (database) => {
    const values = [
      '9',
      '10',
      '-2.5',
      '-11',
      '123456789012345678901234567890.000000001',
      '',
      'n/a',
      '1,5',
      '7 kg',
    ]
    const Thing = await modelOf(database, 'text', decimal, values)
    assert.deepEqual(await Thing.aggregate(all('value')), {
      count: 9,
      sum: '123456789012345678901234567895.500000001',
      average: '24691357802469135780246913579.1000000002',
      minimum: '-11',
      maximum: values[4],
    })
  },
)

databaseTest('any decimals add up to what integers do', async (database) => {
  const Thing = await modelOf(database, 'text', decimal, [])
  const amount = fc.tuple(
    fc.oneof(fc.bigInt(-99999n, 99999n), fc.bigInt(-(10n ** 18n), 10n ** 18n)),
    fc.integer({ min: 1, max: 9 }),
  )
  const written = (units, scale) =>
    (units < 0n ? '-' : '') +
    `${units < 0n ? -units : units}`.padStart(scale + 1, '0').replace(new RegExp(`(?=.{${scale}}$)`), '.')
  const property = fc.asyncProperty(fc.array(amount, { minLength: 1, maxLength: 30 }), async (amounts) => {
    await database.db.deleteFrom('things').execute()
    await database.db
      .insertInto('things')
      .values(amounts.map(([units, scale]) => ({ value: written(units, scale) })))
      .execute()
    const most = Math.max(...amounts.map(([, scale]) => scale))
    const sum = amounts.reduce((total, [units, scale]) => total + units * 10n ** BigInt(most - scale), 0n)
    assert.equal((await Thing.aggregate({ sum: 'value' })).sum, written(sum, most))
  })
  await fc.assert(property, { seed: 29, numRuns: 40 })
})

databaseTest('integers add up beyond 64 bits, and floats as they are written', async (database) => {
  const most = 2n ** 63n - 1n
  const Big = await modelOf(database, 'bigint', z.bigint(), [most, most, -1n], 'bigs')
  assert.deepEqual(await Big.aggregate(all('value')), {
    count: 3,
    sum: 2n * most - 1n,
    average: '6148914691236517204.333333333333',
    minimum: -1n,
    maximum: most,
  })
  const Float = await modelOf(database, 'double precision', z.number(), [
    0.1,
    0.2,
    1e20,
    -1e20,
    1 / 3,
    -1 / 3,
  ])
  assert.deepEqual(await Float.aggregate({ sum: 'value', average: 'value' }), {
    count: 6,
    sum: 0.3,
    average: 0.05,
  })
})

databaseTest('no rows have a sum of zero, no other statistic, and no groups', async (database) => {
  const Thing = await modelOf(database, 'numeric(8, 2)', decimal, [])
  assert.deepEqual(await Thing.aggregate(all('value')), {
    count: 0,
    sum: '0.00',
    average: null,
    minimum: null,
    maximum: null,
  })
  assert.deepEqual(await Thing.aggregate({ by: 'value' }), [])
  const Dated = await modelOf(database, 'timestamptz', z.date(), [], 'dated')
  assert.deepEqual(await Dated.aggregate({ by: { day: 'value' } }), [])
})

databaseTest('groups by a column or a belongsTo follow where and the trash', async (database, t) => {
  const { Order, Customer, insert } = await shop(database, t, {
    models: { orders: { softDelete: 'deleted_at' } },
  })
  await insert(
    'orders',
    { name: 'Loose' },
    { name: 'Gone', status: 'draft', deleted_at: '2025-01-01T00:00:00Z' },
  )
  assert.deepEqual(await Order.aggregate({ sum: 'tenant_id', by: 'status' }), [
    { group: 'confirmed', count: 1, sum: 1 },
    { group: 'draft', count: 2, sum: 3 },
    { group: null, count: 1, sum: 0 },
  ])
  assert.deepEqual(
    (await Order.aggregate({ by: 'customer' })).map(({ group, count }) => [group?.name, count]),
    [
      ['Ada', 2],
      ['SECRET Bo', 1],
      [undefined, 1],
    ],
  )
  assert.deepEqual(await Order.aggregate({ count: true, trashed: 'only' }), { count: 1 })
  assert.deepEqual(await Customer.aggregate({ sum: 'credit', where: { orders: { status: 'confirmed' } } }), {
    count: 1,
    sum: 111,
  })
})

const counts = async (Model, by, timeZone = undefined) =>
  Object.fromEntries(
    (await Model.aggregate({ by: { [by]: 'value' }, timeZone })).map(({ group, count }) => [group, count]),
  )

databaseTest(
  'days, weeks and months begin at midnight in the time zone, across daylight saving',
  async (database) => {
    // In Berlin, March 30 has 23 hours and October 26 has 25.
    const times = [
      '03-29T22:59:59.999',
      '03-29T23:00:00',
      '03-30T21:59:59',
      '03-30T22:00:00',
      '03-31T22:00:00',
      '10-25T22:00:00',
      '10-26T22:59:59',
      '10-26T23:00:00',
    ]
    const dates = times.map((time) => new Date(`2025-${time}Z`))
    const stored = {
      timestamptz: (date) => date.toISOString(),
      timestamp: (date) => date.toISOString().replace('T', ' ').replace('Z', ''),
      text: (date) => date.toISOString(),
      bigint: (date) => date.getTime(),
    }
    for (const [type, write] of Object.entries(stored)) {
      const Thing = await modelOf(
        database,
        type,
        z.date().nullish(),
        [...dates.map(write), null],
        `as_${type}`,
      )
      const inBerlin = (by) => counts(Thing, by, 'Europe/Berlin')
      assert.deepEqual(
        await inBerlin('day'),
        {
          '2025-03-29': 1,
          '2025-03-30': 2,
          '2025-03-31': 1,
          '2025-04-01': 1,
          '2025-10-26': 2,
          '2025-10-27': 1,
          null: 1,
        },
        type,
      )
      assert.deepEqual(await inBerlin('week'), {
        '2025-03-24': 3,
        '2025-03-31': 2,
        '2025-10-20': 2,
        '2025-10-27': 1,
        null: 1,
      })
      assert.deepEqual(await inBerlin('month'), {
        '2025-03-01': 4,
        '2025-04-01': 1,
        '2025-10-01': 3,
        null: 1,
      })
      assert.deepEqual(await counts(Thing, 'month'), { '2025-03-01': 5, '2025-10-01': 3, null: 1 })
      assert.deepEqual(await Thing.aggregate({ minimum: 'value', maximum: 'value' }), {
        count: 9,
        minimum: dates[0],
        maximum: dates.at(-1),
      })
    }
  },
)

databaseTest(
  'a day whose midnight is skipped begins at one, and a date is the same in every zone',
  async (database) => {
    const Timed = await modelOf(
      database,
      'timestamptz',
      z.date(),
      ['2025-09-07T03:59:59Z', '2025-09-07T04:00:00Z'],
      'timed',
    )
    assert.deepEqual(await counts(Timed, 'day', 'America/Santiago'), { '2025-09-06': 1, '2025-09-07': 1 })
    const Dated = await modelOf(database, 'date', z.iso.date(), ['2025-02-28', '2025-03-01', '9999-12-31'])
    assert.deepEqual(await counts(Dated, 'month', 'America/Santiago'), {
      '2025-02-01': 1,
      '2025-03-01': 1,
      null: 1,
    })
  },
)

databaseTest(
  'the spellings of a boolean are one group, under the names of a plugin too',
  async ({ db, createTables }) => {
    await createTables({ things: 'is_paid text, net_price integer' })
    await runSql(db, "insert into things (is_paid, net_price) values ('t', 1), ('true', 2), ('f', 4)")
    const store = kyselyStore(db.withPlugin(new CamelCasePlugin({ underscoreBeforeDigits: true })), 'things')
    const Thing = defineModel('things', { schema: z.object({ isPaid: z.boolean() }), store })
    assert.deepEqual(await Thing.aggregate({ sum: 'netPrice', by: 'isPaid' }), [
      { group: false, count: 1, sum: 4 },
      { group: true, count: 2, sum: 3 },
    ])
  },
)

test('a query that makes no sense says what is wrong', async (t) => {
  const { Order, insert } = await shop(openSqlite(t), t)
  await insert('orders', { deleted_at: '1990-01-01T00:00:00Z' }, { deleted_at: '2025-01-01T00:00:00Z' })
  for (const [options, message] of [
    [{ status: 'draft' }, /"status" is no option/],
    [{ sum: 'tenantid' }, /"tenantid" is none.*tenant_id/],
    [{ sum: 'name' }, /"name" has no sum/],
    [{ by: 'lines' }, /no belongsTo/],
    [{ by: 'deleted_at' }, /\{ day: 'deleted_at' \}/],
    [{ by: { year: 'deleted_at' } }, /day, week or month/],
    [{ by: { day: 'name' } }, /"name" has no days/],
    [{ by: { day: 'deleted_at' }, timeZone: 'Mars' }, /"Mars" is no time zone/],
    [{ by: { day: 'deleted_at' } }, /more than 5000 days/],
  ] as const)
    await assert.rejects(Order.aggregate(options), { code: 'FST_MAGIC_INVALID_QUERY', message })
})

test('a store that wraps another has no figures until it passes them on', async (t) => {
  const database = openSqlite(t)
  await modelOf(database, 'integer', z.int(), [1, 2, 4])
  const store = kyselyStore(database.db, 'things')
  const narrowed = (query) => ({
    ...query,
    where: [...query.where, { fields: ['value'], predicate: 'lt', value: 4 }],
  })
  const wrapper = { ...store, select: (query) => store.select(narrowed(query)) }
  const sumIn = (given) =>
    defineModel('things', { schema: z.object({}), store: given }).aggregate({ sum: 'value' })
  await assert.rejects(sumIn(wrapper), {
    code: 'FST_MAGIC_NO_AGGREGATES',
    message: /"things" has no method aggregate/,
  })
  assert.equal((await sumIn({ ...wrapper, aggregate: (query) => store.aggregate(narrowed(query)) })).sum, 3)
})
