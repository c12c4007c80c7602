import assert from 'node:assert/strict'
import { test } from 'node:test'
import fc from 'fast-check'
import { parseForm } from 'magic-resource'
import * as v from 'valibot'
import { z } from 'zod'
import * as mini from 'zod/mini'

/** The value of one field, or the code of its error (its message where it has none). */
async function read(field, typed, locale = 'en') {
  const schema = field['~standard'].vendor === 'zod' ? z.object({ a: field }) : v.objectAsync({ a: field })
  const { value, errors } = await parseForm(schema, { a: typed }, { locale })
  const error = errors?.a?.[0]
  return typeof error === 'object' ? `error: ${error.code ?? error.message}` : value?.a
}

async function assertReads(rows) {
  for (const [field, typed, expected, locale] of rows) {
    assert.deepEqual(
      await read(field, typed, locale),
      expected,
      `${JSON.stringify(typed)} in ${locale ?? 'en'}`,
    )
  }
}

const typed = {
  n: '1,200.5',
  i: ' 7 ',
  big: '9007199254740993',
  yes: '1',
  no: '0',
  at: '2025-03-09T14:30',
  none: '',
  zip: '01234',
  list: ['1', '2'],
  empty: '',
  extra: 'x',
}
const parsed = {
  n: 1200.5,
  i: 7,
  big: 9007199254740993n,
  yes: true,
  no: false,
  at: new Date('2025-03-09T14:30Z'),
  none: null,
  zip: '01234',
  list: [1, 2],
  empty: [],
}
const schemaIn = (s) =>
  s.object({
    n: s.number(),
    i: s.number(),
    big: s.bigint(),
    yes: s.boolean(),
    no: s.boolean(),
    at: s.date(),
    none: s.nullable(s.number()),
    zip: s.string(),
    list: s.array(s.number()),
    empty: s.array(s.string()),
  })

for (const [name, library] of Object.entries({
  Zod: z,
  Valibot: v,
  'Zod Mini, which describes nothing,': mini,
})) {
  test(`${name} gets its types from strings, without the unlisted fields`, async () => {
    assert.deepEqual(await parseForm(schemaIn(library), typed), { value: parsed })
  })
}

test('a schema that describes nothing reports the bound, not the type, of a number that is too small', async () => {
  const { errors } = await parseForm(mini.object({ a: mini.number().check(mini.gte(10)) }), { a: '5' })
  assert.deepEqual(errors, {
    a: [{ message: 'must be at least 10', code: 'at_least', values: { limit: '10' } }],
  })
})

test('numbers are read as people of the language write them, and as number controls send them', () =>
  assertReads([
    [z.number(), ' 1200 ', 1200],
    [z.number(), '1,200.50', 1200.5],
    [z.number(), '1,200', 1200],
    [z.number(), '12,34,567', 1234567],
    [z.number(), '-.5', -0.5],
    [z.number(), '1e3', 1000],
    [z.number(), '1.200,50', 1200.5, 'de'],
    [z.number(), '1,200', 1.2, 'de'],
    [z.number(), '1200.5', 1200.5, 'de'],
    [z.number(), '0.125', 0.125, 'de'],
    [z.number(), '1.200.000', 1200000, 'de'],
    [z.int(), '1.200', 1200, 'de'],
    [z.number(), '1 200,5', 1200.5, 'fr'],
    [z.number(), '1’200.5', 1200.5, 'de-CH'],
    [z.coerce.number(), '1.200,50', 1200.5, 'de'],
  ]))

test('a number that is ambiguous, broken or would be rounded is an error that says why', async () => {
  await assertReads([
    [z.number(), '1.200', 'error: ambiguous_number', 'de'],
    [z.number(), '1,200.50', 'error: ambiguous_number', 'de'],
    [z.number(), '1,5', 'error: ambiguous_number'],
    ...['12abc', '0x10', 'Infinity', '-', '1,2,3'].map((text) => [
      z.coerce.number(),
      text,
      'error: not_a_number',
    ]),
    [z.int(), '1.5', 'error: not_an_integer'],
    [z.number(), '9007199254740993', 'error: too_many_digits'],
    [z.number(), '1e999', 'error: too_many_digits'],
  ])
  const { errors } = await parseForm(z.object({ a: z.number() }), { a: '1.200' }, { locale: 'de' })
  assert.match(JSON.stringify(errors), /mehrdeutig: bitte „,“ vor Nachkommastellen/)
})

test('an emptied field is null, undefined, empty or an error, as the schema allows', () =>
  assertReads([
    [z.number().nullable(), '', null],
    [z.number().nullish(), '  ', null],
    [z.string().nullable(), '', null],
    [z.number().optional(), '', undefined],
    [z.email().optional(), '', undefined],
    [z.number().default(3), '', 3],
    [z.string().default('x'), '', ''],
    [z.string(), '', ''],
    [z.union([z.literal(''), z.email()]), '', ''],
    [z.array(z.string()), '', []],
    [z.array(z.string()), ['', 'a'], ['a']],
    [z.coerce.number(), '', 'error: required'],
    [z.coerce.date(), '', 'error: required'],
    [z.string().min(1), '', 'error: required'],
    [z.enum(['a']), '', 'error: required'],
  ]))

test('days, times and moments are checked against the calendar, and moments are UTC', () =>
  assertReads([
    [z.iso.date(), '2024-02-29', '2024-02-29'],
    [z.iso.date(), '2025-02-30', 'error: not_a_date'],
    [z.iso.time(), '14:30', '14:30'],
    [z.iso.time(), '24:00', 'error: not_a_time'],
    [z.date(), '2025-03-09', new Date('2025-03-09T00:00Z')],
    [z.date(), '2025-03-09T14:30:00+01:00', new Date('2025-03-09T13:30Z')],
    [z.coerce.date(), '2025-02-30T10:00', 'error: not_a_datetime'],
    [z.iso.datetime(), '2025-03-09T14:30', '2025-03-09T14:30:00.000Z'],
    [v.pipe(v.string(), v.isoDateTime()), '2025-03-09T14:30', '2025-03-09T14:30'],
  ]))

test('choices, coercions, transforms, unions and async checks get what they expect', () =>
  assertReads([
    [z.literal([0, 1]), '0', 0],
    [v.picklist([1, 2]), '2', 2],
    [z.coerce.boolean(), 'false', false],
    [z.stringbool(), 'yes', true],
    [z.number().transform((euros) => euros * 100), '1.5', 150],
    [v.pipe(v.string(), v.transform(Number), v.integer()), '12', 12],
    [z.union([z.number(), z.boolean()]), '5', 5],
    [z.record(z.string(), z.number()), { x: '1' }, { x: 1 }],
    [
      z.discriminatedUnion('k', [
        z.object({ k: z.literal('a'), n: z.int() }),
        z.object({ k: z.literal('b') }),
      ]),
      { k: 'a', n: '1' },
      { k: 'a', n: 1 },
    ],
    [z.string(), 'a\r\nb', 'a\nb'],
    [z.string(), 'a\0', 'error: invalid'],
    [z.string().refine(async () => false, 'is_taken'), 'x', 'error: is_taken'],
  ]))

test("a library's stock messages become codes, and an author's message stays", () =>
  assertReads([
    ...[z.string().min(3), v.pipe(v.string(), v.minLength(3))].map((field) => [
      field,
      'ab',
      'error: too_short',
    ]),
    ...[z.number().positive(), v.pipe(v.number(), v.gtValue(0))].map((field) => [
      field,
      '0',
      'error: greater_than',
    ]),
    ...[z.email(), v.pipe(v.string(), v.email())].map((field) => [field, 'x', 'error: not_an_email']),
    ...[z.enum(['a']), v.picklist(['a'])].map((field) => [field, 'x', 'error: not_a_choice']),
    ...[z.literal(true), v.literal(true)].map((field) => [field, '0', 'error: must_accept']),
    [z.array(z.string()).max(1), ['a', 'b'], 'error: too_many'],
    [z.file().max(1), new File(['ab'], 'a'), 'error: file_too_large'],
    [z.file().mime('image/png'), new File(['ab'], 'a'), 'error: file_type'],
    [z.file(), 'a.png', 'error: not_a_file'],
    [z.string().min(3, 'Invalid postcode, sorry'), 'ab', 'error: Invalid postcode, sorry'],
  ]))

const room = z.strictObject({
  name: z.string().min(1),
  beds: z.array(z.object({ size: z.int() })).optional(),
})
const property = z.object({ rooms: z.array(room).max(2) })

test('rows keep their id; removed ones are not validated or counted, and come back if they were saved', async () => {
  const rooms = [
    { id: '1', name: '', _destroy: '1' },
    {
      id: '2',
      name: 'Hall',
      _destroy: '0',
      owner_id: '9',
      beds: [{ id: '5', _destroy: 'true' }, { size: '90' }],
    },
    { name: '', _destroy: '1' },
    { id: '', name: 'Bath' },
  ]
  assert.deepEqual((await parseForm(property, { id: '7', rooms })).value, {
    rooms: [
      { id: '1', _destroy: true },
      { id: '2', name: 'Hall', beds: [{ id: '5', _destroy: true }, { size: 90 }] },
      { name: 'Bath' },
    ],
  })
})

test('every error is under the path of the row as it was submitted', async () => {
  const rooms = [
    { id: '1', _destroy: '1' },
    { name: '', beds: [{ size: '1' }, { size: 'x' }] },
  ]
  const schema = property.extend({ title: z.string() })
  const { errors = {} } = await parseForm(schema, { rooms })
  assert.deepEqual(Object.keys(errors).sort(), ['rooms.1.beds.1.size', 'rooms.1.name', 'title'])
})

test('a recursive schema is read at every depth', async () => {
  const node = z.object({
    n: z.int(),
    get below() {
      return z.array(node).optional()
    },
  })
  const { value } = await parseForm(node, { n: '1', below: [{ n: '2', below: [{ n: '3' }] }] })
  assert.deepEqual(value, { n: 1, below: [{ n: 2, below: [{ n: 3 }] }] })
})

test('with a record, what was not sent is checked with its value and left out of the result', async () => {
  const schema = z
    .object({
      from: z.int(),
      to: z.int(),
      sold: z.boolean().default(false),
      note: z.string().optional(),
      password: z.string().min(8).optional(),
      photo: z.file().nullish(),
    })
    .refine(({ from, to }) => from < to, 'ends_before_start')
  const record = { from: 5, to: 9, sold: true, note: 'x', photo: 'stored.png' }
  const sent = { to: '6', note: '', password: '', photo: '' }
  assert.deepEqual(await parseForm(schema, sent, { record }), { value: { to: 6, note: undefined } })
  assert.deepEqual(await parseForm(schema, { to: '4' }, { record }), {
    errors: { '': [{ message: 'ends_before_start', code: 'ends_before_start' }] },
  })
})

test("with a record, the id of another parent's row is an error, also for a removal", async () => {
  const record = { rooms: [{ id: 1, name: 'Hall', beds: [] }] }
  const parse = (row) => parseForm(property, { rooms: [row] }, { record })
  assert.deepEqual(await parse({ id: '1', name: 'Den' }), { value: { rooms: [{ id: 1, name: 'Den' }] } })
  for (const row of [
    { id: '2', name: 'Den' },
    { id: '2', _destroy: '1' },
    { name: 'New', beds: [{ id: '3', size: '1' }] },
  ]) {
    assert.match(JSON.stringify((await parse(row)).errors), /unknown_row/)
  }
})

test('any input gives a value or errors, and changes no prototype', async () => {
  const key = fc.constantFrom(
    ...Object.keys(typed),
    'rooms',
    'name',
    'id',
    '_destroy',
    '_original_at',
    '0',
    '__proto__',
    'constructor',
    'toString',
  )
  const values = [
    fc.string(),
    fc.constantFrom('', '1', '1.200', '2025-03-09', '9999-12-31T23:59-23:00', null, true),
    fc.double(),
  ]
  const input = fc.dictionary(key, fc.anything({ key, values, maxDepth: 3 }))
  const schemas = [
    schemaIn(z),
    schemaIn(v),
    schemaIn(mini),
    property,
    z.looseObject({}),
    z.record(z.string(), z.any()),
  ]
  const check = fc.asyncProperty(
    input,
    fc.constantFrom('en', 'de'),
    fc.boolean(),
    async (sent, locale, updating) => {
      for (const schema of schemas) {
        const { value, errors } = await parseForm(schema, sent, {
          locale,
          record: updating ? parsed : undefined,
        })
        if (errors) assert.notDeepEqual(errors, {})
        else assert.equal(Object.getPrototypeOf(value), Object.prototype)
      }
    },
  )
  await fc.assert(check, { seed: 20250309, numRuns: 400 })
  assert.deepEqual(Object.keys(Object.prototype), [])
})

test('a schema that describes nothing takes 1.234 from a German number control', async () => {
  const schema = mini.object({ a: mini.number(), list: mini.array(mini.number()) })
  const sent = { a: '1.234', _plain_a: '1', list: ['2.345'], _plain_list: '1' }
  assert.deepEqual(await parseForm(schema, sent, { locale: 'de' }), { value: { a: 1.234, list: [2.345] } })
  assert.ok((await parseForm(schema, { ...sent, _plain_a: undefined }, { locale: 'de' })).errors?.a)
})

test('a map of schemas in place of a schema is an error that says what to write', async () => {
  await assert.rejects(parseForm({ title: z.string() }, {}), { code: 'FST_MAGIC_INVALID_SCHEMA' })
})
