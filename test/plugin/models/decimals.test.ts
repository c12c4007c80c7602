import assert from 'node:assert/strict'
import fc from 'fast-check'
import { defineModel } from 'magic-resource'
import { kyselyStore } from 'magic-resource/kysely'
import { z } from 'zod'
import { databaseTest } from '../../support/databases.js'

async function pricesIn({ db, createTables }, type) {
  await createTables({ items: `price ${type}` })
  const schema = z.object({ price: z.string().meta({ format: 'decimal' }) })
  return defineModel('items', { schema, store: kyselyStore(db, 'items'), searchable: ['price'] })
}

/** The number of 10^-25ths. */
function exact(decimal: string): bigint {
  const [whole, fraction = ''] = decimal.split('.')
  return BigInt(whole + fraction.padEnd(25, '0'))
}

databaseTest('decimals in a text column are compared and sorted as numbers', async (database) => {
  const Item = await pricesIn(database, 'text')
  const drawn = fc.sample(fc.stringMatching(/^-?[019]{1,20}(\.[019]{1,20})?$/), { seed: 1, numRuns: 60 })
  const prices = [...drawn, '0', '-0.0', '10', '10.00', '-1', '-1.01', '-1.1', '0.01', '-0.01', '100']
  await database.db
    .insertInto('items')
    .values(prices.map((price) => ({ price })))
    .execute()
  const sorted = prices.map(exact).toSorted((a, b) => Number(a - b))

  async function found(filter) {
    const { records } = await Item.search({ q: { ...filter, s: 'price' }, per_page: '100' })
    return records.map(({ price }) => exact(price))
  }
  for (const price of prices) {
    const those = (holds) => sorted.filter((each) => holds(each - exact(price)))
    assert.deepEqual(
      await found({ price_eq: price }),
      those((gap) => gap === 0n),
      price,
    )
    assert.deepEqual(
      await found({ price_lt: price }),
      those((gap) => gap < 0n),
      price,
    )
  }
})

databaseTest('a decimal that its column would round is refused', async (database) => {
  const Item = await pricesIn(database, 'numeric(24,6)')
  const isKept = async (price) => {
    const { record, errors } = await Item.save(Item.build(), { price })
    if (errors) assert.deepEqual(Object.keys(errors), ['price'])
    else assert.equal(exact(record.price), exact(price))
    return !errors
  }
  const isPostgres = database.kind === 'postgres'
  assert.equal(await isKept('-12.345678000'), true)
  assert.equal(await isKept('987654321987654.654321'), isPostgres)
  assert.equal(await isKept('0.1234567'), false)
})
