import assert from 'node:assert/strict'
import { test } from 'node:test'
import fc from 'fast-check'
import { CamelCasePlugin, ParseJSONResultsPlugin, sql } from 'kysely'
import { defineModel } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { databaseTest, needsPostgres, openPostgres, openSqlite, runSql } from '../../support/databases.js'
import { codes } from '../models/library.js'

process.env.TZ = 'Pacific/Kiritimati'

const decimal = z.string().meta({ format: 'decimal' })

function modelOf(db, shape, table = 'things') {
  return defineModel('things', { schema: z.object(shape).partial(), store: kyselyStore(db, table) })
}

async function stored(db, column: string) {
  const query = sql<{ text: string }>`select cast(${sql.raw(column)} as text) as text from things order by id`
  return (await query.execute(db)).rows.map(({ text }) => text)
}

const valuesOf = async (Thing, name: string, options = {}) =>
  (await Thing.all(options)).map((thing) => thing[name])

databaseTest('timestamps in columns of numbers count as the other rows do', async ({ db, createTables }) => {
  await createTables({ things: 'name text, created_at integer, updated_at bigint' })
  await runSql(db, 'insert into things (updated_at) values (1704164645000)')
  const before = Date.now()
  const thing = await modelOf(db, { name: z.string() }).create({ name: 'a' })
  const { created_at, updated_at } = { ...thing } as Record<string, number>
  assert.ok(updated_at >= before && updated_at <= Date.now())
  assert.equal(created_at, Math.floor(updated_at / 1000))
  const Dated = modelOf(db, { updated_at: z.date() })
  const where = { updated_at: { lt: new Date('2025-01-01') } }
  assert.deepEqual(await valuesOf(Dated, 'updated_at', { where }), [new Date('2024-01-02T03:04:05Z')])
})

databaseTest('booleans are read, found and written as words where a column has those', async (database) => {
  const { db, kind, createTables } = database
  await createTables({ things: `flag ${kind === 'sqlite' ? 'boolean' : 'text'}, active char(1)` })
  await runSql(db, "insert into things (flag, active) values ('t', 'Y'), ('f', 'N'), ('1', '?'), ('0', null)")
  const Thing = modelOf(db, { flag: z.boolean(), active: z.boolean() })
  assert.deepEqual(await valuesOf(Thing, 'flag'), [true, false, true, false])
  assert.deepEqual(await valuesOf(Thing, 'active'), [true, false, '?', null])
  assert.deepEqual(await valuesOf(Thing, 'id', { where: { flag: true } }), [1, 3])
  assert.deepEqual(await valuesOf(Thing, 'id', { where: { active: { not_eq: true } } }), [2, 3, 4])
  assert.deepEqual(await valuesOf(Thing, 'id', { order: 'flag' }), [2, 4, 1, 3])
  await Thing.create({ flag: false, active: false })
  assert.deepEqual([(await stored(db, 'flag'))[4], (await stored(db, 'active'))[4]], ['f', 'N'])
})

for (const type of ['text', 'datetime', '']) {
  test(`moments of every notation in a "${type}" column of SQLite go by time`, async (t) => {
    const { db, createTables } = openSqlite(t)
    await createTables({ things: `at ${type}` })
    const notations = [
      ["'2025-03-09 20:00:00'", '2025-03-09T20:00:00.000Z'],
      ["'2025-03-09T08:00:00.000Z'", '2025-03-09T08:00:00.000Z'],
      ["'2025-03-10 01:00:00.9996+09:00'", '2025-03-09T16:00:00.999Z'],
      ["'2025-03-09'", '2025-03-09T00:00:00.000Z'],
      ['1704164645', '2024-01-02T03:04:05.000Z'],
      ['1704164645.25', '2024-01-02T03:04:05.250Z'],
      ['1704164644999', '2024-01-02T03:04:04.999Z'],
      ['1704164646000000999', '2024-01-02T03:04:06.000Z'],
      ['2460311.75', '2024-01-02T06:00:00.000Z'],
    ]
    await runSql(db, `insert into things (at) values ${notations.map(([text]) => `(${text})`)}, ('now')`)
    const Thing = modelOf(db, { at: z.date() })
    const moments = notations
      .map(([, moment]) => moment)
      .sort()
      .map((moment) => new Date(moment))
    assert.deepEqual(await valuesOf(Thing, 'at', { order: 'at' }), [...moments, 'now'])
    for (const [index, at] of moments.entries())
      assert.deepEqual([await Thing.count({ at }), await Thing.count({ at: { lt: at } })], [1, index])
  })
}

databaseTest('a count in a view is a number', async ({ db, createTables }) => {
  await createTables({ books: 'shelf integer' })
  await runSql(
    db,
    `insert into books (shelf) values (1), (1), ${Array(10).fill('(2)')}`,
    'create view things as select shelf as id, count(*) as total from books group by shelf',
  )
  for (const Thing of [modelOf(db, { total: z.int() }), modelOf(db, {})]) {
    assert.deepEqual(await valuesOf(Thing, 'total', { order: 'total' }), [2, 10])
    for (const total of [{ gteq: 3 }, { gteq: '3' }, 10, '10'])
      assert.deepEqual(await valuesOf(Thing, 'id', { where: { total } }), [2])
  }
})

test('what does not fit its column in SQLite is read as it is stored', async (t) => {
  const { db, createTables } = openSqlite(t)
  await createTables({ things: 'a json, b text, c bigint, d real, e datetime, f boolean, g text' })
  await runSql(
    db,
    `insert into things values (1, '', '[1', 'many', 'n/a', '0000-00-00', 'maybe', '{"at":"x","n":"y"}'),
      (2, x'00', 5, 1.5, '', 1e300, '', '7')`,
  )
  const Thing = modelOf(db, {
    ...{ b: z.array(z.int()), c: z.bigint(), d: z.number(), e: z.iso.datetime(), f: z.boolean() },
    g: z.object({ at: z.date(), n: z.bigint() }),
  })
  assert.deepEqual((await Thing.all({ order: ['e desc', 'f'] })).map(Object.values).sort(), [
    [1, '', '[1', 'many', 'n/a', '0000-00-00', 'maybe', { at: 'x', n: 'y' }],
    [2, Buffer.of(0), 5, 1.5, '', 1e300, '', 7],
  ])
})

test('a text of SQLite is read whole, also with a NUL or bytes that are not UTF-8', async (t) => {
  const { db, createTables } = openSqlite(t)
  await createTables({ things: 'name text' })
  await runSql(
    db,
    "insert into things (name) values (cast(x'4bf66c6e' as text)), ('a' || char(0) || 'b'), (char(1) || 'i5')",
  )
  assert.deepEqual(await valuesOf(modelOf(db, {}), 'name'), ['K\uFFFDln', 'a\0b', '\x01i5'])
})

for (const encoding of ['UTF-8', 'UTF-16le', 'UTF-16be']) {
  test(`a database of SQLite in ${encoding} gives its texts back`, async (t) => {
    const { db, createTables } = openSqlite(t)
    await runSql(db, `pragma encoding = '${encoding}'`)
    await createTables({ things: 'name text' })
    const name = '\uFEFFKöln\r\n🙂'
    assert.deepEqual(await kyselyStore(db, 'things').insert({ name }), { id: 1, name })
  })
}

test("PostgreSQL's own types are read exactly, and written back alike", needsPostgres, async (t) => {
  const { db } = await openPostgres(t)
  const columns = {
    big: [
      'int8[]',
      '{{9007199254740993,1},{null,2}}',
      [
        [9007199254740993n, 1],
        [null, 2],
      ],
    ],
    exact: ['numeric[]', '{0.10000000000000000001}', ['0.10000000000000000001']],
    documents: ['jsonb[]', '{"[1]","\\"a\\""}', [[1], 'a']],
    moods: ['temper[]', '{calm}', ['calm']],
    span: ['interval', '1 mon 02:00:00', '1 mon 02:00:00'],
    price: ['money', '1234.5', '1234.50'],
    words: ['tsvector', 'a b', "'a' 'b'"],
    place: ['point', '(1,2)', '(1,2)'],
    run: ['int4range', '[1,3)', '[1,3)'],
    bits: ['bit(3)', '101', '101'],
    page: ['xml', '<a/>', '<a/>'],
  }
  const entries = Object.entries(columns)
  await runSql(
    db,
    `create type mood as enum ('calm'); create domain temper as mood;
    create table things (id serial primary key, ${entries.map(([name, [type]]) => `${name} ${type}`)});
    insert into things values (default, ${entries.map(([, [, text]]) => `'${text}'`)})`,
  )
  const shape = Object.fromEntries(entries.map(([name]) => [name, z.unknown()]))
  const Thing = modelOf(db, { ...shape, exact: z.array(decimal), price: decimal })
  const values = Object.fromEntries(entries.map(([name, [, , value]]) => [name, value]))
  assert.deepEqual({ ...(await Thing.find(1)) }, { id: 1, ...values })
  await Thing.create(values)
  for (const [name] of entries) assert.equal(new Set(await stored(db, name)).size, 1, name)
  assert.equal(await Thing.count({ span: { gt: '9 days' }, price: { gt: '999' }, place: '(1,2)' }), 2)
  for (const order of ['place', 'page'])
    await assert.rejects(Thing.all({ order }), {
      code: 'FST_MAGIC_UNSORTABLE_COLUMN',
      message: RegExp(order),
    })
})

test('a moment that JavaScript lacks is read as it is stored', needsPostgres, async (t) => {
  const { db, createTables } = await openPostgres(t)
  await createTables({ things: 'a timestamptz, b timestamp, c date, d numeric, e timestamptz[]' })
  await runSql(db, "insert into things values (1, 'infinity', '-infinity', 'infinity', 'NaN', '{infinity}')")
  const Thing = modelOf(db, {
    a: z.date(),
    b: z.iso.datetime(),
    c: z.date(),
    d: z.bigint(),
    e: z.array(z.date()),
  })
  assert.deepEqual((await Thing.all()).map(Object.values), [
    [1, 'infinity', '-infinity', 'infinity', 'NaN', ['infinity']],
  ])
})

databaseTest('a decimal keeps every digit, or is refused', async ({ db, kind, createTables }) => {
  await createTables({ things: 'amount numeric(24, 6)' })
  const Thing = modelOf(db, { amount: decimal })
  const save = async (amount: string) => {
    const { record, errors } = await Thing.save(Thing.build(), { amount })
    return errors ? codes(errors) : record.amount
  }
  const refused = { amount: ['invalid'] }
  const long = '987654321987654.654321'
  assert.equal(await save('12.5'), '12.500000')
  assert.equal(await save('0.000001'), '0.000001')
  assert.equal(await save('9007199254740993'), '9007199254740993.000000')
  assert.deepEqual(await save('0.0000001'), refused)
  assert.deepEqual(await save(long), kind === 'sqlite' ? refused : long)
  assert.equal(await Thing.count({ amount: ['12.50', '9007199254740992'] }), 1)
})

databaseTest(
  'decimals in a text column are sorted and found by their value',
  async ({ db, createTables }) => {
    await createTables({ things: 'amount text' })
    const Thing = modelOf(db, { amount: decimal })
    const textOf = (units: bigint) =>
      `${units < 0n ? '-' : ''}${String(units < 0n ? -units : units)
        .padStart(4, '0')
        .replace(/(?=\d{3}$)/, '.')}`
    const near = fc.tuple(fc.constantFrom(0n, 10n ** 4n, 10n ** 22n, -(10n ** 22n)), fc.bigInt(-1100n, 1100n))
    const amounts = [
      ...new Set([0n, ...fc.sample(near, { seed: 3, numRuns: 30 }).map(([base, step]) => base + step)]),
    ]
    for (const units of amounts) await Thing.create({ amount: textOf(units) })
    const sorted = amounts.sort((a, b) => (a < b ? -1 : 1)).map(textOf)
    assert.deepEqual(await valuesOf(Thing, 'amount', { order: 'amount' }), sorted)
    for (const [index, amount] of sorted.entries())
      assert.deepEqual(
        [await Thing.count({ amount: `${amount}0` }), await Thing.count({ amount: { lt: amount } })],
        [1, index],
      )
  },
)

databaseTest('a field of any JSON holds any JSON', async ({ db, createTables }) => {
  await createTables({ things: 'a text not null, b json not null' })
  const json = { type: 'unknown', format: 'json', optional: false, nullable: true } as const
  const store =
    kyselyStore(db, 'things').withFields?.(
      new Map([
        ['a', json],
        ['b', json],
      ]),
    ) ?? assert.fail()
  for (const value of [
    'text',
    '5',
    '',
    5,
    0.5,
    true,
    null,
    [1, [null]],
    JSON.parse('{"__proto__":{"a":1}}'),
  ]) {
    const { id, ...row } = await store.insert({ a: value, b: value })
    assert.deepEqual(row, { a: value, b: value })
  }
})

databaseTest('an edit inside a JSON column keeps the text of the rest', async ({ db, createTables }) => {
  await createTables({ things: 'data json' })
  const store = kyselyStore(db, 'things')
  const edit = async (text: string, change: (data) => unknown) => {
    await runSql(db, 'delete from things', `insert into things values (1, '${text}')`)
    const [{ data }] = await store.select({ where: [] })
    await store.update([], { data: change(data) })
    return (await stored(db, 'data'))[0]
  }
  const [one, other] = ['1234567890123456789', '1234567890123456788']
  assert.equal(
    await edit(`{"a":"x","ext":${one},"b":${other},"c":1.10,"d":1e999}`, (data) => ({ ...data, a: 'y' })),
    `{"a":"y","ext":${one},"b":${other},"c":1.10,"d":1e999}`,
  )
  assert.equal(await edit(`[{"n":1},{"n":${one}}]`, ([, row]) => [{ ...row, a: 2 }]), `[{"n":${one},"a":2}]`)
  assert.equal(await edit(`[["a",${one}],["b",${other}]]`, (rows) => rows.slice(1)), `[["b",${other}]]`)
  assert.equal(await edit(`{"n":${one}}`, () => ({ n: 2 })), '{"n":2}')
  await assert.rejects(
    edit(`[${one},${other}]`, (list) => list.slice(1)),
    { reason: 'invalid', fields: ['data'] },
  )
})

databaseTest("a store works through Kysely's plugins and in a schema", async ({ db, kind, createTables }) => {
  await createTables({
    things: 'address_line_1 text unique, "ZipCode" text, data json, owner_id integer references things',
  })
  const current = sql<{ name: string }>`select current_schema() as name`
  const schema = kind === 'sqlite' ? 'main' : (await current.execute(db)).rows[0].name
  const Thing = modelOf(
    db.withPlugin(new ParseJSONResultsPlugin()).withPlugin(new CamelCasePlugin()).withSchema(schema),
    {
      addressLine1: z.string(),
      ZipCode: z.string(),
      data: z.object({ inner_key: z.string() }),
      ownerId: z.int(),
    },
  )
  const values = { addressLine1: '{"a":1}', ZipCode: '[1]', data: { inner_key: '[2]' }, ownerId: 1 }
  await Thing.update(await Thing.create({ addressLine1: 'a', ZipCode: 'b' }), values)
  const found = await Thing.all({ where: { addressLine1: { cont: 'a' } }, order: 'addressLine1' })
  assert.deepEqual({ ...found[0] }, { id: 1, ...values })
  assert.deepEqual(codes((await Thing.save(Thing.build(), values)).errors), { addressLine1: ['taken'] })
  assert.deepEqual(codes((await Thing.save(Thing.build(), { ownerId: 9 })).errors), {
    ownerId: ['not_a_choice'],
  })
})
