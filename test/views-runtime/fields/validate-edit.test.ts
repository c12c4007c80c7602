import assert from 'node:assert/strict'
import { describe, test } from 'node:test'
import { type } from 'arktype'
import * as v from 'valibot'
import { z } from 'zod'
import * as mini from 'zod/mini'
import { issuePath } from '../../../views-runtime/fields/libraries.js'
import { validateEdit } from '../../../views-runtime/fields/validating/validate-edit.js'

/** The output, or the paths of the issues, once the leaves that `changes` names are edited. */
async function edit(schema, before, changes) {
  const untouched = []
  const merge = (stored, changed, path) => {
    if (changed === undefined) untouched.push(path)
    if (typeof changed !== 'object' || changed === null) return changed === undefined ? stored : changed
    const keys = new Set([...Object.keys(stored), ...Object.keys(changed)])
    const entries = [...keys].map((key) => [key, merge(stored[key], changed[key], [...path, key])])
    return Array.isArray(stored) ? entries.map(([, entry]) => entry) : Object.fromEntries(entries)
  }
  const result = await validateEdit(schema, merge(before, changes, []), () => ({ before, untouched }))
  return result.issues ? Array.from(result.issues, (issue) => issuePath(issue).join('.')) : result.value
}

const inOrder = ({ from, to }) => from <= to
const withSlug = (trip) => ({ ...trip, slug: `${trip.name}-${trip.kind}` })

const trips = {
  Zod: z
    .object({ name: z.string().trim().min(1), kind: z.enum(['a', 'b']), from: z.int(), to: z.int() })
    .refine(inOrder, { path: ['to'] })
    .transform(withSlug),
  'zod/mini': mini.pipe(
    mini
      .object({
        name: mini.string().check(mini.trim(), mini.minLength(1)),
        kind: mini.enum(['a', 'b']),
        from: mini.int(),
        to: mini.int(),
      })
      .check(mini.refine(async (trip) => inOrder(trip), { path: ['to'] })),
    mini.transform(withSlug),
  ),
  Valibot: v.pipe(
    v.object({
      name: v.pipe(v.string(), v.trim(), v.nonEmpty()),
      kind: v.picklist(['a', 'b']),
      from: v.number(),
      to: v.number(),
    }),
    v.forward(v.check(inOrder), ['to']),
    v.transform(withSlug),
  ),
}

for (const [library, schema] of Object.entries(trips)) {
  describe(`an edit under ${library}`, () => {
    const stored = { name: 'x', kind: 'old', from: 1, to: 5 }

    test('gives the real output beside a stored value that the schema refuses', async () => {
      assert.deepEqual(await edit(schema, stored, { name: ' y ' }), { ...stored, name: 'y', slug: 'y-old' })
      assert.ok((await schema['~standard'].validate(stored)).issues, 'the schema itself stays strict')
    })

    test('is refused for its own values, and by a rule that names an untouched field', async () => {
      assert.deepEqual(await edit(schema, stored, { name: ' ' }), ['name'])
      assert.deepEqual(await edit(schema, stored, { kind: 'older' }), ['kind'])
      assert.deepEqual(await edit(schema, stored, { from: 9 }), ['to'])
    })

    test('passes a rule that was broken before, unless that names the edited value', async () => {
      const broken = { ...stored, name: null, from: 9 }
      assert.equal((await edit(schema, broken, { name: 'y' })).slug, 'y-old')
      assert.deepEqual(await edit(schema, broken, { to: 6 }), ['to'])
    })
  })
}

const zodRow = z.strictObject({ a: z.string(), b: z.string().min(2) })
const valibotRow = v.strictObject({ a: v.string(), b: v.pipe(v.string(), v.minLength(2)) })

test('stored values are overlooked through every wrapper, and edited ones are not', async () => {
  const wrappers = [
    zodRow.optional().nullable().readonly(),
    zodRow.default({ a: '', b: '' }),
    z.lazy(() => zodRow),
    z.preprocess((row) => row, zodRow),
    z.union([z.null(), z.string(), zodRow]),
    z.intersection(zodRow.loose(), z.object({ b: z.string() })),
    z.record(z.string(), z.string().min(2)),
    z.object({}).catchall(z.string().min(2)),
  ].map((row) => z.object({ rows: z.array(row).max(1) }))
  const valibotWrappers = [
    v.nullish(valibotRow),
    v.lazy(() => valibotRow),
    v.union([v.null(), v.string(), valibotRow]),
    v.intersect([valibotRow, v.object({ b: v.string() })]),
    v.record(v.string(), valibotRow.entries.b),
    v.objectWithRest({}, valibotRow.entries.b),
  ].map((row) => v.object({ rows: v.pipe(v.array(row), v.maxLength(1)) }))
  const asynchronous = v.objectAsync({
    rows: v.arrayAsync(
      v.pipeAsync(
        valibotRow,
        v.checkAsync(async () => true),
      ),
    ),
  })
  const stored = { rows: [7, { a: null, b: 'bb', extra: 1 }] }
  for (const schema of [...wrappers, ...valibotWrappers, asynchronous]) {
    assert.deepEqual(await edit(schema, stored, { rows: { 1: { b: 'cc' } } }), {
      rows: [7, { a: null, b: 'cc', extra: 1 }],
    })
    assert.deepEqual(await edit(schema, stored, { rows: { 1: { b: 'c' } } }), ['rows.1.b'])
  }
})

test('a key that was never stored is overlooked', async () => {
  for (const schema of [zodRow, valibotRow]) {
    const result = await validateEdit(schema, { b: 'cc' }, () => ({
      before: { b: 'bb' },
      untouched: [['a']],
    }))
    assert.deepEqual(result, { value: { b: 'cc' } })
  }
})

test("an untouched tag keeps a union's value under the rules of its own option", async () => {
  const zodOptions = [
    z.object({ tag: z.literal('x'), b: z.string() }),
    zodRow.extend({ tag: z.literal('y') }),
  ]
  const valibotOptions = [
    v.object({ tag: v.literal('x'), b: v.string() }),
    v.object({ ...valibotRow.entries, tag: v.literal('y') }),
  ]
  const unions = [z.union(zodOptions), z.discriminatedUnion('tag', zodOptions)]
  for (const schema of [...unions, v.union(valibotOptions), v.variant('tag', valibotOptions)]) {
    const stored = { tag: 'y', a: null, b: 'bb' }
    assert.deepEqual(await edit(schema, stored, { b: 'cc' }), { ...stored, b: 'cc' })
    assert.deepEqual(await edit(schema, stored, { b: 'c' }), ['b'])
    assert.deepEqual((await edit(schema, { ...stored, tag: 'old' }, { b: 'c' })).length, 1)
  }
})

test('a rule that throws on a stored value is no crash', async () => {
  const rule = ({ a }) => a.length > 0
  for (const schema of [zodRow.refine(rule), v.pipe(valibotRow, v.check(rule))]) {
    assert.deepEqual(await edit(schema, { a: null, b: 'bb' }, { b: 'cc' }), ['a'])
  }
  const parsing = zodRow.extend({ a: z.string().transform((text) => JSON.parse(text)) })
  assert.deepEqual(await edit(parsing, { a: '{', b: 'bb' }, { b: 'cc' }), { a: '{', b: 'cc' })
})

test('another library refuses the edit, since its rules cannot run', async () => {
  const schema = type({ a: 'string', b: 'string > 1' })
  assert.deepEqual(await edit(schema, { a: 'a', b: 'bb' }, { b: 'cc' }), { a: 'a', b: 'cc' })
  assert.deepEqual(await edit(schema, { a: null, b: 'bb' }, { b: 'c' }), ['b'])
  assert.deepEqual(await edit(schema, { a: null, b: 'bb' }, { b: 'cc' }), ['a'])
})
