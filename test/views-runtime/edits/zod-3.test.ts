import assert from 'node:assert/strict'
import { test } from 'node:test'
import { parseForm } from 'magic-resource'
import { z } from 'zod/v3'

const read = async (field, typed, locale = 'en') => {
  const { value, errors } = await parseForm(z.object({ a: field }), { a: typed }, { locale })
  return errors ? 'refused' : value.a
}

test('with Zod 3, an unticked box is false, with and without coercion', async () => {
  for (const field of [z.boolean(), z.coerce.boolean(), z.coerce.boolean().default(true).nullish()])
    assert.deepEqual([await read(field, '0'), await read(field, '1')], [false, true])
})

test('with Zod 3, coercion makes no 0 and no 1970 of an emptied field, and no 1.2 of a German 1.200', async () => {
  for (const field of [z.coerce.number(), z.coerce.date()]) {
    assert.equal(await read(field, ''), 'refused')
    assert.equal(await read(field.optional(), ''), undefined)
    assert.equal(await read(field.nullable(), ''), null)
  }
  assert.equal(await read(z.coerce.number().int(), '1.200', 'de'), 1200)
})

test('with Zod 3, lists, rows, transforms and preprocessing get the types that they expect', async () => {
  const schema = z
    .object({
      zip: z.string(),
      length: z.string().transform((text) => text.length),
      agreed: z.preprocess((sent) => sent === 'ja', z.boolean()),
      size: z.enum(['s', 'm']),
      ids: z.array(z.number()),
      rooms: z.array(z.object({ area: z.number().min(1), lit: z.coerce.boolean() })),
    })
    .refine(async () => true)
  const sent = { zip: '01234', length: '123', agreed: 'ja', size: 'm', ids: ['1', '2'], admin: '1' }
  assert.deepEqual(await parseForm(schema, { ...sent, rooms: [{ area: '2.5', lit: '0' }] }), {
    value: {
      zip: '01234',
      length: 3,
      agreed: true,
      size: 'm',
      ids: [1, 2],
      rooms: [{ area: 2.5, lit: false }],
    },
  })
})
