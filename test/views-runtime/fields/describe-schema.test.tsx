import assert from 'node:assert/strict'
import { test } from 'node:test'
import { type } from 'arktype'
import { defineModel, parseForm, parseSearch } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import * as v from 'valibot'
import { z } from 'zod'
import * as mini from 'zod/mini'
import { describeSchema, unreadableReason } from '../../../views-runtime/fields/describing/describe-schema.js'
import { databaseTest } from '../../support/databases.js'
import { control, formHtml } from '../forms/form-app.js'

/** The value of one field, or the code of its error (its message where it has none). */
async function read(field, typed, locale = 'en') {
  const schema = field['~standard'].vendor === 'zod' ? z.object({ a: field }) : v.object({ a: field })
  const { value, errors } = await parseForm(schema, { a: typed }, { locale })
  const error = errors?.a?.[0]
  return typeof error === 'object' ? `error: ${error.code ?? error.message}` : value?.a
}

const users = {
  'ArkType with a Date': type({ name: 'string', born: 'Date', 'visits?': 'bigint' }),
  'ArkType with rules of its own': type({
    name: type('string.trim').narrow((name) => name !== 'root'),
    born: type('Date').laterThan(new Date(0)),
    'note?': 'string | undefined',
  }).narrow(() => true),
  "Zod's looseObject": z.looseObject({ name: z.string(), born: z.date() }),
  "Zod's catchall": z.object({ name: z.string(), born: z.date() }).catchall(z.unknown()),
  'a lazy Zod schema': z.lazy(() => z.looseObject({ name: z.string(), born: z.date() })),
  'a Zod schema with an id': z.looseObject({ name: z.string(), born: z.date() }).meta({ id: 'User' }),
  'zod/mini': mini.looseObject({ name: mini.string(), born: mini.date() }),
  'a lazy Valibot schema': v.lazy(() => v.looseObject({ name: v.string(), born: v.date() })),
}

for (const [library, schema] of Object.entries(users)) {
  databaseTest(`${library} writes its own fields and no others`, async ({ db, createTables }) => {
    await createTables({
      users: 'name text, born timestamp, is_admin integer default 0, visits bigint, note text',
    })
    const User = defineModel('users', { schema: schema as never, store: kyselyStore(db, 'users') })
    await User.create({ name: 'Ann', born: '1990-01-02T03:04', is_admin: '1' })
    assert.deepEqual(await db.selectFrom('users').select(['name', 'is_admin']).execute(), [
      { name: 'Ann', is_admin: 0 },
    ])
  })

  test(`${library} gives a form its controls`, async (t) => {
    const html = await formHtml(t, { schema })
    assert.deepEqual([control(html, 'name').type, control(html, 'born').type], ['text', 'datetime-local'])
    assert.equal(unreadableReason(schema), undefined)
  })
}

test('a schema whose fields cannot be read says why', () => {
  const standard = { version: 1, vendor: 'acme', validate: (value) => ({ value }) } as const
  const input = () => assert.fail('no dates')
  for (const [schema, reason] of [
    [{ '~standard': standard }, /acme gives no JSON Schema/],
    [{ '~standard': { ...standard, jsonSchema: { input } } }, /acme could not .* \(no dates\)/],
    [z.any(), /named fields/],
    [z.record(z.string(), z.string()), /named fields/],
    [z.union([z.object({ a: z.string() }), z.record(z.string(), z.string())]), /named fields/],
    [v.lazy((_input) => v.object({ a: v.string() })), /named fields/],
    [type('object'), /named fields/],
  ] as const) {
    assert.match(unreadableReason(schema) ?? '', reason)
  }
  assert.equal(unreadableReason(z.object({})), undefined)
})

for (const [library, schemaWith] of Object.entries({
  Zod: (next) => z.object({ code: z.string().default(next) }),
  'zod/mini': (next) => mini.object({ code: mini._default(mini.string(), next) }),
  Valibot: (next) => v.object({ code: v.optional(v.string(), next) }),
  ArkType: (next) => type({ code: type('string').default(next) }),
})) {
  databaseTest(`a default that ${library} computes is fresh for each record`, async (database) => {
    await database.createTables({ tickets: 'code text' })
    let now = 'at the boot'
    const schema = schemaWith(() => now) as z.ZodType<{ code: string }>
    const Ticket = defineModel('tickets', { schema, store: kyselyStore(database.db, 'tickets') })
    for (now of ['first', 'second']) {
      assert.equal(Ticket.build().code, now)
      assert.equal((await Ticket.create({})).code, now)
    }
  })
}

test('a shape that no controls can hold is described as JSON', () => {
  const fieldsOf = (schema) => [...(describeSchema(schema).fields ?? [])]
  for (const [name, { type: fieldType, format }] of [
    z.object({
      json: z.json(),
      optional: z.json().optional(),
      record: z.record(z.string(), z.number()).nullable(),
      loose: z.looseObject({}),
      matrix: z.array(z.array(z.number())),
      records: z.array(z.record(z.string(), z.string())),
    }),
    v.object({
      vRecord: v.record(v.string(), v.number()),
      vMatrix: v.array(v.array(v.number())),
    }),
    type({ arkRecord: 'Record<string, number>', arkMatrix: 'number[][]', arkJson: 'object.json' }),
  ].flatMap(fieldsOf)) {
    assert.deepEqual([fieldType, format], ['unknown', 'json'], name)
  }
})

test("a control's time gets the precision that the schema asks for", async () => {
  for (const [field, typed, expected] of [
    [z.iso.datetime({ precision: 0 }), '2025-03-09T14:30', '2025-03-09T14:30:00Z'],
    [z.iso.datetime({ precision: 6 }), '2025-03-09T14:30:05.25', '2025-03-09T14:30:05.250000Z'],
    [z.iso.datetime({ precision: -1 }), '2025-03-09T14:30', '2025-03-09T14:30Z'],
    [z.iso.datetime({ precision: 0, local: true }), '2025-03-09T14:30', '2025-03-09T14:30:00'],
    [z.iso.datetime({ precision: 0 }), '2025-03-09T14:30:05.25', 'error: invalid'],
    [z.iso.time({ precision: 0 }), '14:30', '14:30:00'],
    [v.pipe(v.string(), v.isoTimeSecond()), '14:30', '14:30:00'],
  ]) {
    assert.equal(await read(field, typed), expected)
  }
})

test("errors keep their codes in another of Zod's languages, and an author's message stays", async (t) => {
  t.after(() => z.config(z.locales.en()))
  for (const language of [z.locales.de, z.locales.fr, z.locales.ja]) {
    z.config(language())
    for (const [field, typed, expected] of [
      [z.string().min(3), 'a', 'too_short'],
      [z.int().max(3), '4', 'at_most'],
      [z.int(), '', 'required'],
      [z.email(), 'a', 'not_an_email'],
      [z.enum(['a', 'b']), 'c', 'not_a_choice'],
      [z.string().min(3, 'Zu knapp'), 'a', 'Zu knapp'],
    ]) {
      assert.equal(await read(field, typed), `error: ${expected}`)
    }
  }
})

test('digits of any script are read as a number', async () => {
  for (const [typed, expected, locale] of [
    ['１２３', 123],
    ['－１，２３４．５', -1234.5, 'ja'],
    ['١٢٣', 123],
    ['\u061c-١٬٢٣٤٫٥', -1234.5, 'ar-EG'],
    ['۱۲٫۵', 12.5, 'fa'],
    ['१,२३,४५६', 123456, 'hi'],
    ['1²', 'error: not_a_number'],
  ] as const) {
    assert.equal(await read(z.number(), typed, locale), expected)
  }
})

const decimal = z.string().meta({ format: 'decimal' })

test('a decimal keeps the digits that a number would lose', async () => {
  const long = '987654321987654.654321'
  for (const [field, typed, expected, locale] of [
    [decimal, long, long],
    [decimal, '1.234,50', '1234.50', 'de'],
    [decimal, '1.5e3', '1500'],
    [decimal, 'abc', 'error: not_a_number'],
    [decimal, '', 'error: required'],
    [decimal.nullable(), '', null],
    [decimal.regex(/^\d+\.\d\d$/), '1,000.10', '1000.10'],
    [decimal.refine((text) => Number(text) > 0), '1,000.10', '1000.10'],
    [z.string().nullable().meta({ format: 'decimal' }), '1,000.10', '1000.10'],
    [decimal.max(30).optional(), '1,000.10', '1000.10'],
    [v.pipe(v.string(), v.metadata({ format: 'decimal' })), '1,000.10', '1000.10'],
    [z.number(), long, 'error: too_many_digits'],
    [z.number(), '1e-400', 'error: too_many_digits'],
    [z.number(), '0.10', 0.1],
  ] as const) {
    assert.equal(await read(field, typed, locale), expected, typed)
  }
})

test('a search reads a decimal in its language, also beside another kind of field', () => {
  const schema = z.object({ price: decimal, stock: z.int(), name: z.string() })
  const q = { price_gteq: '1.234,50', price_or_stock_eq: '7', price_or_name_eq: 'lamp' }
  const { conditions } = parseSearch({ q }, { schema, searchable: ['price', 'stock', 'name'], locale: 'de' })
  assert.deepEqual(
    conditions.map(({ value }) => value),
    ['1234.50', 7, 'lamp'],
  )
})
