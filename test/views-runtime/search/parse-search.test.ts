import assert from 'node:assert/strict'
import { test } from 'node:test'
import fc from 'fast-check'
import { parseSearch } from 'magic-resource'
import { z } from 'zod'

const schema = z.object({
  title: z.string(),
  city: z.string(),
  price: z.number(),
  sold: z.boolean(),
  kind: z.enum(['flat', 'house']),
  terms_and_conditions: z.string(),
  rent_or_buy: z.string(),
  secret: z.string(),
})
const searchable = [...Object.keys(schema.shape).filter((name) => name !== 'secret'), 'created_at']
const search = (query, options = {}) => parseSearch(query, { searchable, schema, ...options })
const conditions = (q, options = {}) =>
  search({ q }, options).conditions.map(({ fields, predicate, value }) => [
    fields.join('|'),
    predicate,
    value,
  ])

test("each predicate becomes a condition with a value of the field's type", () => {
  for (const predicate of ['eq', 'not_eq', 'lt', 'lteq', 'gt', 'gteq']) {
    assert.deepEqual(conditions({ [`price_${predicate}`]: '1,200.5' }), [['price', predicate, 1200.5]])
  }
  for (const predicate of ['cont', 'start', 'end']) {
    assert.deepEqual(conditions({ [`title_${predicate}`]: ' a_c 50% ' }), [['title', predicate, 'a_c 50%']])
  }
  for (const predicate of ['null', 'true', 'false']) {
    assert.deepEqual(conditions({ [`sold_${predicate}`]: '1' }), [['sold', predicate, true]])
    assert.deepEqual(conditions({ [`sold_${predicate}`]: '0' }), [['sold', predicate, false]])
  }
  assert.deepEqual(conditions({ price_in: ['', '1', '2'] }), [['price', 'in', [1, 2]]])
  assert.deepEqual(conditions({ kind_in: 'flat' }), [['kind', 'in', ['flat']]])
  assert.deepEqual(conditions({ price_gt: '1.200,5' }, { locale: 'de' }), [['price', 'gt', 1200.5]])
})

test('_or_ joins fields, and a field may have _and_ or _or_ in its own name', () => {
  assert.deepEqual(conditions({ title_or_city_cont: 'a' }), [['title|city', 'cont', 'a']])
  assert.deepEqual(conditions({ terms_and_conditions_cont: 'a' }), [['terms_and_conditions', 'cont', 'a']])
  assert.deepEqual(conditions({ city_or_rent_or_buy_eq: 'a' }), [['city|rent_or_buy', 'eq', 'a']])
})

test('a field that is not searchable reaches neither filters nor sorts', () => {
  const q = {
    secret_cont: 'a',
    title_or_secret_cont: 'a',
    title_matches: 'a',
    constructor_eq: 'a',
    s: ['secret', 'price; drop', 'price desc, secret'],
  }
  const { conditions, sorts, values } = search({ q })
  assert.deepEqual([conditions, sorts, values], [[], [], {}])
})

test('sorts keep their order, and ascend unless they say otherwise', () => {
  assert.deepEqual(search({ q: { s: ['price DESC', 'title', 'price asc'] } }).sorts, [
    { field: 'price', direction: 'desc' },
    { field: 'title', direction: 'asc' },
  ])
})

test('a day stands for all its moments', () => {
  const [day, next] = [new Date('2025-03-09T00:00Z'), new Date('2025-03-10T00:00Z')]
  const on = (predicate, text = '2025-03-09') =>
    conditions({ [`created_at_${predicate}`]: text }).map((row) => row.slice(1))
  assert.deepEqual(on('lteq'), [['lt', next]])
  assert.deepEqual(on('lt'), [['lt', day]])
  assert.deepEqual(on('gteq'), [['gteq', day]])
  assert.deepEqual(on('gt'), [['gteq', next]])
  assert.deepEqual(on('eq'), [
    ['gteq', day],
    ['lt', next],
  ])
  assert.deepEqual(on('lteq', '2025-03-09T00:00'), [['lteq', day]])
})

test('a value that makes no sense becomes no condition, and is kept with the reason', () => {
  const q = { price_gt: '12abc', kind_eq: 'castle', price_cont: '1', title_true: '1', title_or_price_eq: '1' }
  const result = search({ q })
  assert.deepEqual([result.conditions, result.values], [[], q])
  assert.deepEqual(
    Object.values(result.errors).map(([error]) => typeof error === 'object' && error.code),
    ['not_a_number', 'not_a_choice', 'not_searchable', 'not_searchable', 'not_searchable'],
  )
})

test('an empty search has no filter, a sensible page and a capped size', () => {
  const paging = (query, options = {}) => [search(query, options).page, search(query, options).perPage]
  assert.deepEqual(search({ q: '', page: '2' }).conditions, [])
  assert.deepEqual(conditions({ title_cont: ' ', price_in: [''] }), [])
  assert.deepEqual(paging({ q: '', page: '2' }), [2, 25])
  for (const page of ['-1', '0', 'x', '1.5', { a: '1' }])
    assert.deepEqual(paging({ page, per_page: page }), [1, 25])
  assert.deepEqual(paging({ page: '9'.repeat(400), per_page: '1000000' }), [1_000_000, 100])
  assert.deepEqual(paging({ per_page: '50' }, { perPage: 10, maxPerPage: 20 }), [1, 20])
})

test('any query gives a search that names only searchable fields', () => {
  const unit = fc.constantFrom(
    ...searchable,
    'secret',
    '__proto__',
    '_or_',
    '_eq',
    '_not',
    '_in',
    '_lteq',
    '_cont',
    '_null',
    's',
  )
  const filter = fc.tuple(
    fc.constantFrom(...searchable),
    fc.constantFrom('_eq', '_in', '_lteq', '_cont', '_true'),
  )
  const key = fc.oneof(
    fc.string({ unit, maxLength: 4 }),
    filter.map((parts) => parts.join('')),
  )
  const values = [fc.string(), fc.constantFrom('1', '9999-12-31', 'price desc', 'secret', '\0', null, 5)]
  const anything = fc.anything({ key, values, maxDepth: 1 })
  const query = fc.record({
    q: fc.oneof(anything, fc.dictionary(key, anything)),
    page: anything,
    per_page: anything,
  })
  const property = fc.property(query, (sent) => {
    const { conditions, sorts, page, perPage } = search(sent)
    const used = [...conditions.flatMap(({ fields }) => fields), ...sorts.map(({ field }) => field)]
    assert.ok(used.every((name) => searchable.includes(name)))
    assert.ok(Number.isInteger(page) && page >= 1 && perPage >= 1 && perPage <= 100)
  })
  fc.assert(property, { seed: 20250309, numRuns: 1000 })
})
